"""The runs of one phase of a recycling plan, enclosed over boxes of the phase's variables.

A box has a range of cycle counts and four sides: the switch from production to recycling cycles,
`m t_u`; the base and the slope of the production rate; and the recycling rate.

The phase is cut into equal spans. Where a box has one count, and not a large one, its spans are
its cycles. Otherwise an enclosure holds for every cycle that reaches into its span, whatever the
count, and so for their mean over the span as well.
"""

import math
from functools import partial

import numpy as np
from scipy import special

from deap_fuzzy.aliases import Array
from deap_fuzzy.models.templates.recycling.dynamics import Market
from deap_fuzzy.models.templates.recycling.enclosures import Enclosure

_RANGE_SPANS = 8  # for a range of counts, which is only asked for a rough floor
_MOST_SPANS = 40  # for one count; more would cost more time than they gain in precision
_STOCK_CHECKS = (0.0, 0.4, 1.0)  # as shares of a cycle; fewer checks only let more plans through


def span_counts(fewest: Array, most: Array) -> Array:
    return np.where(fewest == most, fewest.clip(1, _MOST_SPANS), _RANGE_SPANS)


def _fading_moment(power: int, x: Array) -> Array:
    """The integral of `u**power exp(-x u)` from 0 to 1. Its derivative is minus the next one."""
    x = np.maximum(x, 1e-30)
    return np.asarray(math.factorial(power) * special.gammainc(power + 1, x) / x ** (power + 1))


def _faded(power: int, x: Enclosure) -> Enclosure:
    return x.through(partial(_fading_moment, power), lambda x: -_fading_moment(power + 1, x))


class Runs:
    """Enclosures, with a column for each span, that hold for all feasible plans in each box.

    A cycle lasts L > 0. At t after its start its inflow is `q + b t`, and its mean demand is d.

    - Stock is never negative, so over any first part of the cycle the mean inflow is at least the
      mean demand: no `shortfalls` are above 0. In particular q is at least the first demand.
    - The run r solves `q r + b r²/2 = d L`, so the share of the cycle that is `busy` is
      `r/L = (d/q) · 2 / (1 + sqrt(1 + 2 b d L / q²))`.
    - Stock starts and ends at zero, so its area is the first moment in t of the demand, less that
      of the inflow, which is `d L r/2 + b r³/12`. Divided by L, that is `mean_stock`.
    """

    def __init__(self, market: Market, recycles: bool, low: Array, high: Array) -> None:
        """Each row of `low` and `high` is a corner of a box: the count, then the four sides."""
        switch, base, self.slope, self.recycling = Enclosure.sides(low[:, 1:], high[:, 1:])
        duration = market.horizon - switch if recycles else switch

        def time_at(share: Enclosure | Array) -> Enclosure:
            return market.horizon - duration * (1.0 - share) if recycles else duration * share

        fewest, most = np.maximum(low[:, :1], 1), np.maximum(high[:, :1], 1)
        self.spans = spans = span_counts(fewest, most)
        self.averaged = (fewest < most) | (spans < most)
        # A box with fewer spans than others repeats its last, and does not count it again.
        columns = np.arange(spans.max())
        self.counted = columns < spans
        before = np.minimum(columns, spans - 1) / spans
        self.span, self.span_start = duration * (1 / spans), time_at(before)
        earliest = np.maximum(before - self.averaged / fewest, 0.0)
        start = time_at(Enclosure.between(earliest, before + self.averaged / spans))
        self.length = length = duration * Enclosure.between(1 / most, 1 / fewest)

        self.rate = base + self.slope * start
        inflow, rise = self.rate + self.recycling, self.slope * length
        fading = market.d1 * (start * -market.beta).through(np.exp, np.exp)
        demands = {
            part: market.d0 - fading * _faded(0, length * (market.beta * part))
            for part in _STOCK_CHECKS
        }
        self.shortfalls = [demand - inflow - rise * (part / 2) for part, demand in demands.items()]

        self.demand = demands[1.0]
        pace = inflow.within(np.maximum(demands[0.0].low, market.least_demand)) ** -1
        steady = (self.demand * pace).within(0.0)
        speed_up = (rise * pace * steady).through(
            lambda y: 2 / (1 + np.sqrt(1 + 2 * y)),
            lambda y: -2 / np.sqrt(1 + 2 * y) / (1 + np.sqrt(1 + 2 * y)) ** 2,
        )
        self.busy = (steady * speed_up).within(0.0, 1.0)
        demand_moment = market.d0 / 2 - fading * _faded(1, length * market.beta)
        inflow_moment = self.busy * self.demand * 0.5 + rise * (1 / 12) * self.busy**3
        self.mean_stock = length * (demand_moment - inflow_moment).within(0.0)

    def total(self, by_span: Enclosure) -> Enclosure:
        return by_span.summed(lambda part: (part * self.counted).sum(axis=-1, keepdims=True))

    def running_total(self, by_span: Enclosure) -> Enclosure:
        return by_span.summed(lambda part: (part * self.counted).cumsum(axis=-1))
