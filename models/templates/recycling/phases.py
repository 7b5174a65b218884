"""A floor under the cost of a plan's first or last cycles, over a box of their variables.

The switch, `m t_u`, ends the production phase and starts the recycling phase. Nothing else ties
the two: the serviceable stock is zero there, and production leaves the returned stock alone. So a
plan costs `fixed_cost` plus a cost for each phase, which depends only on the sides of the boxes
that `runs.py` describes. Disposal is linear, and is left to the recycling phase's linear program.

Every step is an identity or holds for all feasible plans, so no floor is above the cost of a
feasible plan in its box.
"""

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.models.templates.recycling.box_programs import BoxPrograms
from deap_fuzzy.models.templates.recycling.data import Recycling
from deap_fuzzy.models.templates.recycling.dynamics import Market
from deap_fuzzy.models.templates.recycling.enclosures import Enclosure
from deap_fuzzy.models.templates.recycling.runs import Runs

# The returned stock is checked at some times only, which can only let more plans through.
_RUN_CHECKS = 24  # spread over a phase's runs
_DISPOSAL_CHECKS = np.array([1e-4, 0.03, 0.1, 0.2, 0.35, 0.55])  # as shares of the horizon
_RUN_PIECES = 2  # in each of which wear and pollution are priced at the mean rate


def cheapest_unit_cost(data: Recycling) -> float:
    """A floor under the cost of one produced unit, at any allowed rate."""
    price, ranges = data.expected_prices, data.variables
    pairs = ((ranges.u0, ranges.u1), (ranges.v0, ranges.v1))
    fastest = max(1e-9, *(rate.max + slope.max * data.horizon for rate, slope in pairs))
    rates = np.append(0.0, np.geomspace(fastest * 1e-9, fastest, 200_000))
    # Each term is monotone, so between two rates it is at least its value at one of them.
    rising = (
        price["wear"] * rates**data.unit_cost.gamma1
        + price["pollution"] * rates**data.unit_cost.gamma2
    )
    return float(price["material"] + (rising[:-1] + price["labour"] / rates[1:]).min())


class Phases:
    """The costs of both phases of a file's plans."""

    def __init__(self, data: Recycling) -> None:
        self.data, self.market, self.price = data, Market(data), data.expected_prices
        self.unit_cost = cheapest_unit_cost(data)

    @property
    def fixed_cost(self) -> float:
        """All sales at the cheapest unit cost, and all returns collected and held to the end."""
        market, horizon = self.market, self.data.horizon
        return float(
            self.unit_cost * market.sold(horizon)
            + self.price["collection"] * market.returned(horizon)
            + self.price["holding_returned"] * market.returns_area()
        )

    def floors(self, recycles: bool, low: Array, high: Array) -> Array:
        """For each box, a floor under its phase's cost; infinite if it has no feasible plan."""
        kind = "recycling" if recycles else "production"
        runs = Runs(self.market, recycles, low, high)
        programs = BoxPrograms(self._overhead(runs, self.price[f"idle_{kind}"]))
        for shortfall in runs.shortfalls:
            programs.add_row(shortfall)
        if recycles:
            recycling = (runs.recycling * runs.busy).within(0.0, runs.demand.high)
            recycled = runs.span * recycling
            self._price_returns(programs, runs, recycled, recycling.error)
            self._limit_returns(programs, runs, recycled)
        return np.asarray(low[:, 0] * self.price[f"setup_{kind}"] + programs.floors())

    def _overhead(self, runs: Runs, idle_price: float) -> Enclosure:
        """Idle time, serviceable stock, and what production costs above the cheapest unit cost.

        None is negative. The cost of producing for a unit of time is convex in the rate, so by
        Jensen's inequality it is at least the cost at the mean rate, in each piece of a run.
        """
        price, unit = self.price, self.data.unit_cost
        rise, premiums = runs.slope * runs.length * runs.busy, []
        for piece in range(_RUN_PIECES):
            rate = (runs.rate + rise * ((piece + 0.5) / _RUN_PIECES)).within(0.0)
            premium = (
                price["labour"]
                + (price["material"] - self.unit_cost) * rate
                + price["wear"] * rate ** (1 + unit.gamma1)
                + price["pollution"] * rate ** (1 + unit.gamma2)
            )
            premiums.append(premium.within(0.0))
        running = runs.busy * (sum(premiums[1:], premiums[0]) * (1 / _RUN_PIECES))
        idle = idle_price * (1.0 - runs.busy)
        holding = price["holding_serviceable"] * runs.mean_stock
        return runs.total(runs.span * (running + idle + holding).within()).within()

    def _price_returns(
        self, programs: BoxPrograms, runs: Runs, recycled: Enclosure, unevenness: Array
    ) -> None:
        """What recycling and disposal add to the fixed cost, or save.

        A recycled unit replaces a produced one. It is not held from then on, nor is a unit that
        is disposed of. On average it is recycled half of the idle time before its cycle's middle.
        Within an averaged span of length S, the cycles' mean recycling rates are within
        `unevenness` of one value, which moves their first moment by at most `unevenness S²/4`.
        """
        price, horizon, ranges = self.price, self.data.horizon, self.data.variables
        holding = price["holding_returned"]
        when = runs.span_start + (runs.span - runs.length) * 0.5 + runs.length * runs.busy * 0.5
        change = recycled * (price["recycling"] - self.unit_cost - holding * (horizon - when))
        moved = runs.averaged * unevenness * runs.span.high**2 / 4
        programs.add_cost(runs.total(change - holding * moved))
        disposal_prices = [
            price["disposal"] * horizon - holding * horizon**2 / 2,
            price["disposal"] * horizon**2 / 2 - holding * horizon**3 / 6,
        ]
        programs.add_disposal(disposal_prices, [(z.min, z.max) for z in (ranges.z0, ranges.z1)])

    def _limit_returns(self, programs: BoxPrograms, runs: Runs, recycled: Enclosure) -> None:
        """Recycling and disposal never take more than has come back.

        `so_far` has been recycled when a cycle's run stops. It has also been by the end of an
        averaged span, since runs open their cycles. Recycling is never faster than p0, so by any
        time t before such a `stop`, at least `so_far - p0 (stop - t)` has been recycled.
        """
        market, horizon = self.market, self.data.horizon
        early = horizon * _DISPOSAL_CHECKS
        programs.add_row(runs.recycling * 0.0 - market.returned(early), disposed_by=early)
        programs.add_row(runs.total(recycled) - market.returned(horizon), np.array(horizon))

        so_far = runs.running_total(recycled)
        share = runs.busy * (1.0 - runs.averaged) + 1.0 * runs.averaged
        stop = (runs.span_start + runs.span * share).within(0.0, horizon)
        programs.add_row(so_far - self._returned(stop), disposed_by=stop.low)

        places = np.arange(_RUN_CHECKS) / _RUN_CHECKS * runs.spans
        boxes, spans = np.arange(len(places))[:, None], places.astype(np.intp)
        first, last = runs.span_start.low[boxes, spans], stop.low[boxes, spans]
        times = np.minimum(first + (places - spans) * (last - first), last)
        at_zero = (so_far - runs.recycling * stop).summed(lambda part: part[..., boxes, spans])
        programs.add_row(at_zero + runs.recycling * times - market.returned(times), times)

    def _returned(self, time: Enclosure) -> Enclosure:
        """All returns until a time: the tangent, within Taylor's remainder."""
        market = self.market
        middle, radius = (time.low + time.high) / 2, (time.high - time.low) / 2
        slope = (market.alpha0 + market.alpha1 * middle) * market.demand(middle)
        steepest_demand = abs(market.d1) * market.beta * np.exp(-market.beta * time.low)
        share = market.alpha0 + market.alpha1 * time.high
        remainder = (market.alpha1 * market.peak_demand + share * steepest_demand) * radius**2 / 2
        tangent = (time - middle) * slope + market.returned(middle)
        low, high = tangent.low - remainder, tangent.high + remainder
        return Enclosure(tangent.centre, tangent.slopes, tangent.error + remainder, low, high)
