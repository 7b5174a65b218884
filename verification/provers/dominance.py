"""Dominance between plans in key space, within the stated tolerances."""

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.verification.provers.base import Point
from deap_fuzzy.verification.provers.key_space import KeySpace


def compare(
    space: KeySpace, rivals: Array, marks: Array, columns: tuple[tuple[int, ...], ...]
) -> Array:
    """For each rival (row) and column: -1 if it beats the marks, 0 if it ties, 1 if it loses."""
    wins = rivals <= space.below(marks) + space.overshoot(marks)
    loses = rivals > space.at_most(marks) + space.overshoot(marks)
    outcome = np.zeros((len(rivals), len(columns)), dtype=int)
    for place, column in enumerate(columns):
        for key in reversed(column):
            outcome[:, place] = np.where(
                wins[:, key], -1, np.where(loses[:, key], 1, outcome[:, place])
            )
    return outcome


def dominators(
    space: KeySpace, rivals: Array, marks: Array, columns: tuple[tuple[int, ...], ...]
) -> Array:
    """Which rivals lose on no column and win on one."""
    outcome = compare(space, rivals, marks, columns)
    return np.asarray((outcome <= 0).all(axis=1) & (outcome < 0).any(axis=1))


def distinct_front(space: KeySpace, points: list[Point]) -> list[Point]:
    """One of each non-dominated point, in order of the keys."""
    if not points:
        return []
    keys = np.array([point.keys for point in points])
    kept = []
    for index in np.lexsort(keys.T[::-1]).tolist():
        outcome = compare(space, keys, keys[index], space.columns)
        covered = outcome.max(axis=1) <= 0
        if not (covered & (outcome < 0).any(axis=1)).any() and not covered[:index].any():
            kept.append(points[index])
    return kept
