"""Feasible first plans. The solver that supplies some is given a region, which has no objective."""

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.feasibility.moves import along_edges
from deap_fuzzy.modelling.highs import highs_lp, new_highs
from deap_fuzzy.modelling.lifting import Lifting
from deap_fuzzy.modelling.region import Region

_FEASIBLE = 2  # in HiGHS's solution status
# Each solver plan costs a solve, so a few corners are found and then scattered along edges.
_SOLVER_PLANS = 6
_SCATTERING_MOVES = 6
_LARGE_MODEL = 5000  # variables, past which one solve is all that is worth its time
_PRICE_SIZES = (0.1, 1.0)  # none near 0, which would leave its variable anywhere
# The node limit ends a hard search at the same place on every machine; time is a last resort.
_OPTIONS = {
    "output_flag": False,
    "mip_max_improving_sols": 1,
    "mip_max_nodes": 20_000,
    "time_limit": 60.0,
    "primal_feasibility_tolerance": 1e-10,
}


def _solver_plans(rng: Generator, region: Region, count: int) -> Array:
    # Random prices give different corners; their signs keep the problem bounded.
    floored, capped = np.isfinite(region.least), np.isfinite(region.most)
    plans = []
    for _ in range(count):
        either = rng.choice([-1.0, 1.0], region.size)
        signs = np.where(floored & capped, either, 1.0 * floored - capped)
        highs = new_highs(_OPTIONS)
        highs.passModel(
            highs_lp(region.variables, region.rows, signs * rng.uniform(*_PRICE_SIZES, region.size))
        )
        highs.run()
        if highs.getInfo().primal_solution_status != _FEASIBLE:
            break
        plans.append(highs.getSolution().col_value)
    found = region.tidy(np.reshape(plans, (len(plans), region.size)))
    return np.asarray(found[region.feasible(found)])


def feasible_starts(rng: Generator, region: Region, count: int) -> Array:
    """`count` varied plans, all feasible unless no feasible plan can be found."""
    drawn = region.box_encoding.sample(rng, count)
    feasible = region.feasible(drawn)
    missing = int((~feasible).sum())
    if missing == 0:
        return drawn
    if region.margins is not None:
        lifting = Lifting(region)
        found = _scattered(rng, lifting.lifted(), lifting.extended(drawn[feasible]), missing)
    else:
        found = _scattered(rng, region, drawn[feasible], missing)
    if len(found):
        drawn[~feasible] = found[:, : region.size]
    return drawn


def _scattered(rng: Generator, region: Region, seeds: Array, missing: int) -> Array:
    """Feasible plans around the seeds and some of the solver's, or none if there are neither."""
    if len(seeds) < _SOLVER_PLANS:
        wanted = min(missing, _SOLVER_PLANS if region.size <= _LARGE_MODEL else 1)
        seeds = np.vstack([seeds, _solver_plans(rng, region, wanted)])
    if len(seeds) == 0:
        return seeds
    plans = seeds[np.arange(missing) % len(seeds)]
    for _ in range(_SCATTERING_MOVES):
        moved = along_edges(rng, plans, region)
        plans = np.where(region.feasible(moved)[:, None], moved, plans)
    return np.asarray(plans)
