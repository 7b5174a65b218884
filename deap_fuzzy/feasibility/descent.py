"""A mutation that follows downhill edges, pivoting at each bound as the simplex method does."""

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.feasibility.edges import Edges, in_units
from deap_fuzzy.modelling.region import Region


def descend(rng: Generator, plan: Array, cost: Array, region: Region, moves: int) -> Array:
    """The plans met on up to `moves` downhill edges: one partway along each, and its end."""
    edges = Edges(rng, region, plan)
    count = len(edges.columns)
    point = region.points(plan[None])[0, edges.coordinates]
    slopes = edges.directions[:, :count] @ cost[edges.columns]
    lengths = np.maximum(np.linalg.norm(edges.directions[:, :count], axis=1), 1e-12)
    flat = 1e-10 * np.abs(cost).max()
    spent = np.zeros(len(slopes), dtype=bool)
    met: list[Array] = []
    # Pivots that go nowhere are needed to leave a degenerate vertex, but must not go on for ever.
    for _ in range(2 * moves + len(edges.coordinates) - count):
        down, up = edges.leeway(point)
        is_open = np.where(slopes < 0, up[edges.owners], down[edges.owners]) > 0
        downhill = np.flatnonzero(is_open & ~spent & (np.abs(slopes) > flat))
        if len(downhill) == 0 or len(met) >= 2 * moves:
            break
        steepness = np.abs(slopes[downhill]) / lengths[downhill]
        edge = int(downhill[(steepness * rng.random(len(downhill))).argmax()])
        direction = edges.directions[edge] * -np.sign(slopes[edge])
        limits = edges.limits(down, up, direction)
        room = limits.min()
        if room > 0:
            unit = edges.units(direction)
            length = in_units(room if room < np.inf else edges.reach(direction), unit)
            if length > 0:
                met.append(point + in_units(length * rng.random(), unit) * direction)
                point = point + length * direction
                met.append(point)
            if length < room * (1 - 1e-9):
                spent[edge] = True
                continue
        blockers = np.flatnonzero(limits <= room)
        blocker = int(
            blockers[(np.abs(direction[blockers]) * rng.uniform(1, 2, len(blockers))).argmax()]
        )
        if abs(direction[blocker]) < 1e-7:  # dividing by it would ruin the other directions
            spent[edge] = True
        elif blocker != edges.owners[edge]:
            slopes[edge] /= edges.directions[edge, blocker]
            others, amounts = edges.pivot(edge, blocker)
            slopes[others] -= amounts * slopes[edge]
            lengths[edge] = max(np.linalg.norm(edges.directions[edge, :count]), 1e-12)
    plans = np.tile(plan, (len(met), 1))
    plans[:, edges.columns] = np.reshape(met, (len(met), len(point)))[:, :count]
    return region.tidy(plans)
