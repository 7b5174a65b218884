"""Proving a range: interval arithmetic on ever smaller boxes (Moore and Skelboe)."""

import heapq
from collections.abc import Callable, Mapping
from itertools import count
from typing import NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from deap_fuzzy.aliases import Array
from deap_fuzzy.numbers.base import Uncertain, as_uncertain, points_of
from deap_fuzzy.numbers.kinds import Interval
from deap_fuzzy.numbers.points import LEVELS, RANGE_POINTS
from deap_fuzzy.numbers.range import Range, proven_range

_SLACK = 0.01  # a proven end may lie this share of the width beyond what the function reaches
_MOST_SPLITS = 2000  # for one end at one level

Box = dict[str, Interval]


class _NoEnclosure(BaseException):
    """No ordinary exception, so that the function's own `except Exception` cannot hide it."""


class _Enclosed(NDArrayOperatorsMixin):
    """An interval that allows only arithmetic, since a branch would leave values out."""

    def __init__(self, interval: Uncertain) -> None:
        self.interval = interval

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *operands: object, **options: object
    ) -> "_Enclosed":
        plain = [each.interval if isinstance(each, _Enclosed) else each for each in operands]
        outputs = options.get("out")
        if isinstance(outputs, tuple) and outputs[0] is operands[0] is self:
            options.pop("out", None)  # `a += b` on a float makes a new one, and so it does here
        if method != "__call__" or options:
            raise _NoEnclosure
        try:
            return _Enclosed(ufunc(*plain))
        except (TypeError, ValueError):
            raise _NoEnclosure from None

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise _NoEnclosure

    __bool__ = __float__ = __hash__ = __array__ = __array_function__ = _refuse


def _enclosure(function: Callable[..., object], box: Box, side: float) -> float:
    """A floor under `side` times the function's values in a box."""
    try:
        result = function(**{name: _Enclosed(interval) for name, interval in box.items()})
    except Exception:
        raise _NoEnclosure from None
    if not isinstance(result, _Enclosed) or result.interval.shape:
        raise _NoEnclosure
    return float(result.interval.lo if side > 0 else -result.interval.hi)


def _floor(function: Callable[..., object], whole: Box, side: float, enough: float) -> float:
    """Split the box with the lowest floor until that is at least `enough`."""
    ages = count()
    heap = [(_enclosure(function, whole, side), next(ages), whole)]
    varying = [name for name, interval in whole.items() if interval.radius]
    for _ in range(_MOST_SPLITS):
        floor, _, box = heapq.heappop(heap)
        if floor >= enough:
            return floor
        if not varying:
            break
        name = max(varying, key=lambda name: box[name].radius / whole[name].radius)
        widest = box[name]
        for ends in ((widest.lo, widest.centre), (widest.centre, widest.hi)):
            half = box | {name: Interval(*ends)}
            heapq.heappush(heap, (_enclosure(function, half, side), next(ages), half))
    raise _NoEnclosure


def proven(
    function: Callable[..., object], parameters: Mapping[str, Uncertain], estimate: Range
) -> Range:
    """A range that holds every value and is close to the estimate, or else the estimate."""
    points = points_of(estimate).copy()
    if any(number.shape for number in parameters.values()) or not np.isfinite(points).all():
        return estimate
    slack, middle = _SLACK * (estimate.hi - estimate.lo), len(points) // 2
    levels: Array = np.zeros(middle) if len(points) == RANGE_POINTS else LEVELS
    try:
        for place, level in enumerate(levels.tolist()):
            box = {name: as_uncertain(number).cut(level) for name, number in parameters.items()}
            for end, side in ((place, 1.0), (-1 - place, -1.0)):
                reached = side * points[end]
                points[end] = side * min(reached, _floor(function, box, side, reached - slack))
    except _NoEnclosure:
        return estimate
    points[: middle + 1] = np.minimum.accumulate(points[middle::-1])[::-1]
    points[middle:] = np.maximum.accumulate(points[middle:])
    return proven_range(points)
