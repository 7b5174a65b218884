"""The linear program that gives a floor under a phase's cost in one box."""

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.models.templates.recycling.dual_simplex import least_values
from deap_fuzzy.models.templates.recycling.enclosures import ROUNDING, Enclosure

_SIDES, _OVERHEAD, _DISPOSAL, _VARIABLES = slice(0, 4), 4, slice(5, 7), 7
_NO_FLOOR = -1e300  # for a box whose arithmetic overflowed, which must not pass for an empty one
_SLACK = 1e-6  # in every constraint, so that rounding cannot cut off a plan that just meets one


class BoxPrograms:
    """A linear program for each box, in which enclosures stand in for costs and constraints.

    Its variables run from -1 to 1: the box's four sides, the overhead, then z0 and z1. The
    overhead is a variable so that it is held up both by its range and by its affine form.
    """

    def __init__(self, overhead: Enclosure) -> None:
        self.constant = (overhead.low + overhead.high)[:, 0] / 2
        radius = (overhead.high - overhead.low)[:, 0] / 2
        self.costs = np.zeros((len(radius), _VARIABLES))
        self.costs[:, _OVERHEAD] = radius
        self.rows: list[Array] = []
        self.limits: list[Array] = []
        self.add_row(overhead - self.constant[:, None])
        self.rows[0][:, 0, _OVERHEAD] = -radius
        self.least_overhead = overhead.low[:, 0]
        self.least_rest = np.zeros(len(radius))

    def add_cost(self, cost: Enclosure) -> None:
        self.constant = self.constant + cost.floor()[:, 0]
        self.costs[:, _SIDES] += cost.slopes[:, :, 0].T
        self.least_rest += cost.low[:, 0]

    def add_disposal(self, prices: list[float], ranges: list[tuple[float, float]]) -> None:
        """The price and the range of z0 and of z1."""
        low, high = np.transpose(ranges)
        self.disposal_middle, self.disposal_radius = (low + high) / 2, (high - low) / 2
        self.constant = self.constant + prices @ self.disposal_middle
        self.costs[:, _DISPOSAL] = prices * self.disposal_radius
        self.least_rest += np.minimum(prices * low, prices * high).sum()

    def add_row(self, amount: Enclosure, disposed_by: Array | None = None) -> None:
        """Require that each column of `amount`, plus all disposal until a time, is at most 0."""
        rows, limits = np.zeros((*amount.centre.shape, _VARIABLES)), -amount.floor()
        rows[:, :, _SIDES] = np.moveaxis(amount.slopes, 0, -1)
        if disposed_by is not None:
            disposed = np.stack([disposed_by, disposed_by**2 / 2], axis=-1)
            rows[:, :, _DISPOSAL] = disposed * self.disposal_radius
            limits -= (1 - ROUNDING) * disposed @ self.disposal_middle
        self.rows.append(rows)
        self.limits.append(limits + _SLACK)

    def floors(self) -> Array:
        """The better of each program's floor and the one that the costs' ranges give."""
        least = least_values(self.costs, np.hstack(self.rows), np.hstack(self.limits))
        least += self.constant - ROUNDING * np.abs(self.constant)
        least = np.fmax(least, self.least_overhead + self.least_rest)
        return np.where(least > _NO_FLOOR, least, _NO_FLOOR)
