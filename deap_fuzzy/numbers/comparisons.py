"""Comparisons on points, which answer only where the ranges settle them."""

import numpy as np

from deap_fuzzy.numbers.aliases import Array

ORDERINGS = (np.less, np.less_equal, np.greater, np.greater_equal)


def ordered(comparison: np.ufunc, left: Array, right: Array) -> Array | None:
    """The answer that every pair of possible values gives, or None if they differ."""
    one_extreme, other_extreme = comparison(left[0], right[-1]), comparison(left[-1], right[0])
    return np.asarray(one_extreme) if np.array_equal(one_extreme, other_extreme) else None


def equal_to_plain(points: Array, plain: Array) -> Array:
    """Where a number has no width and this value."""
    return np.asarray((points[0] == plain) & (points[-1] == plain))
