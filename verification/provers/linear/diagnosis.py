"""Why a model has no optimum: constraints that conflict, or a variable that nothing limits."""

from dataclasses import replace

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.region import Region
from deap_fuzzy.modelling.rows import Rows
from deap_fuzzy.verification.provers.linear.digits import separate_long
from deap_fuzzy.verification.provers.linear.formulation import Formulation
from deap_fuzzy.verification.provers.linear.program import Program
from deap_fuzzy.verification.provers.linear.scaling import scale_for, scaled_rows
from deap_fuzzy.verification.provers.linear.solver import Solver


def is_infeasible(
    solver: Solver, region: Region, rows: Rows | None = None, presolve: bool = True
) -> bool:
    """Whether it is proven that no plan meets these rows and the bounds."""
    short, long = separate_long(rows or region.rows, region)
    bounds = region.least / region.units, region.most / region.units
    scaled = scaled_rows(short, region.units)
    program = Program(np.zeros(region.size), *bounds, region.integer, (scaled,), long)
    return solver.solve(program, 1e-9, presolve).status == "infeasible"


def conflict(solver: Solver, region: Region) -> tuple[str, ...]:
    """Constraints that cannot all hold within the bounds; each is needed, unless time ran out.

    Blocks of halving size are dropped whenever the rest still conflict.
    """
    rows = region.rows
    names = np.array(rows.names, dtype=object)
    kept = [name for name in dict.fromkeys(rows.names) if name]  # the others define extra variables
    block = max(1, len(kept) // 2)
    while True:
        start = 0
        while start < len(kept) and not solver.budget.spent:
            rest = kept[:start] + kept[start + block :]
            chosen = {*rest, ""}
            if is_infeasible(
                solver, region, rows.take(np.flatnonzero([name in chosen for name in names]))
            ):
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


def unbounded_variable(solver: Solver, formulation: Formulation, key: int) -> str | None:
    """A variable along which a key of a feasible model improves without end, if there is one."""
    linear, variables = formulation.keys, formulation.model.variables
    lower, upper = (np.clip(_homogeneous(end), -1, 1) for end in (linear.lower, linear.upper))
    cost = linear.in_units[key] * scale_for(linear.in_units[key], 0.0)
    rows = (_cone(scaled_rows(formulation.model.rows, linear.units)), _cone(formulation.links))
    answer = solver.solve(Program(cost, lower, upper, np.zeros(len(cost), dtype=bool), rows))
    if answer.status != "optimal" or answer.x is None:
        return None
    gains = cost * answer.x
    if gains.sum() >= -1e-9 * np.abs(gains).sum() - 1e-12:
        return None
    return variables.names[int(gains[: len(variables)].argmin())]
