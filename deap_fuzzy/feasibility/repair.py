"""Greedy repair and greedy improvement, one variable at a time, for a population at once."""

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.region import Region

_ROUNDS = 25
_MOST_WORK = 1.5e6  # plans times non-zeros times rounds


class Greedy:
    """Repairs and fills plans. `cost` has a row of prices for each plan; `kept` genes stay put."""

    def __init__(self, region: Region) -> None:
        self.region = region
        rows, matrix = region.rows, region.by_column
        self.row = matrix.indices
        self.column = np.repeat(np.arange(region.size), np.diff(matrix.indptr))
        self.data = matrix.data / rows.largest[self.row]
        self.lower, self.upper = rows.lower / rows.largest, rows.upper / rows.largest
        self.used = np.flatnonzero(np.diff(matrix.indptr))
        self.starts = matrix.indptr[self.used]

    def _rounds(self, x: Array) -> range:
        if len(self.data) == 0:
            return range(0)
        return range(int(np.clip(_MOST_WORK / (len(x) * len(self.data) + 1), 2, _ROUNDS)))

    def _activity(self, x: Array) -> Array:
        return np.asarray(self.region.rows.activity(x) / self.region.rows.largest)

    def _by_variable(self, ufunc: np.ufunc, entries: Array, empty: float) -> Array:
        totals = np.full((len(entries), self.region.size), empty)
        totals[:, self.used] = ufunc.reduceat(entries, self.starts, axis=1)
        return totals

    def repaired(self, rng: Generator, x: Array, cost: Array, kept: Array) -> Array:
        """Mend one broken row after another, by the change that costs least for what it mends."""
        region = self.region
        x, kept, plans = x.copy(), kept.copy(), np.arange(len(x))
        for _ in self._rounds(x):
            activity = self._activity(x[plans])
            need = np.clip(activity, self.lower, self.upper) - activity
            need[np.abs(need) <= 1e-12 * (1 + np.abs(activity))] = 0.0
            broken = need.any(axis=1)
            plans, activity, need = plans[broken], activity[broken], need[broken]
            if len(plans) == 0:
                break
            each = np.arange(len(plans))
            row = ((need != 0) * rng.uniform(1, 2, need.shape)).argmax(axis=1)
            in_row = self._by_variable(np.add, (self.row == row[:, None]) * self.data, 0.0)
            step = np.divide(
                need[each, row, None], in_row, out=np.zeros_like(in_row), where=in_row != 0
            )
            step = np.where(region.integer, np.copysign(np.ceil(np.abs(step) - 1e-9), step), step)
            step = np.clip(step, region.least - x[plans], region.most - x[plans])
            step[kept[plans]] = 0.0

            after = activity[:, self.row] + step[:, self.column] * self.data
            left = np.abs(np.clip(after, self.lower[self.row], self.upper[self.row]) - after)
            gain = self._by_variable(np.add, np.abs(need)[:, self.row] - left, 0.0)
            # The mended amount is capped by the need, which would hide what a large item frees.
            worth = np.where(rng.random((len(plans), 1)) < 0.5, gain, np.abs(step * in_row))
            price = cost[plans] * step * rng.uniform(1, 1.1, step.shape) / np.maximum(worth, 1e-12)
            cheapest = np.where(gain > 1e-12, price, np.inf)
            least_harm = np.where(step != 0, (gain - 1e-3) * rng.uniform(1, 3, step.shape), -np.inf)
            helps = np.isfinite(cheapest).any(axis=1)
            variable = np.where(helps, cheapest.argmin(axis=1), least_harm.argmax(axis=1))
            change = step[each, variable]
            x[plans, variable] += change
            kept[plans, variable] = True
            plans = plans[change != 0]
        return region.tidy(x)

    def filled(self, rng: Generator, x: Array, cost: Array, kept: Array) -> Array:
        """Use up slack, by the changes that gain most for the slack they take."""
        region = self.region
        x, plans = x.copy(), np.arange(len(x))
        sign = np.where(kept, 0.0, -np.sign(cost))
        pace = sign[:, self.column] * self.data
        presses = np.where(
            pace > 0, np.isfinite(self.upper)[self.row], np.isfinite(self.lower)[self.row]
        )
        scarcity = rng.uniform(0.3, 1.0, (len(x), len(self.lower)))[:, self.row]
        use = (
            self._by_variable(np.add, np.abs(pace) * presses * scarcity, 0.0) if pace.size else 0.0
        )
        merit = np.abs(cost) * rng.uniform(1, 1.1, x.shape) / (use + 1e-9)
        for _ in self._rounds(x):
            activity, moving = self._activity(x[plans]), pace[plans]
            slack = np.where(
                moving > 0,
                (self.upper - activity)[:, self.row],
                (activity - self.lower)[:, self.row],
            )
            limits = np.divide(
                slack, np.abs(moving), out=np.full(slack.shape, np.inf), where=moving != 0
            )
            to_bound = np.where(sign[plans] > 0, region.most - x[plans], x[plans] - region.least)
            room = np.minimum(self._by_variable(np.minimum, limits, np.inf), to_bound)
            room = np.where(np.isinf(room), region.span, room)
            room = np.where(region.integer, np.floor(room + 1e-9), room) * np.abs(sign[plans])
            variable = np.where(room > 1e-9, merit[plans], -1.0).argmax(axis=1)
            length = room[np.arange(len(plans)), variable]
            plans, variable, length = (a[length > 1e-9] for a in (plans, variable, length))
            if len(plans) == 0:
                break
            x[plans, variable] += length * sign[plans, variable]
        return region.tidy(x)
