"""The moves of differential evolution, with settings drawn anew for each child."""

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.encodings import PlanEncoding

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


def trial_plans(rng: Generator, encoding: PlanEncoding, x: Array) -> Array:
    """A child for each of the plans, which are sorted best first."""
    numbers = x[:, encoding.number_columns]
    if encoding.numbers.width:
        numbers = _trial_numbers(rng, encoding, numbers)
    return encoding.joined(numbers, _trial_structures(rng, encoding, x))


def _trial_numbers(rng: Generator, encoding: PlanEncoding, x: Array) -> Array:
    """Each plan's real and integer genes, crossed with those of a donor."""
    size, width = x.shape
    donors = _donors(rng, x)
    from_donor = rng.random(x.shape) < rng.choice(_CROSSOVER_RATES, (size, 1))
    from_donor[np.arange(size), rng.integers(width, size=size)] = True  # at least one gene
    numbers = encoding.numbers
    trials = np.clip(np.where(from_donor, donors, x), numbers.low, numbers.up)
    rate = encoding.mutation_rate / _MUTATION_RARITY
    return numbers.mutate_genes(rng, trials, rate, _INTEGER_STEP_FACTOR * rate)


def _trial_structures(rng: Generator, encoding: PlanEncoding, x: Array) -> list[Array]:
    """A variable that is no number has no differences, so it is crossed with a leader's."""
    trials = []
    for part in encoding.structured:
        crossed = x.copy()
        crossed[:, part.columns] = part.cross(rng, x, _leaders(rng, x))[0]
        trials.append(part.mutate(rng, crossed, encoding.mutation_rate))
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
