"""Greedy repair and greedy improvement, one variable at a time, for a population at once."""

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.region import Region

# A round changes one variable of each plan. A large model gets fewer rounds, to bound the time.
_LEAST_ROUNDS, _MOST_ROUNDS = 2, 25
_MOST_WORK = 1.5e6  # plans times non-zeros times rounds

_ROW_NOISE = 1e-12  # rounding error in a row whose largest coefficient is 1
_STEP_NOISE = 1e-9  # rounding error in a step, which must not cost a whole unit
_LEAST_USE = 1e-9  # a variable that uses no slack has a huge merit, and not an infinite one

# Greedy choices are disturbed by random factors, or equal plans would always get equal repairs.
_PRICE_FACTORS = (1, 1.1)  # slight, so that only near ties change places
_HARM_FACTORS = (1, 3)  # strong, because the least harm is a poor guide
_SCARCITY_FACTORS = (0.3, 1.0)  # nothing says beforehand which row will run out first
_LEAST_HARM = 1e-3  # added to each harm, so that the factors also shuffle harmless changes
# The amount mended is capped by the need, which hides what a large item frees. So this share of
# plans prices a change by what it mends, and the rest by how far it moves the row.
_BY_GAIN_SHARE = 0.5


class Greedy:
    """Repairs and fills plans. `cost` has a row of prices for each plan; `kept` genes stay put.

    Entry `k` of the matrix is `data[k]` at `(row[k], column[k])`. Each row is divided by its
    largest coefficient, so that the amounts of different rows can be added.
    """

    def __init__(self, region: Region) -> None:
        self.region = region
        rows, matrix = region.rows, region.by_column
        self.row = matrix.indices
        self.column = np.repeat(np.arange(region.size), np.diff(matrix.indptr))
        self.data = matrix.data / rows.largest[self.row]
        self.lower, self.upper = rows.lower / rows.largest, rows.upper / rows.largest
        self._in_some_row = np.flatnonzero(np.diff(matrix.indptr))
        self._first_entries = matrix.indptr[self._in_some_row]

    def repaired(self, rng: Generator, x: Array, cost: Array, kept: Array) -> Array:
        """Mend one broken row after another, by the change that costs least for what it mends.

        A variable changes only once, so that two rows cannot pull it back and forth. A plan may
        still be infeasible at the end.
        """
        x, kept = x.copy(), kept.copy()
        plans = np.arange(len(x))  # those still being repaired
        for _ in self._rounds(x):
            activity = self._activity(x[plans])
            need = self._need(activity)
            need[np.abs(need) <= _ROW_NOISE * (1 + np.abs(activity))] = 0.0
            broken = need.any(axis=1)
            plans, activity, need = plans[broken], activity[broken], need[broken]
            if len(plans) == 0:
                break

            coefficients, amount = self._random_broken_row(rng, need)
            steps = self._mending_steps(x[plans], coefficients, amount)
            steps[kept[plans]] = 0.0
            gains = self._gains(activity, need, steps)
            variable = _best_mend(rng, steps, gains, np.abs(steps * coefficients), cost[plans])

            change = steps[np.arange(len(plans)), variable]
            x[plans, variable] += change
            kept[plans, variable] = True
            plans = plans[change != 0]
        return self.region.tidy(x)

    def _need(self, activity: Array) -> Array:
        """The change in each row's activity that would bring it within its limits."""
        return np.asarray(np.clip(activity, self.lower, self.upper) - activity)

    def _random_broken_row(self, rng: Generator, need: Array) -> tuple[Array, Array]:
        """For each plan, the coefficients of one row that it breaks, and that row's need."""
        row = ((need != 0) * rng.uniform(1, 2, need.shape)).argmax(axis=1)
        entries = (self.row == row[:, None]) * self.data
        return self._by_variable(np.add, entries, 0.0), need[np.arange(len(need)), row]

    def _mending_steps(self, x: Array, coefficients: Array, amount: Array) -> Array:
        """The step by which each variable alone would mend the row, as far as its bounds allow."""
        region = self.region
        steps = np.zeros_like(coefficients)
        np.divide(amount[:, None], coefficients, out=steps, where=coefficients != 0)
        whole_steps = np.copysign(np.ceil(np.abs(steps) - _STEP_NOISE), steps)
        steps = np.where(region.integer, whole_steps, steps)
        return np.asarray(np.clip(steps, region.least - x, region.most - x))

    def _gains(self, activity: Array, need: Array, steps: Array) -> Array:
        """How much each variable's step would cut the violation, over all the rows."""
        after = activity[:, self.row] + steps[:, self.column] * self.data
        need_after = np.clip(after, self.lower[self.row], self.upper[self.row]) - after
        return self._by_variable(np.add, np.abs(need)[:, self.row] - np.abs(need_after), 0.0)

    def filled(self, rng: Generator, x: Array, cost: Array, kept: Array) -> Array:
        """Use up slack, by the changes that gain most for the slack they take."""
        x = x.copy()
        downhill = np.where(kept, 0.0, -np.sign(cost))  # the way in which each variable gains
        rates = downhill[:, self.column] * self.data  # how fast that moves each of its rows
        slack_used = self._slack_used(rng, rates)
        merit = np.abs(cost) * rng.uniform(*_PRICE_FACTORS, x.shape) / (slack_used + _LEAST_USE)
        plans = np.arange(len(x))  # those still being filled
        for _ in self._rounds(x):
            room = self._room(x[plans], downhill[plans], rates[plans])
            variable = np.where(room > _STEP_NOISE, merit[plans], -1.0).argmax(axis=1)
            length = room[np.arange(len(plans)), variable]
            moves = length > _STEP_NOISE
            plans, variable, length = plans[moves], variable[moves], length[moves]
            if len(plans) == 0:
                break
            x[plans, variable] += length * downhill[plans, variable]
        return self.region.tidy(x)

    def _slack_used(self, rng: Generator, rates: Array) -> Array:
        """The slack that a unit of each variable takes, with a random weight on each row."""
        has_upper, has_lower = np.isfinite(self.upper)[self.row], np.isfinite(self.lower)[self.row]
        nears_a_limit = np.where(rates > 0, has_upper, has_lower)
        scarcity = rng.uniform(*_SCARCITY_FACTORS, (len(rates), len(self.lower)))[:, self.row]
        return self._by_variable(np.add, np.abs(rates) * nears_a_limit * scarcity, 0.0)

    def _room(self, x: Array, downhill: Array, rates: Array) -> Array:
        """How far each variable alone can go downhill before a row or a bound stops it."""
        region, activity = self.region, self._activity(x)
        above, below = (self.upper - activity)[:, self.row], (activity - self.lower)[:, self.row]
        slack = np.where(rates > 0, above, below)
        to_row = np.full(slack.shape, np.inf)
        np.divide(slack, np.abs(rates), out=to_row, where=rates != 0)
        to_bound = np.where(downhill > 0, region.most - x, x - region.least)
        room = np.minimum(self._by_variable(np.minimum, to_row, np.inf), to_bound)
        room = np.where(np.isinf(room), region.span, room)
        room = np.where(region.integer, np.floor(room + _STEP_NOISE), room)
        return np.asarray(room * np.abs(downhill))

    def _rounds(self, x: Array) -> range:
        if len(self.data) == 0:
            return range(0)
        affordable = _MOST_WORK / (len(x) * len(self.data) + 1)
        return range(int(np.clip(affordable, _LEAST_ROUNDS, _MOST_ROUNDS)))

    def _activity(self, x: Array) -> Array:
        return np.asarray(self.region.rows.activity(x) / self.region.rows.largest)

    def _by_variable(self, reduce: np.ufunc, entries: Array, empty: float) -> Array:
        """A value for each entry of the matrix, reduced to one for each variable."""
        totals = np.full((len(entries), self.region.size), empty)
        if len(self.data):
            totals[:, self._in_some_row] = reduce.reduceat(entries, self._first_entries, axis=1)
        return totals


def _best_mend(rng: Generator, steps: Array, gains: Array, row_moves: Array, cost: Array) -> Array:
    """For each plan, the variable whose step helps most cheaply, or else does the least harm."""
    by_gain = rng.random((len(steps), 1)) < _BY_GAIN_SHARE
    worth = np.maximum(np.where(by_gain, gains, row_moves), _ROW_NOISE)
    prices = cost * steps * rng.uniform(*_PRICE_FACTORS, steps.shape) / worth
    prices = np.where(gains > _ROW_NOISE, prices, np.inf)
    harms = (_LEAST_HARM - gains) * rng.uniform(*_HARM_FACTORS, steps.shape)
    harms = np.where(steps != 0, harms, np.inf)
    some_step_helps = np.isfinite(prices).any(axis=1)
    return np.asarray(np.where(some_step_helps, prices.argmin(axis=1), harms.argmin(axis=1)))
