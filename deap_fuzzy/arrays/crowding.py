"""Interval crowding, and the measures of spread that are built on distances."""

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays.keys import Keys
from deap_fuzzy.arrays.ranking import bounded, normalised
from deap_fuzzy.errors import InputError


def crowding(keys: Keys, fronts: Array) -> tuple[Array, Array]:
    """The centre and the radius of each plan's crowding distance within its front.

    The tea paper divides the interval distance between a plan's neighbours by the front's range,
    an interval that can hold zero. Here the divisor is the range of the centres, a plain number.
    """
    count = len(keys)
    centre, radius = np.zeros(count), np.zeros(count)
    if count == 0:
        return centre, radius
    sizes = np.bincount(fronts)
    sizes = sizes[sizes > 0]
    last = np.cumsum(sizes) - 1
    first = last - sizes + 1
    fronts = fronts.astype(np.min_scalar_type(fronts.max()))  # small types get a radix sort
    for values, radii in zip(bounded(keys.leading).T, keys.radii, strict=True):
        order = np.argsort(values, kind="stable")
        if len(sizes) > 1:
            order = order[np.argsort(fronts[order], kind="stable")]
        values, radii = values[order], radii[order]
        span = (values[last] - values[first]) * len(keys.widths)
        divisor = np.repeat(np.where(span > 0, span, np.inf), sizes)[1:-1]
        gaps, blur = np.empty(count), np.zeros(count)
        gaps[1:-1] = (values[2:] - values[:-2]) / divisor
        np.divide(radii[2:] + radii[:-2], divisor, out=blur[1:-1], where=divisor < np.inf)
        gaps[first] = gaps[last] = np.inf
        centre[order] += gaps
        radius[order] += blur
    return centre, np.where(centre == np.inf, 0.0, radius)


def well_spread(points: Array, count: int) -> Array:
    """Ascending indices of up to `count` points: the extremes, then each farthest one left."""
    if count >= len(points):
        return np.arange(len(points))
    unit = normalised(points)
    chosen = list(dict.fromkeys(unit.argmin(axis=0).tolist()))[:count]
    nearest = np.full(len(points), np.inf)
    for step in range(count):
        if step == len(chosen):
            chosen.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, ((unit - unit[chosen[step]]) ** 2).sum(axis=1))
        nearest[chosen[step]] = -1.0
    return np.sort(np.array(chosen, dtype=np.intp))


def delta(points: Array, extremes: Array | None = None) -> float:
    """Deb's spread Δ of a two-objective front: 0 for even steps that reach both extremes."""
    if points.ndim != 2 or points.shape[1] != 2 or len(points) == 0:
        raise InputError(f"Δ needs a front of two objectives, got the shape {points.shape}")
    path = points[np.lexsort(points.T[::-1])]
    steps = np.linalg.norm(np.diff(path, axis=0), axis=1)
    reach = 0.0
    if extremes is not None:
        ends = extremes[np.lexsort(extremes.T[::-1])]
        reach = float(np.linalg.norm(ends[[0, -1]] - path[[0, -1]], axis=1).sum())
    total = reach + steps.sum()
    unevenness = np.abs(steps - steps.mean()).sum() if len(steps) else 0.0
    return float((reach + unevenness) / total) if total else 0.0
