"""A linear model that no recycling plan can beat, so its optimum is a lower bound on the cost."""

import math

import numpy as np

from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.modelling.problem import LinearProblem
from deap_fuzzy.models.templates.recycling.data import Recycling
from deap_fuzzy.models.templates.recycling.dynamics import Market

STEPS = 300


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


def relaxation(data: Recycling) -> LinearModel:
    """Production and recycling at any rate in each short step, with the fewest set-ups.

    Every real plan maps to a plan of this model that costs no more: its flows are summed over
    each step, idle time is free, and stock is charged at the least it can be within the step.
    """
    market, price, ranges = Market(data), data.expected_prices, data.variables
    times = np.linspace(0.0, data.horizon, STEPS + 1)
    length, unit_cost = data.horizon / STEPS, cheapest_unit_cost(data)
    sales, returns = np.diff(market.sold(times)).tolist(), np.diff(market.returned(times)).tolist()
    recycling_starts = math.ceil(ranges.m.min) * ranges.t_u.min

    problem = LinearProblem("recycling relaxation")
    z0, z1 = (
        problem.add_variable(n, r.min, r.max) for n, r in (("z0", ranges.z0), ("z1", ranges.z1))
    )
    cost = price["disposal"] * (data.horizon * z0 + data.horizon**2 / 2 * z1)
    serviceable = returned = 0.0 * z0
    for step, (start, end) in enumerate(zip(times[:-1].tolist(), times[1:].tolist(), strict=True)):
        most_recycled = ranges.p0.max * min(length, max(0.0, end - recycling_starts))
        recycled = problem.add_variable(f"recycled_{step}", max=most_recycled)
        made, goods, waiting, goods_floor, waiting_floor = (
            problem.add_variable(f"{name}_{step}")
            for name in ("made", "goods", "waiting", "goods_floor", "waiting_floor")
        )
        disposed = length * z0 + (end**2 - start**2) / 2 * z1
        problem.add(goods == serviceable + made + recycled - sales[step])
        problem.add(waiting == returned + returns[step] - recycled - disposed)
        problem.add(goods_floor >= serviceable - sales[step])
        problem.add(waiting_floor >= waiting - returns[step])
        holding = (
            price["holding_serviceable"] * goods_floor + price["holding_returned"] * waiting_floor
        )
        cost = cost + unit_cost * made + price["recycling"] * recycled + length * holding
        serviceable, returned = goods, waiting
    problem.add(serviceable == 0)
    setups = (
        math.ceil(ranges.m.min) * price["setup_production"]
        + math.ceil(ranges.n.min) * price["setup_recycling"]
    )
    problem.minimize(cost + setups + price["collection"] * sum(returns), "cost")
    return problem.build()
