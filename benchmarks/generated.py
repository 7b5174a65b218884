"""Seeded data for the two linear templates, at any size."""

from typing import Any

import numpy as np
from numpy.random import Generator

Data = dict[str, Any]


def _triangle(rng: Generator, low: float, high: float) -> list[float]:
    likely = rng.uniform(low, high)
    shares = rng.uniform(0.85, 0.95), 1.0, rng.uniform(1.05, 1.2)
    return [float(f"{likely * share:.3g}") for share in shares]


def aggregate_plan(products: int, periods: int, seed: int = 0) -> Data:
    """Capacities are near the mean demand, so that stock and subcontracting both matter."""
    rng = np.random.default_rng(seed)

    def product() -> Data:
        return {
            "demand": [_triangle(rng, 500, 3000) for _ in range(periods)],
            "regular_cost": _triangle(rng, 16, 24),
            "overtime_cost": _triangle(rng, 30, 44),
            "subcontract_cost": _triangle(rng, 26, 38),
            "inventory_cost": _triangle(rng, 1, 4),
            "backorder_cost": _triangle(rng, 35, 50),
            "labour_hours": round(rng.uniform(0.03, 0.06), 3),
            "machine_hours": _triangle(rng, 0.07, 0.11),
            "warehouse_space": round(rng.uniform(1, 2), 1),
            "initial_inventory": int(rng.integers(0, 400)),
            "final_inventory": int(rng.integers(0, 200)),
        }

    def period() -> Data:
        return {
            "labour_hours": _triangle(rng, 60 * products, 100 * products),
            "machine_hours": _triangle(rng, 120 * products, 200 * products),
            "warehouse_space": 600 * products,
        }

    return {
        "model": "aggregate-plan",
        "level": 0.5,
        "escalation": 0.01,
        "labour": {"initial": 80 * products, "hire_cost": [20, 22, 25], "layoff_cost": [6, 8, 10]},
        "periods": [period() for _ in range(periods)],
        "products": {f"p{number}": product() for number in range(products)},
    }


def supply_chain(farms: int, plants: int, customers: int, seed: int = 0) -> Data:
    """Supply and capacity are each about a third above demand."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(20, 90, customers).tolist()

    def share(sites: int) -> int:
        return int(sum(demand) / sites * rng.uniform(1.1, 1.6))

    def routes(count: int) -> Data:
        cost, loss = rng.integers(4, 17, count), rng.integers(1, 16, count)
        return {"cost": cost.tolist(), "loss": loss.tolist()}

    stock = {"stock_cost": 10, "stock_loss": 10}
    return {
        "model": "supply-chain",
        "farms": {f"f{n}": {"supply": share(farms)} | routes(plants) for n in range(farms)},
        "plants": {
            f"p{n}": {"capacity": share(plants)} | stock | routes(customers) for n in range(plants)
        },
        "customers": {f"c{n}": {"demand": amount} for n, amount in enumerate(demand)},
    }
