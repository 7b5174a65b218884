"""Why a model has no optimum: constraints that conflict, or a variable that runs away."""

from dataclasses import replace

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.rows import Rows
from deap_fuzzy.verification.solving.digits import separate_long
from deap_fuzzy.verification.solving.key_space import KeySpace
from deap_fuzzy.verification.solving.scaling import scale_for, scaled_rows
from deap_fuzzy.verification.solving.solver import Program


def is_infeasible(space: KeySpace, rows: Rows | None = None, presolve: bool = True) -> bool:
    """Whether it is proven that no plan meets these rows and the bounds."""
    region = space.model.region
    short, long = separate_long(rows or region.rows, region)
    bounds = region.least / region.units, region.most / region.units
    scaled = scaled_rows(short, region.units)
    program = Program(np.zeros(region.size), *bounds, region.integer, (scaled,), long)
    return space.solver.solve(program, 1e-9, presolve).status == "infeasible"


def conflict(space: KeySpace) -> tuple[str, ...]:
    """Constraints that cannot all hold within the bounds; each is needed, unless time ran out.

    Blocks of halving size are dropped whenever the rest still conflict.
    """
    rows = space.model.rows
    names = np.array(rows.names, dtype=object)
    kept = list(dict.fromkeys(rows.names))
    block = max(1, len(kept) // 2)
    while True:
        start = 0
        while start < len(kept) and not space.solver.spent:
            rest = kept[:start] + kept[start + block :]
            chosen = set(rest)
            if is_infeasible(space, rows.take(np.flatnonzero([name in chosen for name in names]))):
                kept = rest
            else:
                start += block
        if block == 1:
            return tuple(kept)
        block //= 2


def _cone(rows: Rows) -> Rows:
    return replace(rows, lower=_homogeneous(rows.lower), upper=_homogeneous(rows.upper))


def _homogeneous(limits: Array) -> Array:
    return np.where(np.isfinite(limits), 0.0, limits)


def runaway(space: KeySpace, key: int) -> str | None:
    """A variable along which a key of a feasible model improves without end, if there is one."""
    linear, variables = space.linear, space.model.variables
    lower, upper = (np.clip(_homogeneous(end), -1, 1) for end in (linear.lower, linear.upper))
    cost = space.in_units[key] * scale_for(space.in_units[key], 0.0)
    rows = (_cone(scaled_rows(space.model.rows, linear.units)), _cone(space.links))
    answer = space.solver.solve(Program(cost, lower, upper, np.zeros(len(cost), dtype=bool), rows))
    if answer.status != "optimal" or answer.x is None:
        return None
    gains = cost * answer.x
    if gains.sum() >= -1e-9 * np.abs(gains).sum() - 1e-12:
        return None
    return variables.names[int(gains[: len(variables)].argmin())]
