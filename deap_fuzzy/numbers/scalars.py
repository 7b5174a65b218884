"""Shortcuts for single numbers, which skip NumPy's overhead on the most common operations.

Each takes points as tuples of floats. It returns None for any case that needs more care, such as
an infinity or an error, and `operations` then decides.
"""

import math
import operator
from collections.abc import Callable

import numpy as np

Points = tuple[float, ...]


def add(left: Points, right: Points) -> Points | None:
    if len(left) == len(right):
        return tuple(map(operator.add, left, right))
    points, (shift, *more) = (left, right) if len(left) > len(right) else (right, left)
    return None if more or shift != shift else tuple([point + shift for point in points])


def negative(points: Points) -> Points:
    return tuple([-point for point in points[::-1]])


def subtract(left: Points, right: Points) -> Points | None:
    return add(left, negative(right))


def _hull(*corners: float) -> Points | None:
    return (min(corners), max(corners)) if math.isfinite(sum(corners)) else None


def multiply(left: Points, right: Points) -> Points | None:
    points, other = (left, right) if len(left) > len(right) else (right, left)
    if len(other) == 1:
        factor = other[0]
        scaled = [point * factor for point in (points if factor > 0 else points[::-1])]
        return tuple(scaled) if math.isfinite(scaled[0] + scaled[-1]) else None
    if len(points) > 2:
        return None
    (a, b), (c, d) = points, other
    return _hull(a * c, a * d, b * c, b * d)


def divide(left: Points, right: Points) -> Points | None:
    c, d = right[0], right[-1]
    if not (c > 0 or d < 0):
        return None
    if len(right) == 1:
        scaled = [point / c for point in (left if c > 0 else left[::-1])]
        return tuple(scaled) if math.isfinite(scaled[0] + scaled[-1]) else None
    a, b = left[0], left[-1]
    return _hull(a / c, a / d, b / c, b / d) if len(left) <= 2 and len(right) == 2 else None


def power(base: Points, exponent: Points) -> Points | None:
    if len(base) != 2 or len(exponent) != 1 or not base[0] > 0 or not abs(exponent[0]) < 10:
        return None
    if not 1e-30 < base[0] <= base[1] < 1e30:
        return None
    return _hull(*np.power(base, exponent[0]).tolist())


def absolute(points: Points) -> Points | None:
    lo, hi = points[0], points[-1]
    return (max(lo, -hi, 0.0), max(-lo, hi)) if len(points) == 2 else None


def _increasing(function: np.ufunc, least: float) -> Callable[[Points], Points | None]:
    # NumPy's function, not math's: the two can differ in the last digit.
    return lambda points: (
        tuple(function(points).tolist()) if len(points) == 2 and points[0] > least else None
    )


UFUNCS: dict[np.ufunc, Callable[..., Points | None]] = {
    np.add: add,
    np.subtract: subtract,
    np.negative: negative,
    np.multiply: multiply,
    np.divide: divide,
    np.power: power,
    np.absolute: absolute,
    np.exp: _increasing(np.exp, -math.inf),
    np.log: _increasing(np.log, 0.0),
    np.sqrt: _increasing(np.sqrt, 0.0),
}
