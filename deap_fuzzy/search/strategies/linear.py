"""`linear`: NSGA-II survival, with variation that uses a linear model's rows and coefficients."""

from collections.abc import Callable
from copy import copy

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays import crossover
from deap_fuzzy.feasibility.descent import descend
from deap_fuzzy.feasibility.moves import along_edges
from deap_fuzzy.feasibility.repair import Greedy
from deap_fuzzy.feasibility.shaking import shaken
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.modelling.region import Region
from deap_fuzzy.numbers.base import as_uncertain
from deap_fuzzy.search.memory import Memory
from deap_fuzzy.search.parents import Parents
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.settings import Settings
from deap_fuzzy.search.state import State
from deap_fuzzy.search.strategies.linear_piecewise import Piecewise
from deap_fuzzy.search.strategy import Evaluate, Strategy, best_of, register_strategy, unseen

# By default a larger model gets fewer plans and generations, to bound the memory and the time.
_MOST_GENES = 4_000_000  # in a population
_POPULATION_RANGE = (20, 100)
_MOST_WORK = 500_000  # variables times generations
_GENERATIONS_RANGE = (200, 1500)

# A variation's success is a running mean of the merit of its children.
_FIRST_SUCCESS = 0.1  # hopeful, so that each variation gets tried
_SUCCESS_KEPT = 0.75  # at each use; what works changes as the search goes on
_LEAST_SUCCESS = 1e-9  # keeps the shares defined when nothing succeeds
_LEAST_SHARE = 0.03  # a variation that fails now may be needed later
_SURVIVAL_MERIT = 0.05  # beside 1 for a new best plan, which is rare with one objective
_FRONT_SAMPLE = 2000  # points that a child is compared with, which bounds the time on a large front

_DIFFERENCE_TRIES = 4  # for each child, because most differences leave the bounds
_OTHER_START_SHARE = 0.5  # of descents, which start from a shaken plan or the best one
_VARIABLES_PER_MOVE = 10  # a larger model needs a longer descent

Variation = Callable[["LinearSearch", Generator, Parents, int], Array]


@register_strategy
class LinearSearch(Strategy):
    """Several variations compete: each gets children in proportion to its recent success."""

    name = "linear"
    stops_when_stalled = True
    reads_archive = True
    region: Region

    @classmethod
    def unsupported(cls, model: Model, settings: Settings) -> str | None:
        return "needs a linear model; use auto" if model.linear is None else None

    def __init__(self, model: Model, settings: Settings) -> None:
        super().__init__(model, settings)
        assert model.linear is not None
        width, integer = self.region.size, self.region.integer
        self.default_population = int(np.clip(_MOST_GENES // width, *_POPULATION_RANGE))
        self.default_generations = int(np.clip(_MOST_WORK // width, *_GENERATIONS_RANGE))
        self.greedy = Greedy(self.region)
        prices = []  # of each variable, on each column of the order
        for objective in model.linear.objectives:
            cost = as_uncertain(-np.sign(objective.weight) * objective.coefficients)
            prices += [keys[0] for keys in settings.order.keys(cost)]
        self.prices = np.array(prices)
        is_piecewise = model.linear.is_piecewise
        self.piecewise = Piecewise(model.linear, settings.order) if is_piecewise else None
        self.variations: dict[str, Variation] = {
            "nudge": LinearSearch._nudge,
            "exchange": LinearSearch._exchange,
            "mix": LinearSearch._mix,
            "edge": LinearSearch._edge,
            "descent": LinearSearch._descent,
        }
        if integer.any():
            self.variations["difference"] = LinearSearch._difference
        if not integer.all():
            self.variations["line"] = LinearSearch._line
        if is_piecewise:
            self.variations["lifted descent"] = LinearSearch._lifted_descent

    def step(self, rng: Generator, evaluate: Evaluate, state: State, memory: Memory) -> Plans:
        population, parents = state.population, Parents.of(state)
        # Each call has a fixed cost, so two variations take a generation between them.
        names = rng.choice(list(self.variations), 2, p=self._chances(memory)).tolist()
        counts = [(len(population) + 1) // 2, len(population) // 2]
        batches = [
            self.variations[name](self._linearised(rng, parents), rng, parents, count)
            for name, count in zip(names, counts, strict=True)
        ]
        children = np.vstack(batches)
        batch_of_child = np.repeat([0, 1], [len(batch) for batch in batches])
        fresh = unseen(children, population.x, parents.x)
        merits: Array = np.zeros(2)
        if len(fresh):
            offspring = evaluate(children[fresh])
            merits = np.bincount(batch_of_child[fresh], _merit(offspring, state), minlength=2)
            population = best_of(len(population), population, offspring)
        for name, merit, count in zip(names, merits.tolist(), counts, strict=True):
            earlier = memory.get(name, _FIRST_SUCCESS)
            memory[name] = _SUCCESS_KEPT * earlier + (1 - _SUCCESS_KEPT) * merit / count
        return population

    def _linearised(self, rng: Generator, parents: Parents) -> "LinearSearch":
        """The search with the rows and prices that hold near one parent, if those vary."""
        if self.piecewise is None:
            return self
        local, plan = copy(self), parents.x[parents.pick(rng, 1)[0]]
        local.prices = self.piecewise.prices(plan)
        if self.region.margins is not None:
            local.region = self.region.near(plan)
            local.greedy = Greedy(local.region)
        return local

    def _chances(self, memory: Memory) -> Array:
        """Each variation's chance of being used."""
        success = np.array([memory.get(name, _FIRST_SUCCESS) for name in self.variations])
        success += _LEAST_SUCCESS
        shares = np.maximum(success / success.sum(), _LEAST_SHARE)
        return np.asarray(shares / shares.sum())

    def _cost(self, rng: Generator, parents: Parents, plans: Array) -> Array:
        """For each plan, one price for each variable, from a random trade-off of the objectives."""
        return np.asarray(np.einsum("pc,cn->pn", parents.trade_offs(rng, plans), self.prices))

    def _repaired_and_filled(self, rng: Generator, x: Array, cost: Array, kept: Array) -> Array:
        return self.greedy.filled(rng, self.greedy.repaired(rng, x, cost, kept), cost, kept)

    def _nudge(self, rng: Generator, parents: Parents, count: int) -> Array:
        """A small change, repaired."""
        plans = parents.pick(rng, count)
        x = shaken(rng, parents.x[plans], self.region)
        cost = self._cost(rng, parents, plans)
        return self.greedy.repaired(rng, x, cost, kept=x != parents.x[plans])

    def _exchange(self, rng: Generator, parents: Parents, count: int) -> Array:
        """A small change, repaired, with the slack that it frees used up."""
        plans = parents.pick(rng, count)
        x = shaken(rng, parents.x[plans], self.region)
        cost = self._cost(rng, parents, plans)
        return self._repaired_and_filled(rng, x, cost, kept=x != parents.x[plans])

    def _mix(self, rng: Generator, parents: Parents, count: int) -> Array:
        """The genes of two neighbours, repaired and filled."""
        plans = parents.pick(rng, count)
        x, _ = crossover.scattered(rng, parents.x[plans], parents.x[parents.near(rng, plans)])
        cost = self._cost(rng, parents, plans)
        return self._repaired_and_filled(rng, x, cost, kept=np.zeros(x.shape, dtype=bool))

    def _difference(self, rng: Generator, parents: Parents, count: int) -> Array:
        """Add the step between two other plans, which keeps whole numbers and equalities."""
        plans = parents.pick(rng, _DIFFERENCE_TRIES * count)
        starts = parents.near(rng, plans)
        ends = parents.near(rng, starts)
        x = parents.x[plans] + (parents.x[ends] - parents.x[starts])
        inside = ((x >= self.region.least) & (x <= self.region.most)).all(axis=1)
        chosen = np.argsort(~inside, kind="stable")[:count]
        x = self.region.tidy(x[chosen])
        cost = self._cost(rng, parents, plans[chosen])
        return self.greedy.repaired(rng, x, cost, kept=np.zeros(x.shape, dtype=bool))

    def _line(self, rng: Generator, parents: Parents, count: int) -> Array:
        """A point between two neighbours, which meets every row that both meet."""
        plans = parents.pick(rng, count)
        x, _ = crossover.arithmetic(rng, parents.x[plans], parents.x[parents.near(rng, plans)])
        return self.region.tidy(x)

    def _edge(self, rng: Generator, parents: Parents, count: int) -> Array:
        """A step along a random edge."""
        return along_edges(rng, parents.x[parents.pick(rng, count)], self.region)

    def _descent(self, rng: Generator, parents: Parents, count: int) -> Array:
        """Evenly spaced plans from one walk along downhill edges, with its end among them."""
        plan = parents.pick(rng, 1)
        start, cost = parents.x[plan], self._cost(rng, parents, plan)
        if self.region.integer.any() and rng.random() < _OTHER_START_SHARE:
            changed = shaken(rng, start, self.region)
            changed = self.greedy.repaired(rng, changed, cost, kept=changed != start)
            if self.region.feasible(changed)[0]:
                start = changed
        elif not parents.is_front and rng.random() < _OTHER_START_SHARE:
            start = parents.x[:1]  # the best plan
        moves = max(count, self.region.size // _VARIABLES_PER_MOVE)
        met = descend(rng, start[0], cost[0], self.region, moves)
        return _evenly_spaced(met, count)

    def _lifted_descent(self, rng: Generator, parents: Parents, count: int) -> Array:
        """A descent that can follow the creases of a piecewise linear objective or row."""
        assert self.piecewise is not None
        plan = parents.pick(rng, 1)
        if not parents.is_front and rng.random() < _OTHER_START_SHARE:
            plan = np.zeros(1, dtype=np.intp)  # the best plan
        trade_off = parents.trade_offs(rng, plan)[0]
        return _evenly_spaced(
            self.piecewise.descend(rng, parents.x[plan[0]], trade_off, count), count
        )


def _evenly_spaced(met: Array, count: int) -> Array:
    places = np.linspace(len(met) - 1, 0, min(count, len(met))).astype(np.intp)
    return np.asarray(met[np.unique(places)])


def _merit(offspring: Plans, state: State) -> Array:
    """1 for a child that beats or extends the best so far, a little for one that survives."""
    keys, known = offspring.keys, state.population.keys
    if len(state.archive) == 0:  # nothing is feasible yet
        return np.asarray(keys.violation < np.median(known.violation), dtype=float)
    points, front = keys.leading, state.archive.keys.leading
    if points.shape[1] == 1:
        is_best = points[:, 0] < front[0, 0]
        survives = points[:, 0] < known.leading.max()
        merit = is_best + _SURVIVAL_MERIT * survives
    else:
        sample = front[:: len(front) // _FRONT_SAMPLE + 1]
        covered = np.ones((len(points), len(sample)), dtype=bool)
        for own, others in zip(points.T, sample.T, strict=True):
            covered &= others <= own[:, None]
        merit = ~covered.any(axis=1)
    return np.where(keys.violation == 0, merit, 0.0)
