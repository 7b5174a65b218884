"""Dominance between plans in key space, within the stated tolerances."""

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.verification.solving.key_space import KeySpace, Point


def compare(
    space: KeySpace, rivals: Array, marks: Array, columns: tuple[tuple[int, ...], ...]
) -> Array:
    """For each rival (row) and column: -1 if it beats the marks, 0 if it ties, 1 if it loses."""
    wins = rivals <= space.below(marks) + _slop(space, marks)
    loses = rivals > space.at_most(marks) + _slop(space, marks)
    outcome = np.zeros((len(rivals), len(columns)), dtype=int)
    for place, column in enumerate(columns):
        for key in reversed(column):
            outcome[:, place] = np.where(
                wins[:, key], -1, np.where(loses[:, key], 1, outcome[:, place])
            )
    return outcome


def _slop(space: KeySpace, marks: Array) -> Array:
    """How far a rechecked plan may be past a limit."""
    return np.where(space.steps > 0, 0.0, space.margin(marks) / 2)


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
