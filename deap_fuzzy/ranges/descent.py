"""A local search in many boxes at once: implicit filtering (Kelley, 2011).

Each step probes both ways along every axis, and then tries the quasi-Newton step that the probes
suggest. The probes move closer when none is better, so kinks and jumps do not stop it.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.ranges.boxes import Boxes, Effort, Found, best_of

_FIRST_REACH, _LEAST_REACH = 1 / 16, 1e-8  # of a probe, as a share of the box
_SHRINK = 4.0
_INWARD = 1e-4  # a probe from a face is short, so that it sees a peak just inside
_NEWTON_SCALES = np.array([1 / 64, 1 / 16, 0.25, 1.0, 4.0])  # short ones suit coupled parameters
_PATTERN_SCALES = np.array([1.0, 4.0])
_NEGLIGIBLE = 1e-6  # of the tolerance: a gain this small is rounding error


@dataclass
class _Probes:
    """Two probes on each axis of each box. From a face they go just inside and right across."""

    place: Array
    value: Array
    marks: Array
    values: Array

    @classmethod
    def around(cls, boxes: Boxes, place: Array, value: Array, reach: Array) -> "_Probes":
        step = reach[:, None]
        inward = np.abs(place - np.minimum(step, _INWARD))
        on_face = _on_face(place)
        first = np.where(on_face, inward, np.maximum(place - step, 0.0))
        second = np.where(on_face, 1 - place, np.minimum(place + step, 1.0))
        marks = np.stack([first, second], axis=-1)
        return cls(place, value, marks, boxes.along_axes(place, marks))

    def take(self, boxes: Array) -> "_Probes":
        return _Probes(self.place[boxes], self.value[boxes], self.marks[boxes], self.values[boxes])

    @cached_property
    def changes(self) -> Array:
        with np.errstate(invalid="ignore"):
            return _finite(self.values - self.value[:, None, None])

    def variation(self) -> Array:
        """How much the value changes around the place, on the axes where it is not on a face."""
        with np.errstate(over="ignore"):
            inside = np.where(_on_face(self.place), 0.0, np.abs(self.changes).max(axis=2))
            return np.asarray(inside.sum(axis=1))

    def moves(self) -> tuple[Array, Array]:
        """The place of the best probe, and the place with every axis's better probe taken."""
        changes = self.changes
        best_marks = np.where(
            changes[..., 0] <= changes[..., 1], self.marks[..., 0], self.marks[..., 1]
        )
        gains = changes.min(axis=2)
        is_best = np.arange(gains.shape[1]) == gains.argmin(axis=1)[:, None]
        return np.where(is_best, best_marks, self.place), np.where(
            gains < 0, best_marks, self.place
        )

    def derivatives(self) -> tuple[Array, Array]:
        """The slope and the curvature along each axis. A slope out of the box counts as 0."""
        with np.errstate(all="ignore"):
            offsets = self.marks - self.place[..., None]
            secants = self.changes / offsets
            half_curvature = np.diff(secants)[..., 0] / np.diff(offsets)[..., 0]
            slope = secants[..., 0] - half_curvature * offsets[..., 0]
            blocked = _on_face(self.place) & (self.changes[..., 0] >= 0)
            return np.where(blocked, 0.0, _finite(slope)), _finite(2 * half_curvature)


class _Newton:
    """The BFGS estimate of each box's inverse Hessian, which lets a descent follow a ridge."""

    def __init__(self, count: int, size: int) -> None:
        self.inverse = np.zeros((count, size, size))
        self.place, self.slope = np.zeros((count, size)), np.zeros((count, size))
        self.is_trusted = np.zeros(count, dtype=bool)

    def step(self, boxes: Array, probes: _Probes, reach: Array) -> Array:
        slope, curvature = probes.derivatives()
        free = slope != 0
        with np.errstate(all="ignore"):
            steepest = np.abs(slope).max(axis=1, keepdims=True)
            diagonal = np.where(curvature > 0, 1 / curvature, _SHRINK * reach[:, None] / steepest)
            fresh = diagonal[:, :, None] * np.eye(slope.shape[1])
            moved, turned = probes.place - self.place[boxes], (slope - self.slope[boxes]) * free
            inverse = _updated(self.inverse[boxes], moved, turned)
            inverse = _finite(np.where(self.is_trusted[boxes, None, None], inverse, fresh))
            step = _finite(-np.einsum("bij,bj->bi", inverse, slope) * free)
            step /= np.maximum(np.abs(step).max(axis=1, keepdims=True), 1.0)
        self.inverse[boxes], self.place[boxes], self.slope[boxes] = inverse, probes.place, slope
        return np.asarray(step)


def _updated(inverse: Array, moved: Array, turned: Array) -> Array:
    """The BFGS update, which is skipped where the function curves the wrong way."""
    product = np.einsum("bi,bi->b", moved, turned)[:, None, None]
    image = np.einsum("bij,bj->bi", inverse, turned)
    stretch = 1 + np.einsum("bi,bi->b", turned, image)[:, None, None] / product
    cross = moved[:, :, None] * image[:, None, :]
    change = stretch * moved[:, :, None] * moved[:, None, :] - cross - cross.transpose(0, 2, 1)
    return np.where(product > 0, inverse + change / product, inverse)


def _finite(values: Array) -> Array:
    """Infinite values of the function make NaN and infinity here; the check is the quicker part."""
    return values if np.isfinite(values).all() else np.nan_to_num(values)


def _on_face(place: Array) -> Array:
    return np.asarray((place == 0) | (place == 1))


def descend(boxes: Boxes, start: Array, start_value: Array, spread: Array, effort: Effort) -> Found:
    """A local minimum near each start. At the right corner, this takes one round of probes."""
    place, value = start.copy(), start_value.copy()
    tolerance = effort.tolerance * spread
    reach, error = np.full(len(boxes), _FIRST_REACH), np.zeros(len(boxes))
    newton, active = _Newton(*place.shape), np.arange(len(boxes))
    for _ in range(effort.iterations):
        probes = _Probes.around(boxes.take(active), place[active], value[active], reach[active])
        gain = -probes.changes.min(axis=(1, 2))
        gains = gain > _NEGLIGIBLE * tolerance[active]
        error[active] = probes.variation()
        unsettled = (error[active] > tolerance[active]) & (reach[active] > _LEAST_REACH)
        goes_on = unsettled | (gains & (reach[active] > _LEAST_REACH))
        active, probes, gains = active[goes_on], probes.take(goes_on), gains[goes_on]
        if len(active) == 0:
            break
        step = newton.step(active, probes, reach[active])
        place[active], value[active], helped = _best_move(boxes.take(active), probes, step)
        newton.is_trusted[active] = helped
        length = np.abs(place[active] - probes.place).max(axis=1)
        closer = np.clip(length, reach[active] / _SHRINK**2, reach[active] / _SHRINK)
        reach[active] = np.where(gains, reach[active], closer)
    # At a jump the variation stays large, however near the place has come to it.
    error = np.minimum(error, tolerance * _SHRINK**2)
    stayed = (place == start).all(axis=1)
    return Found(value, boxes.points(place[:, None])[:, 0], error, stayed & (error == 0))


def _best_move(boxes: Boxes, probes: _Probes, step: Array) -> tuple[Array, Array, Array]:
    """The next place, its value, and whether the quasi-Newton step led downhill."""
    here = probes.place[:, None]
    single, combined = probes.moves()
    along_step = here + _NEWTON_SCALES[:, None] * step[:, None]
    along_pattern = here + _PATTERN_SCALES[:, None] * (combined[:, None] - here)
    trials = np.clip(np.concatenate([along_step, along_pattern], axis=1), 0.0, 1.0)
    values = boxes.at(trials)
    place, value = best_of(
        np.concatenate([here, single[:, None], trials], axis=1),
        np.column_stack([probes.value, probes.values.min(axis=(1, 2)), values]),
    )
    return place, value, values[:, : len(_NEWTON_SCALES)].min(axis=1) < probes.value
