"""Which parts of a range an order ranks by."""

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.numbers.base import from_points
from deap_fuzzy.numbers.points import CURVED_RANGE_POINTS
from deap_fuzzy.orders import Order
from deap_fuzzy.ranges.response import HIGH, LOW, Needs

_NUDGE = 0.25  # less than the distance between the trial points, so that they stay in order


def needs_of(order: Order, weight: float) -> Needs:
    """The ends that move the order's first keys. Tie-breaks wait for the plans that are returned.

    Only for a linear order does one trial show what the keys depend on everywhere.
    """
    if not order.linear:
        return Needs()
    size = CURVED_RANGE_POINTS
    trial = np.arange(size, dtype=float)[:, None]
    keys = _first_keys(order, trial + _NUDGE * np.eye(size, size + 1))
    matters = (keys[:, :-1] != keys[:, -1:]).any(axis=0)
    if weight > 0:  # an order sees a profit negated
        matters = matters[::-1]
    lower, upper = matters[: size // 2], matters[: size // 2 : -1]
    sides = tuple(side for side, ends in ((LOW, lower), (HIGH, upper)) if ends.any())
    return Needs(sides, every_level=bool(lower[1:].any() or upper[1:].any()))


def _first_keys(order: Order, points: Array) -> Array:
    cost = from_points(points)
    keys = [column[0] for column in order.keys(cost)]
    floor = order.floor(cost)
    return np.array(keys if floor is None else [*keys, floor])
