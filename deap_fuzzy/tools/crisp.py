"""Individuals with one of DEAP's own fitness classes, which get DEAP's own results."""

from collections.abc import Sequence

import numpy as np
from deap.tools import emo

from deap_fuzzy.aliases import Individual
from deap_fuzzy.arrays import ranking
from deap_fuzzy.fitness import UncertainFitness
from deap_fuzzy.tools.individuals import has_own_dominance, keys_of, picked


def is_crisp(individuals: Sequence[Individual], fit_attr: str = "fitness") -> bool:
    """Whether there are individuals, and their fitness is not one of ours."""
    return len(individuals) > 0 and not isinstance(
        getattr(individuals[0], fit_attr), UncertainFitness
    )


def has_crisp_values(individuals: Sequence[Individual], fit_attr: str = "fitness") -> bool:
    """`is_crisp`, and each has values, which a broken `ConstrainedFitness` has not."""
    return is_crisp(individuals, fit_attr) and all(
        getattr(one, fit_attr).valid for one in individuals
    )


def sorts_on_arrays(individuals: Sequence[Individual]) -> bool:
    """Whether a table of crisp values says all that the fitnesses' `dominates` would."""
    if has_own_dominance(individuals) or not has_crisp_values(individuals):
        return False
    values = np.array([one.fitness.wvalues for one in individuals])
    is_exact = values.dtype.kind in "if" and values.ndim == 2
    return is_exact and bool((np.abs(values) < 2**53).all())


def crisp_fronts(
    individuals: Sequence[Individual], k: int, first_front_only: bool
) -> list[list[Individual]]:
    """DEAP's `sortNondominated`, down to the order inside each front, which a seeded run sees."""
    if not sorts_on_arrays(individuals):
        return list(emo.sortNondominated(individuals, k, first_front_only))
    equals: dict[object, list[Individual]] = {}
    for individual in individuals:
        equals.setdefault(individual.fitness.wvalues, []).append(individual)
    groups = list(equals.values())
    keys = keys_of([group[0] for group in groups])
    ranks, front = ranking.ranks(keys), np.zeros(0, dtype=np.intp)
    fronts: list[list[Individual]] = []
    for rank in range(1 if first_front_only else ranks.max() + 1):
        previous, front = front, np.flatnonzero(ranks == rank)
        if rank:  # DEAP lists each one when it reaches the last of those that beat it
            beats = np.ones((len(front), len(previous)), dtype=bool)
            for costs in keys.table:
                beats &= costs[previous[::-1]] <= costs[front, None]
            front = front[np.argsort(-beats.argmax(axis=1), kind="stable")]
        fronts.append([one for group in picked(groups, front) for one in group])
        k -= len(fronts[-1])
        if k <= 0:
            break
    return fronts


def crisp_survivors(fronts: list[list[Individual]], k: int) -> list[Individual]:
    """NSGA-II's survival with DEAP's crowding: whole fronts, then the least crowded."""
    for front in fronts:
        emo.assignCrowdingDist(front)
        for individual in front:
            individual.fitness.crowding_radius = 0.0
    if not fronts:
        return []
    last = sorted(fronts[-1], key=lambda one: one.fitness.crowding_dist, reverse=True)
    return [one for front in (*fronts[:-1], last) for one in front][:k]
