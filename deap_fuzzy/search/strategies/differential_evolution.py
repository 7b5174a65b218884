"""`de`: differential evolution (Storn and Price, 1997), with settings drawn anew for each child."""

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.errors import InputError
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.search.black_box import BlackBox
from deap_fuzzy.search.memory import Memory
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.settings import Settings
from deap_fuzzy.search.state import State
from deap_fuzzy.search.strategy import Evaluate, register_strategy

# Moves aim at this best share of the population; aiming at the one best plan converges too soon.
_LEADER_SHARE = 0.15
# This share of the moves starts from a random plan, to explore. The rest head for a leader.
_EXPLORING_SHARE = 0.5
# The factor F on a difference: short steps refine, and long ones leave a basin.
_LEAST_SCALE, _MOST_SCALE = 0.3, 0.9
# The share CR of genes that a child takes: few suit independent variables, and all linked ones.
_CROSSOVER_RATES = (0.15, 0.9, 1.0)
# No difference can move a gene on which all plans agree. Mutation can, and is this much rarer
# than usual, so that it seldom spoils a good step.
_MUTATION_RARITY = 10
# Integers come to agree sooner than reals, so they step by one this much more often.
_INTEGER_STEP_FACTOR = 2


@register_strategy
class DifferentialEvolution(BlackBox):
    """Each plan competes only with its own child, which keeps several basins alive."""

    name = "de"

    @classmethod
    def unsupported(cls, model: Model, settings: Settings) -> str | None:
        if len(model.weights) > 1:
            return "works on one objective; use auto or nsga2"
        return None

    def step(self, rng: Generator, evaluate: Evaluate, state: State, memory: Memory) -> Plans:
        if len(state.population.keys.widths) > 1:  # only values show how many keys an order makes
            raise InputError(
                f"de minimises one key, and the order {self.settings.order} has more; "
                "use auto or nsga2"
            )
        x, encoding = state.population.x, self.encoding
        numbers = x[:, encoding.number_columns]
        if encoding.numbers.width:
            numbers = self._trial_numbers(rng, numbers)
        children = encoding.joined(numbers, self._trial_structures(rng, x))
        return _winners(evaluate(children), state.population)

    def _trial_numbers(self, rng: Generator, x: Array) -> Array:
        """Each plan's real and integer genes, crossed with those of a donor."""
        size, width = x.shape
        donors = _donors(rng, x)
        from_donor = rng.random(x.shape) < rng.choice(_CROSSOVER_RATES, (size, 1))
        from_donor[np.arange(size), rng.integers(width, size=size)] = True  # at least one gene
        numbers = self.encoding.numbers
        trials = np.clip(np.where(from_donor, donors, x), numbers.low, numbers.up)
        rate = self.encoding.mutation_rate / _MUTATION_RARITY
        return numbers.mutate_genes(rng, trials, rate, _INTEGER_STEP_FACTOR * rate)

    def _trial_structures(self, rng: Generator, x: Array) -> list[Array]:
        """A variable that is no number has no differences, so it is crossed with a leader's."""
        trials = []
        for part in self.encoding.structured:
            crossed = x.copy()
            crossed[:, part.columns] = part.cross(rng, x, _leaders(rng, x))[0]
            trials.append(part.mutate(rng, crossed, self.encoding.mutation_rate))
        return trials


def _leaders(rng: Generator, x: Array) -> Array:
    """One of the best plans for each plan. A population is sorted best first."""
    count = max(1, int(_LEADER_SHARE * len(x)))
    return x[rng.integers(count, size=len(x))]


def _donors(rng: Generator, x: Array) -> Array:
    """For each plan, a starting point plus the scaled difference of two random plans."""
    size = len(x)
    random_plans, plus, minus = x[rng.integers(size, size=(3, size))]
    leaders = _leaders(rng, x)
    scale = rng.uniform(_LEAST_SCALE, _MOST_SCALE, (size, 1))
    explores = rng.random((size, 1)) < _EXPLORING_SHARE
    starts = np.where(explores, random_plans, x + scale * (leaders - x))
    return np.asarray(starts + scale * (plus - minus))


def _winners(children: Plans, parents: Plans) -> Plans:
    """The better of each parent and its child, best first."""
    # Children come first and the sort is stable, so a child that ties takes over.
    everyone = Plans.join([children, parents])
    ranking = everyone.keys.best_first()
    families = ranking % len(parents)
    _, first_of_each_family = np.unique(families, return_index=True)
    return everyone.take(ranking[np.sort(first_of_each_family)])
