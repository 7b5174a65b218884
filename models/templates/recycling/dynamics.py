"""The paper's differential equations (8) to (11) and cost integrals (12), (13), in closed form."""

import math

import numpy as np

from deap_fuzzy.aliases import Array, Real
from deap_fuzzy.models.templates.recycling.data import Recycling

CONSTRAINTS = (
    "cycles fit the horizon",
    "runs fit their cycles",
    "serviceable stock",
    "returned stock",
)
_STARTS = np.linspace(0.0, 1.0, 7)
_NEWTON_STEPS = 5


class Market:
    """Demand `d0 - d1 exp(-beta t)`, and the returns that follow from it."""

    def __init__(self, data: Recycling) -> None:
        self.d0, self.d1, self.beta = data.demand.d0, data.demand.d1, data.demand.beta
        self.alpha0, self.alpha1 = data.returns.alpha0, data.returns.alpha1
        self.horizon = data.horizon
        self.least_demand, self.peak_demand = sorted(self.demand(np.array([0.0, self.horizon])))

    def moments(self, t: Real, count: int = 2) -> list[Real]:
        """The integrals of `s**k` times demand from 0 to `t`, for `k` below `count`."""
        beta = self.beta
        if beta * self.horizon < 0.01:  # the closed form would divide rounding error by beta
            decayed = [
                sum((-beta * t) ** j / math.factorial(j) / (j + k + 1) for j in range(7))
                * t ** (k + 1)
                for k in range(count)
            ]
        else:
            decayed = [-np.expm1(-beta * t) / beta]
            for k in range(1, count):
                decayed.append((k * decayed[-1] - t**k * np.exp(-beta * t)) / beta)
        return [self.d0 * t ** (k + 1) / (k + 1) - self.d1 * decayed[k] for k in range(count)]

    def demand(self, t: Array) -> Array:
        return self.d0 - self.d1 * np.exp(-self.beta * t)

    def sold(self, t: Real) -> Real:
        return self.moments(t, 1)[0]

    def returned(self, t: Real) -> Real:
        first, second = self.moments(t)
        return self.alpha0 * first + self.alpha1 * second

    def returns_area(self) -> Real:
        """The integral of `returned` over the horizon."""
        _, first, second = self.moments(self.horizon, 3)
        return (
            self.horizon * self.returned(self.horizon) - self.alpha0 * first - self.alpha1 * second
        )

    def lowest(self, start: Array, end: Array, terms: Array) -> Array:
        """The least of `c0 + c1 t + c2 t² + k0 moment0 + k1 moment1` over each span.

        It has at most two local minima, so Newton's method from a few starts finds the least.
        """
        c0, c1, c2, k0, k1 = terms[:, :, None]
        start, end = start[:, None], end[:, None]
        t = start + (end - start) * _STARTS
        for _ in range(_NEWTON_STEPS):
            fading = self.d1 * np.exp(-self.beta * t)
            share = k0 + k1 * t
            slope = c1 + 2 * c2 * t + share * (self.d0 - fading)
            bend = 2 * c2 + k1 * (self.d0 - fading) + share * self.beta * fading
            t = np.clip(t - slope / np.where(bend > 1e-12, bend, np.inf), start, end)
        t = np.hstack([start, end, t])
        first, second = self.moments(t)
        return np.asarray((c0 + (c1 + c2 * t) * t + k0 * first + k1 * second).min(axis=1))


class Cycles:
    """Every cycle of every plan, in flat arrays. `plan` says whose each is."""

    def __init__(self, data: Recycling, x: Array) -> None:
        self.data, self.market, self.count = data, Market(data), len(x)
        _, _, t_u, u0, u1, v0, v1, p0, self.z0, self.z1 = np.maximum(x, 0.0).T
        # A plan outside its bounds is reported as such; here it only has to stay computable.
        m = np.clip(np.rint(x[:, 0]), 0, 2 * data.variables.m.max).astype(np.intp)
        n = np.clip(np.rint(x[:, 1]), 1, 2 * data.variables.n.max).astype(np.intp)
        self.overrun = m * t_u - data.horizon
        t_u = np.minimum(t_u, data.horizon / np.maximum(m, 1))
        t_p = np.maximum(data.horizon - m * t_u, 0.0) / n

        self.firsts = np.cumsum(m + n) - (m + n)
        self.plan = plan = np.repeat(np.arange(len(x)), m + n)
        number = np.arange(len(plan)) - self.firsts[plan]
        self.recycles = later = number >= m[plan]
        self.length = np.where(later, t_p[plan], t_u[plan])
        self.start = (
            np.minimum(number, m[plan]) * t_u[plan] + later * (number - m[plan]) * t_p[plan]
        )
        self.end = self.start + self.length
        self.slope = np.where(later, v1[plan], u1[plan])
        self.rate = np.where(later, v0[plan], u0[plan]) + self.slope * self.start
        self.recycling = later * p0[plan]

        self.needed = self.market.sold(self.end) - self.market.sold(self.start)
        inflow = self.rate + self.recycling
        root = inflow + np.sqrt(inflow**2 + 2 * self.slope * np.maximum(self.needed, 0.0))
        self.run = np.clip(2 * self.needed / np.maximum(root, 1e-100), 0.0, self.length)
        self.made = inflow * self.run + self.slope * self.run**2 / 2

    def _total(self, by_cycle: Array) -> Array:
        return np.bincount(self.plan, by_cycle, self.count)

    def power_integral(self, exponent: float) -> Array:
        """The integral of the production rate to a power, over each run."""
        last = self.rate + self.slope * self.run
        drop = np.clip(self.slope * self.run / np.maximum(last, 1e-100), 1e-100, 1 - 1e-16)
        mean = -np.expm1((exponent + 1) * np.log1p(-drop)) / ((exponent + 1) * drop)
        return np.asarray(last**exponent * mean * self.run)

    def quantities(self) -> dict[str, Array]:
        """What each plan buys at each of the file's prices."""
        market, horizon, unit = self.market, self.data.horizon, self.data.unit_cost
        run, idle, later = self.run, self.length - self.run, self.recycles
        (sold_before, lever_before), (sold, lever) = (
            market.moments(self.start),
            market.moments(self.end),
        )
        sales_area = self.end * (sold - sold_before) - (lever - lever_before)
        output_area = (
            (self.rate + self.recycling) * run**2 / 2 + self.slope * run**3 / 6 + self.made * idle
        )
        disposal_area = self.z0 * horizon**2 / 2 + self.z1 * horizon**3 / 6
        recycled = self.recycling * run
        recycled_area = self._total(recycled * (horizon - self.start - run / 2))
        return {
            "material": self._total(self.made - recycled),
            "labour": self._total(run),
            "wear": self._total(self.power_integral(1 + unit.gamma1)),
            "pollution": self._total(self.power_integral(1 + unit.gamma2)),
            "holding_serviceable": self._total(output_area - sales_area),
            "holding_returned": market.returns_area() - disposal_area - recycled_area,
            "setup_production": self._total(~later),
            "setup_recycling": self._total(later),
            "idle_production": self._total(idle * ~later),
            "idle_recycling": self._total(idle * later),
            "recycling": self._total(recycled),
            "collection": np.full(self.count, market.returned(horizon)),
            "disposal": self.z0 * horizon + self.z1 * horizon**2 / 2,
        }

    def shortfalls(self) -> list[Array]:
        """For each of `CONSTRAINTS`, an amount that is positive where it is broken."""
        market, start, stop = self.market, self.start, self.start + self.run
        one = np.ones(len(start))
        linear = self.rate + self.recycling - self.slope * start
        opening = market.sold(start) - linear * start - self.slope * start**2 / 2
        serviceable = [opening, linear, self.slope / 2, -one, 0 * one]

        recycled = self.recycling * self.run
        after = self._running_total(recycled)
        z0, z1 = self.z0[self.plan], self.z1[self.plan]
        shared = [-z1 / 2, market.alpha0 * one, market.alpha1 * one]
        running = [self.recycling * start - (after - recycled), -z0 - self.recycling, *shared]
        resting = [-after, -z0, *shared]

        spans = np.concatenate([start, start, stop]), np.concatenate([stop, stop, self.end])
        lowest = market.lowest(*spans, np.hstack([serviceable, running, resting])).reshape(3, -1)
        worst = [self.needed - self.made, -lowest[0], -lowest[1:].min(axis=0)]
        return [self.overrun, *(np.maximum.reduceat(amount, self.firsts) for amount in worst)]

    def _running_total(self, by_cycle: Array) -> Array:
        """A cumulative sum within each plan, whose rounding does not depend on the other plans."""
        number = np.arange(len(self.plan)) - self.firsts[self.plan]
        table = np.zeros((self.count, number.max() + 1))
        table[self.plan, number] = by_cycle
        return np.asarray(table.cumsum(axis=1)[self.plan, number])

    def stocks(self, t: Array) -> tuple[Array, Array]:
        """The serviceable and the returned stock over time, when there is one plan."""
        elapsed = np.clip(t[:, None] - self.start, 0.0, self.run)
        made = ((self.rate + self.recycling) * elapsed + self.slope * elapsed**2 / 2).sum(axis=1)
        disposed = self.z0[0] * t + self.z1[0] * t**2 / 2
        recycled = (self.recycling * elapsed).sum(axis=1)
        return made - self.market.sold(t), self.market.returned(t) - disposed - recycled
