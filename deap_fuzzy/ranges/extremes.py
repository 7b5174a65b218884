"""The least value in each box: at a corner if the function is monotone, and else by a search."""

from functools import cache

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.ranges.boxes import Boxes, Effort, Found, best_of
from deap_fuzzy.ranges.descent import descend

_MARGIN = 0.08  # samples overshoot the box by this share, so that some land on its faces
_FEW_PARAMETERS = 6  # with more, restarts are dear and need a sign that they may pay
_OTHER_DIPS = 2  # to descend into after each scan; each costs a whole descent
_SAME_MINIMUM = 1e-5  # of the spread
_ROUNDING = 1e-12  # of the spread: a smaller wiggle does not count against monotonicity


def least(boxes: Boxes, effort: Effort, hints: Array | None = None) -> Found:
    """`hints` holds some points for each box that are worth a look."""
    count, size = boxes.lower.shape
    centre = boxes.place_of(boxes.likely)
    marks = axis_marks(size, effort)
    scan = boxes.along_axes(centre, marks)
    samples = _samples(size, effort)
    tried = [_best_on_axes(centre, marks, scan), np.broadcast_to(samples, (count, *samples.shape))]
    if hints is not None:
        tried.append(np.stack([boxes.place_of(hint) for hint in hints.swapaxes(0, 1)], axis=1))
    places = np.concatenate(tried, axis=1)
    values = boxes.at(places)
    spread = _spread(np.column_stack([values, scan.reshape(count, -1)]))
    found = descend(boxes, *best_of(places, values), spread, effort)
    is_monotone = found.is_monotone & (found.value == values[:, 0]) & _is_monotone(scan, spread)

    if effort.restarts:
        at_samples = values[:, tried[0].shape[1] :][:, : len(samples)]
        in_doubt = ~is_monotone | (size <= _FEW_PARAMETERS)
        before = found.value.copy()
        _restart(boxes, found, at_samples, in_doubt, spread, effort)
        is_monotone &= found.value == before
    _rescan(boxes, found, np.flatnonzero(~is_monotone), spread, effort)
    return found._replace(is_monotone=is_monotone)


def axis_marks(size: int, effort: Effort) -> Array:
    return np.linspace(0.0, 1.0, max(effort.least_axis_points, (effort.axis_points // size) | 1))


def _best_on_axes(through: Array, marks: Array, scan: Array) -> Array:
    """Two places for each box: every axis at its best mark, and only the best axis there."""
    # An end wins a tie. In min(a, b), raising one alone gains nothing, but raising both does.
    ends_first = np.roll(np.arange(len(marks)), 1)
    together = marks[ends_first[scan[..., ends_first].argmin(axis=2)]]
    is_best = np.arange(scan.shape[1]) == scan.min(axis=2).argmin(axis=1)[:, None]
    return np.stack([together, np.where(is_best, together, through)], axis=1)


def _spread(values: Array) -> Array:
    finite = np.isfinite(values)
    highest = values.max(axis=1, where=finite, initial=-np.inf)
    return np.asarray(np.maximum(highest - values.min(axis=1, where=finite, initial=np.inf), 0.0))


def _is_monotone(scan: Array, spread: Array) -> Array:
    with np.errstate(invalid="ignore"):
        steps, noise = np.diff(scan), _ROUNDING * spread[:, None]
    turns: Array = (steps.max(axis=2) > noise) & (steps.min(axis=2) < -noise)
    return np.asarray(~turns.any(axis=1))


@cache
def _samples(size: int, effort: Effort) -> Array:
    """Two opposite corners, and evenly spread places. They are the same in every run."""
    from scipy.stats import qmc  # slow to import

    count = effort.samples + effort.samples_per_parameter * size
    even = qmc.Halton(size, rng=0).random(count - 2)
    stretched = np.clip(even * (1 + 2 * _MARGIN) - _MARGIN, 0.0, 1.0) if size > 1 else even
    if size > _FEW_PARAMETERS:  # even places are then all far from the corners
        stretched[::2] = np.rint(stretched[::2])
    return np.vstack([np.zeros(size), np.ones(size), stretched])


@cache
def _neighbours(size: int, effort: Effort) -> Array:
    """For each sample, the nearest others: about two for each axis."""
    from scipy.spatial.distance import cdist

    samples = _samples(size, effort)
    nearest = cdist(samples, samples).argsort(axis=1, kind="stable")
    return np.asarray(nearest[:, 1 : 2 + 2 * min(size, _FEW_PARAMETERS)])


def _restart(
    boxes: Boxes, found: Found, values: Array, in_doubt: Array, spread: Array, effort: Effort
) -> None:
    """Descend from the best samples that beat their neighbours (Törn and Viitanen, 1992)."""
    size = boxes.lower.shape[1]
    around = values[:, _neighbours(size, effort)]
    in_a_dip = (values <= around.min(axis=2)) & (values < around.max(axis=2)) & in_doubt[:, None]
    ranked = np.where(in_a_dip, values, np.inf).argsort(axis=1, kind="stable")
    for sample in ranked[:, : effort.restarts].T:
        which = np.flatnonzero(in_a_dip[np.arange(len(boxes)), sample])
        if len(which):
            start, value = _samples(size, effort)[sample[which]], values[which, sample[which]]
            other = descend(boxes.take(which), start, value, spread[which], effort)
            if size > _FEW_PARAMETERS:  # the same minimum again suggests that it is the only one
                margin = _SAME_MINIMUM * spread[which]
                in_a_dip[which[np.isclose(other.value, found.value[which], 0.0, margin)]] = False
            found.improve(which, other)


def _rescan(boxes: Boxes, found: Found, which: Array, spread: Array, effort: Effort) -> None:
    """Look along each axis through the best point, for a deeper dip than the one it is in."""
    marks = axis_marks(boxes.lower.shape[1], effort)
    for _ in range(effort.rescans):
        if len(which) == 0:
            return
        own = boxes.take(which)
        through = own.place_of(found.point[which])
        scan = own.along_axes(through, marks)
        before = found.value[which]
        places = _best_on_axes(through, marks, scan)
        gains = scan.min(axis=2) < before[:, None]
        places = np.where(gains[:, None], places, through[:, None])
        start, value = best_of(places, own.at(places))
        starts = [(start, np.where(value < before, value, np.inf))]
        # Its marks miss the bottom of a dip, so one that looks shallower may be deeper.
        for start, value in starts + _other_dips(through, marks, scan):
            if (has := value < np.inf).any():
                chosen = which[has]
                other = descend(boxes.take(chosen), start[has], value[has], spread[chosen], effort)
                found.improve(chosen, other)
        which = which[found.value[which] + _SAME_MINIMUM * spread[which] < before]


def _other_dips(through: Array, marks: Array, scan: Array) -> list[tuple[Array, Array]]:
    """The places and values of each box's lowest dips away from `through`; infinite if none."""
    padded = np.pad(scan, ((0, 0), (0, 0), (1, 1)), constant_values=np.inf)
    is_dip = (scan < padded[..., :-2]) & (scan < padded[..., 2:])
    is_away = np.abs(marks - through[..., None]) > marks[1]
    depths = np.where(is_dip & is_away, scan, np.inf).reshape(len(scan), -1)
    boxes, dips = np.arange(len(scan)), []
    for lowest in depths.argsort(axis=1, kind="stable")[:, :_OTHER_DIPS].T:
        axis, mark = np.divmod(lowest, len(marks))
        place = through.copy()
        place[boxes, axis] = marks[mark]
        dips.append((place, depths[boxes, lowest]))
    return dips
