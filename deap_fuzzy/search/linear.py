"""`auto` for a linear model: NSGA-II survival, with variation that uses the model's structure."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays import crossover
from deap_fuzzy.arrays.ranking import normalised
from deap_fuzzy.arrays.selection import tournament
from deap_fuzzy.feasibility.descent import descend
from deap_fuzzy.feasibility.moves import along_edges
from deap_fuzzy.feasibility.repair import Greedy
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.numbers.base import as_uncertain
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.settings import Settings
from deap_fuzzy.search.state import State
from deap_fuzzy.search.strategy import Evaluate, Strategy, best_of, unseen

_FORGETTING = 0.75
_LEAST_SHARE = 0.03
_MOST_GENES = 4_000_000  # in a population
_MOST_WORK = 500_000  # variables times generations, unless the user asks for more


@dataclass(frozen=True)
class Parents:
    """The plans to breed from, in an order in which neighbours are alike."""

    x: Array
    places: Array  # from 0 (best) to 1 on each column of the order
    spans: Array
    is_front: bool

    def pick(self, rng: Generator, count: int) -> Array:
        if not self.is_front:
            return tournament(rng, len(self.x), count)
        # The emptier a stretch of the front, the more children it gets; the ends count most.
        gaps = np.abs(np.diff(self.places, axis=0)).sum(axis=1) + 0.2 / len(self.x)
        chances = np.append(gaps, 0.02) + np.append(0.02, gaps)
        return rng.choice(len(self.x), count, p=chances / chances.sum())

    def near(self, rng: Generator, plans: Array) -> Array:
        """A neighbour of each plan, usually a close one."""
        count = len(self.x)
        if not self.is_front:
            return rng.integers(count, size=len(plans))
        tries = 1 if self.places.shape[1] <= 2 else 6
        offsets = np.floor(max(2, count / 4) ** rng.random((tries, len(plans)))).astype(np.intp)
        others = plans + offsets * rng.choice([-1, 1], offsets.shape)
        others = np.clip(
            np.where((others < 0) | (others >= count), 2 * plans - others, others), 0, count - 1
        )
        distances = np.abs(self.places[others] - self.places[plans]).sum(axis=2)
        return np.asarray(others[distances.argmin(axis=0), np.arange(len(plans))])

    def trade_offs(self, rng: Generator, plans: Array) -> Array:
        """Random weights on the columns, leaning to those on which each plan is good."""
        weights = rng.gamma(0.1 + 6 * (1 - self.places[plans])) + 1e-6
        # Some are lopsided, or a front that is still short would never find its far ends.
        lopsided = rng.random((len(plans), 1)) < (0.1 if self.is_front else 0.5)
        weights *= 1e5 ** (rng.random(weights.shape) * lopsided)
        return np.asarray(weights / self.spans)


Variation = Callable[[Generator, Parents, int], Array]


class Structured(Strategy):
    """Several variations compete: each gets children in proportion to its recent success."""

    stops_when_stalled = True
    reads_archive = True

    def __init__(self, model: LinearModel, settings: Settings) -> None:
        super().__init__(model, settings)
        self.space = model.region
        self.default_population = int(np.clip(_MOST_GENES // len(self.low), 20, 100))
        self.default_generations = int(np.clip(_MOST_WORK // len(self.low), 200, 1500))
        self.greedy = Greedy(self.space)
        costs = [as_uncertain(-np.sign(o.weight) * o.coefficients) for o in model.objectives]
        self.prices = np.array([keys[0] for cost in costs for keys in settings.order.keys(cost)])
        self.variations: dict[str, Variation] = {
            "nudge": self._nudge,
            "exchange": self._exchange,
            "mix": self._mix,
            "edge": self._edge,
            "descent": self._descent,
        }
        if self.integer.any():
            self.variations["difference"] = self._difference
        if not self.integer.all():
            self.variations["line"] = self._line

    def step(
        self, rng: Generator, evaluate: Evaluate, state: State, memory: dict[str, float]
    ) -> Plans:
        population, parents = state.population, self._parents(state)
        success = np.array([memory.get(name, 0.1) for name in self.variations]) + 1e-9
        shares = np.maximum(success / success.sum(), _LEAST_SHARE)
        # Each call has a fixed cost, so two variations take a generation between them.
        names = rng.choice(list(self.variations), 2, p=shares / shares.sum()).tolist()
        counts = [(len(population) + 1) // 2, len(population) // 2]
        broods = [self.variations[n](rng, parents, c) for n, c in zip(names, counts, strict=True)]
        children = np.vstack(broods)
        makers = np.repeat([0, 1], [len(brood) for brood in broods])
        fresh = unseen(children, population.x, parents.x)
        wins: Array = np.zeros(2)
        if len(fresh):
            offspring = evaluate(children[fresh])
            wins = np.bincount(makers[fresh], self._merit(offspring, state), 2)
            population = best_of(len(population), population, offspring)
        for name, won, count in zip(names, wins.tolist(), counts, strict=True):
            memory[name] = _FORGETTING * memory.get(name, 0.1) + (1 - _FORGETTING) * won / count
        return population

    def _parents(self, state: State) -> Parents:
        archive = state.archive
        is_front = len(archive.keys.widths) > 1 and len(archive) >= 10
        plans = archive if is_front else state.population
        points = plans.keys.leading
        spans = np.ptp(points, axis=0)
        spans = np.where(spans > 0, spans, np.abs(points).max(axis=0) + 1e-9)
        return Parents(plans.x, normalised(points), spans, is_front)

    @staticmethod
    def _merit(offspring: Plans, state: State) -> Array:
        """1 for a child that beats or extends the best so far, a little for one that survives."""
        keys, known = offspring.keys, state.population.keys
        if len(state.archive) == 0:
            return np.asarray(keys.violation < np.median(known.violation), dtype=float)
        points, front = keys.leading, state.archive.keys.leading
        if points.shape[1] == 1:
            merit = (points[:, 0] < front[0, 0]) + 0.05 * (points[:, 0] < known.leading.max())
        else:
            sample = front[:: len(front) // 2000 + 1]
            covered = np.ones((len(points), len(sample)), dtype=bool)
            for own, others in zip(points.T, sample.T, strict=True):
                covered &= others <= own[:, None]
            merit = ~covered.any(axis=1)
        return np.where(keys.violation == 0, merit, 0.0)

    def _cost(self, rng: Generator, parents: Parents, plans: Array) -> Array:
        return np.asarray(np.einsum("pc,cn->pn", parents.trade_offs(rng, plans), self.prices))

    def _shaken(self, rng: Generator, x: Array) -> Array:
        """Change a few genes by steps of any size, favouring those above their lower bound."""
        x, plans = x.copy(), np.arange(len(x))
        space = self.space
        for chance in (1.0, 0.5, 0.25):
            favoured = (x > self.low) * (rng.random((len(x), 1)) < 0.5)
            genes = (favoured + rng.random(x.shape)).argmax(axis=1)
            span, whole = space.span[genes], self.integer[genes]
            draw = rng.random(len(x))
            step = np.where(whole, np.floor(np.maximum(span, 1) ** draw**2), span * 1e-4**draw)
            step *= rng.choice([-1.0, 1.0], len(x)) * (rng.random(len(x)) < chance)
            now = x[plans, genes]
            outward = np.where(step > 0, now >= space.most[genes], now <= space.least[genes])
            x[plans, genes] += np.where(outward, -step, step)
        return space.tidy(x)

    def _settled(self, rng: Generator, x: Array, cost: Array, kept: Array) -> Array:
        return self.greedy.filled(rng, self.greedy.repaired(rng, x, cost, kept), cost, kept)

    def _nudge(self, rng: Generator, parents: Parents, count: int) -> Array:
        """A small change, repaired."""
        plans = parents.pick(rng, count)
        x = self._shaken(rng, parents.x[plans])
        return self.greedy.repaired(rng, x, self._cost(rng, parents, plans), x != parents.x[plans])

    def _exchange(self, rng: Generator, parents: Parents, count: int) -> Array:
        """A small change, repaired, with the slack that it frees used up."""
        plans = parents.pick(rng, count)
        x = self._shaken(rng, parents.x[plans])
        return self._settled(rng, x, self._cost(rng, parents, plans), x != parents.x[plans])

    def _mix(self, rng: Generator, parents: Parents, count: int) -> Array:
        """The genes of two neighbours, repaired and filled."""
        plans = parents.pick(rng, count)
        x = crossover.scattered(rng, parents.x[plans], parents.x[parents.near(rng, plans)])[0]
        return self._settled(rng, x, self._cost(rng, parents, plans), np.zeros(x.shape, dtype=bool))

    def _difference(self, rng: Generator, parents: Parents, count: int) -> Array:
        """Add the step between two other plans, which keeps whole numbers and equalities."""
        plans = parents.pick(rng, 4 * count)
        start = parents.near(rng, plans)
        x = parents.x[plans] + (parents.x[parents.near(rng, start)] - parents.x[start])
        inside = ((x >= self.space.least) & (x <= self.space.most)).all(axis=1)
        best = np.argsort(~inside, kind="stable")[:count]
        x = self.space.tidy(x[best])
        cost = self._cost(rng, parents, plans[best])
        return self.greedy.repaired(rng, x, cost, np.zeros(x.shape, dtype=bool))

    def _line(self, rng: Generator, parents: Parents, count: int) -> Array:
        """A point between two neighbours, which meets every row that both meet."""
        plans = parents.pick(rng, count)
        pair = parents.x[plans], parents.x[parents.near(rng, plans)]
        return self.space.tidy(crossover.arithmetic(rng, *pair)[0])

    def _edge(self, rng: Generator, parents: Parents, count: int) -> Array:
        """A step along a random edge."""
        return along_edges(rng, parents.x[parents.pick(rng, count)], self.space)

    def _descent(self, rng: Generator, parents: Parents, count: int) -> Array:
        """A walk along downhill edges, sometimes from a shaken plan or under disturbed prices."""
        plan = parents.pick(rng, 1)
        x, cost = parents.x[plan], self._cost(rng, parents, plan)
        if self.integer.any() and rng.random() < 0.5:
            shaken = self._shaken(rng, x)
            shaken = self.greedy.repaired(rng, shaken, cost, shaken != x)
            x = shaken if self.space.feasible(shaken)[0] else x
        elif not parents.is_front and rng.random() < 0.5:
            x = parents.x[:1]
        met = descend(rng, x[0], cost[0], self.space, max(count, len(self.low) // 10))
        return met[np.unique(np.linspace(len(met) - 1, 0, min(count, len(met))).astype(np.intp))]
