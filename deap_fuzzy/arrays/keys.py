"""The sort keys of a whole population."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from deap_fuzzy.aliases import Array, Values
from deap_fuzzy.errors import InputError
from deap_fuzzy.numbers.base import as_uncertain
from deap_fuzzy.orders.base import Order
from deap_fuzzy.orders.rounding import all_rounded, scales_of


@dataclass(frozen=True)
class Keys:
    """Keys to minimise, with the plans along the last axis of every array.

    `table` has a row for each key. `widths` groups the rows into columns of the order: a first
    key and its tie-breaks. `radii` and `floors` have a row for each column.
    """

    table: Array
    widths: tuple[int, ...]
    radii: Array
    violation: Array
    floors: Array | None = None

    @classmethod
    def of(
        cls,
        objectives: Sequence[Values],
        weights: Sequence[float],
        order: Order,
        violation: Array | None = None,
    ) -> "Keys":
        """The keys of array-valued objectives, one for each weight."""
        table, widths, radii, floors = [], [], [], []
        for objective, weight in zip(objectives, weights, strict=True):
            cost = as_uncertain(-objective if weight > 0 else objective)
            scales, radius = scales_of(cost.lo, cost.hi), cost.radius
            for column in order.keys(cost):
                table += [all_rounded(key, scales) for key in column]
                widths.append(len(column))
                radii.append(radius)
            if (floor := order.floor(cost)) is not None:
                floors.append(all_rounded(floor, scales))
        keys = np.array(table)
        if np.isnan(keys).any():
            plan = np.isnan(keys).any(axis=0).argmax()
            values = [objective[plan] for objective in objectives]
            raise InputError(f"the order {order} cannot rank {values!r}: a key is NaN")
        violation = np.zeros(keys.shape[1]) if violation is None else violation
        return cls(
            keys, tuple(widths), np.array(radii), violation, np.array(floors) if floors else None
        )

    @classmethod
    def join(cls, parts: Sequence["Keys"]) -> "Keys":
        floors = [part.floors for part in parts if part.floors is not None]
        return cls(
            np.concatenate([part.table for part in parts], axis=1),
            parts[0].widths,
            np.concatenate([part.radii for part in parts], axis=1),
            np.concatenate([part.violation for part in parts]),
            np.concatenate(floors, axis=1) if floors else None,
        )

    def take(self, plans: Array) -> "Keys":
        """The keys of the plans with these indices."""
        floors = None if self.floors is None else self.floors.take(plans, axis=1)
        table, radii = self.table.take(plans, axis=1), self.radii.take(plans, axis=1)
        return Keys(table, self.widths, radii, self.violation[plans], floors)

    def columns(self) -> list[Array]:
        """The rows of the table that make each column."""
        stops = accumulate(self.widths)
        return [self.table[stop - n : stop] for stop, n in zip(stops, self.widths, strict=True)]

    @property
    def leading(self) -> Array:
        """The first key of each column, with a plan in each row."""
        return self.table[[0, *accumulate(self.widths[:-1])]].T

    def best_first(self) -> Array:
        """Indices in the total order that fitnesses compare by."""
        order = self.table[0].argsort()
        first = self.table[0, order]
        if not self.violation.any() and (first[1:] != first[:-1]).all():
            return np.asarray(order)  # no other key matters, and this sort is much quicker
        return np.lexsort((*self.table[::-1], self.violation))

    def __len__(self) -> int:
        return len(self.violation)
