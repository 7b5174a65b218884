"""NumPy's reductions and array functions on points, with NumPy's own argument names."""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple

from deap_fuzzy.numbers import enclosures, operations
from deap_fuzzy.numbers.aliases import Array
from deap_fuzzy.numbers.points import align, curved, extend, matched

Axis = int | tuple[int, ...] | None


def _axes(points: Array, axis: Axis) -> tuple[int, ...]:
    """The number's axes, counted on its points."""
    depth = points.ndim - 1
    chosen = range(depth) if axis is None else normalize_axis_tuple(axis, depth)
    return tuple(index + 1 for index in chosen)


def _reduce(
    function: Callable[..., Array], points: Array, axis: Axis = None, keepdims: bool = False
) -> Array:
    return function(points, axis=_axes(points, axis), keepdims=keepdims)


def _extreme(
    function: Callable[..., Array], points: Array, axis: Axis = None, keepdims: bool = False
) -> Array:
    return _reduce(function, curved(points)[0], axis, keepdims)


def _along(points: Array, axis: int | None) -> tuple[Array, int]:
    if axis is None:
        return points.reshape(len(points), -1), 1
    return points, _axes(points, axis)[0]


def _cumsum(points: Array, axis: int | None = None) -> Array:
    return np.cumsum(*_along(points, axis))


def _prod(points: Array, axis: int | None = None) -> Array:
    return reduce(operations.multiply, np.moveaxis(*_along(points, axis), 0))


def _norm(
    points: Array, ord: float | None = None, axis: Axis = None, keepdims: bool = False
) -> Array:
    if ord is not None and (len(_axes(points, axis)) != 1 or ord not in (1, 2, np.inf)):
        raise TypeError("the ord of an uncertain norm must be 1, 2 or inf, along one axis")
    if ord in (1, np.inf):
        sizes = operations.UFUNCS[np.absolute](points)
        if ord == 1:
            return _reduce(np.sum, sizes, axis, keepdims)
        return _reduce(np.max, sizes, axis, keepdims)
    squares = operations.UFUNCS[np.square](points)
    return operations.UFUNCS[np.sqrt](_reduce(np.sum, squares, axis, keepdims))


def _interp(points: Array, xp: Array, fp: Array) -> Array:
    curve: Callable[..., Any] = partial(np.interp, xp=xp, fp=fp)
    if not all(np.asarray(table).dtype.kind in "iuf" for table in (xp, fp)):
        raise TypeError("interp takes an uncertain x, but its table must be plain")
    return extend(partial(enclosures.interp, curve, np.asarray(xp)), points)


def _dot(left: Array, right: Array) -> Array:
    if min(left.ndim, right.ndim) == 1:
        return operations.multiply(left, right)
    if right.ndim > 3:
        raise TypeError("dot of uncertain numbers takes at most a matrix on the right; use @")
    return operations.matmul(left, right)


def _clip(points: Array, least: Array | None, most: Array | None) -> Array:
    for ufunc, limit in ((np.maximum, least), (np.minimum, most)):
        if limit is not None:
            points = operations.UFUNCS[ufunc](points, limit)
    return points


def _where(condition: Array, chosen: Array, other: Array) -> Array:
    if len(condition) > 1:
        raise TypeError("the condition of where must be plain, not uncertain")
    condition, chosen, other = align(condition, *matched([chosen, other]))
    return np.where(condition, chosen, other)


def _reshape(points: Array, shape: int | Sequence[int]) -> Array:
    return np.stack([np.reshape(point, shape) for point in points])


def _transpose(points: Array, axes: Sequence[int] | None = None) -> Array:
    return np.stack([np.transpose(point, axes) for point in points])


def join_with(function: Callable[..., Array], parts: Sequence[Array], **options: Any) -> Array:
    """Apply `stack`, `concatenate` or one of their kin, point by point."""
    return np.stack([function(same, **options) for same in zip(*matched(parts), strict=True)])


# Each function, with how many of its leading arguments are numbers.
FUNCTIONS: dict[Callable[..., Any], tuple[Callable[..., Array], int]] = {
    np.sum: (partial(_reduce, np.sum), 1),
    np.mean: (partial(_reduce, np.mean), 1),
    np.min: (partial(_extreme, np.min), 1),
    np.amin: (partial(_extreme, np.min), 1),
    np.max: (partial(_extreme, np.max), 1),
    np.amax: (partial(_extreme, np.max), 1),
    np.cumsum: (_cumsum, 1),
    np.prod: (_prod, 1),
    np.linalg.norm: (_norm, 1),
    np.interp: (_interp, 1),
    np.reshape: (_reshape, 1),
    np.ravel: (partial(_reshape, shape=-1), 1),
    np.transpose: (_transpose, 1),
    np.dot: (_dot, 2),
    np.clip: (_clip, 3),
    np.where: (_where, 3),
}
JOINS = (np.stack, np.concatenate, np.hstack, np.vstack, np.column_stack)
