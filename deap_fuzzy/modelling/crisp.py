"""Making uncertain constraints crisp: by an average, by ranking, or in the worst case."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.base import Variables
from deap_fuzzy.modelling.margins import Margins
from deap_fuzzy.modelling.quantities import Quantities
from deap_fuzzy.modelling.rows import HIGH, LIKELY, LOW, Constraints, Rows, cut

_CANCELLED = 1e-14  # a coefficient this small beside its terms is rounding error


class Treatment(NamedTuple):
    """How uncertain constraints are made crisp."""

    method: str
    weights: Sequence[float]
    level: float
    worst_level: float
    budget: float = math.inf


class Crisp(NamedTuple):
    """Rows, the constraint that each came from, and the room that each must leave to its limit."""

    rows: Rows
    source: Array
    margins: Margins | None = None


def crisp(constraints: Constraints, variables: Variables, treatment: Treatment) -> Crisp:
    """The crisp rows at a possibility level.

    `average` weighs the cut's low, likely and high values (Lai and Hwang). `ranking` asks
    for the constraint at each of the three (Tanaka), and `worst` at every value (Soyster).
    """
    methods = np.array([own or treatment.method for own in constraints.methods], dtype=str)
    ranking, worst = ((methods == name) & constraints.uncertain for name in ("ranking", "worst"))
    shares = np.divide(treatment.weights, sum(treatment.weights))
    level, tied = treatment.level, _tied(constraints, variables)
    lower, upper = cut(constraints.lower, level), cut(constraints.upper, level)
    averaged = constraints.with_values(
        variables,
        _average(cut(constraints.coefficients, level), shares),
        _average(lower, shares),
        _average(upper, shares),
    )
    parts = [(averaged, ~ranking & ~worst & ~tied)]
    if (ranked := ranking & ~tied).any():
        terms = constraints.term_cuts(variables, level, ranked)
        for at in (LOW, LIKELY, HIGH):
            parts.append(
                (constraints.with_values(variables, terms[at], lower[at], upper[at]), ranked)
            )
    if tied.any():
        *cuts, mean = _tied_rows(constraints, variables, level, shares)
        parts += [(mean, tied & ~ranking & ~worst), *((rows, tied & ranking) for rows in cuts)]
    blocks = [Crisp(rows.take(np.flatnonzero(used)), np.flatnonzero(used)) for rows, used in parts]
    if worst.any():
        blocks.append(
            protected(constraints, variables, worst, treatment.worst_level, treatment.budget)
        )
    source = np.concatenate([block.source for block in blocks])
    order = np.argsort(source, kind="stable")
    margins = constraints.margins
    if (last := blocks[-1].margins) is not None:
        margins = last.moved(np.argsort(order)[-last.count :], len(order))
    rows = Rows.stacked([block.rows for block in blocks]).take(order)
    return Crisp(rows, source[order], margins)


def _tied(constraints: Constraints, variables: Variables) -> Array:
    """The constraints in which the terms of one number do not all rise and fall with it."""
    tied = np.zeros(len(constraints.names), dtype=bool)
    if (shared := constraints.shared) is not None:
        on_both_sides = (shared.offset != 0) & (shared.term_counts > 1)
        tied[shared.owner[shared.can_cancel(variables) | on_both_sides]] = True
    return tied


def _tied_rows(
    constraints: Constraints, variables: Variables, level: float, shares: Array
) -> list[Rows]:
    """The rows with each number at its low, likely, high and average value."""
    quantities = constraints.quantities(variables)
    cuts = cut(quantities.corners, level)
    # Low is where a number's first term is least, so that -p times -x reads as p times x.
    matrix, direction = quantities.matrix.sorted_indices(), -quantities.offset
    has_terms = np.diff(matrix.indptr) > 0
    first = matrix.indptr[:-1][has_terms]
    never_positive = variables.upper[matrix.indices[first]] <= 0
    direction[has_terms] = np.where(never_positive, -matrix.data[first], matrix.data[first])
    cuts = np.where(direction < 0, cuts[::-1], cuts)
    likely = constraints.likely(variables)
    return [
        _shifted(likely, quantities, values - cuts[LIKELY])
        for values in (*cuts, _average(cuts, shares))
    ]


def protected(
    constraints: Constraints, variables: Variables, chosen: Array, level: float, budget: float
) -> Crisp:
    """A row for each side of the chosen constraints, which holds throughout their cuts.

    A number whose worst value is the same for every plan is put at that value. The others,
    and all that compete for a budget, make the row's margin.
    """
    likely, quantities = constraints.likely(variables), constraints.quantities(variables)
    count = len(constraints.names)
    # Each constraint is taken twice: for its upper limit, then for its lower one.
    no_limit = np.full(count, np.inf)
    rows = Rows.stacked([replace(likely, lower=-no_limit), replace(likely, upper=no_limit)])
    used = np.tile(chosen, 2) & (np.isfinite(rows.lower) | np.isfinite(rows.upper))
    both = Quantities.joined([quantities, replace(quantities, owner=quantities.owner + count)])
    down, up = quantities.reach(level)
    rise, fall = np.concatenate([up, down]), np.concatenate([down, up])

    moves = used[both.owner] & (rise + fall > 0) & (budget > 0)
    signs = both.signs(variables)
    all_fit = np.bincount(both.owner, moves, 2 * count) <= budget
    settled = moves & (signs != 0) & all_fit[both.owner]
    deviations = np.where(signs > 0, rise, -fall) * np.where(both.owner < count, 1.0, -1.0)
    rows = _shifted(rows, both, deviations * settled)

    kept, margins = np.flatnonzero(used), None
    if (varies := moves & ~settled).any():
        margins = Margins(both.where(varies), rise[varies], fall[varies], 2 * count, budget)
        margins = margins.moved(np.cumsum(used) - 1, len(kept))
    return Crisp(rows.take(kept), kept % count, margins)


def _shifted(rows: Rows, quantities: Quantities, deviations: Array) -> Rows:
    """The rows with each number moved from its likely value."""
    coefficients, constants = quantities.totals(deviations, len(rows.names))
    matrix = sparse.csr_array(rows.matrix + coefficients)
    matrix = sparse.csr_array(matrix.multiply(abs(matrix) > _CANCELLED * abs(coefficients)))
    matrix.eliminate_zeros()
    return Rows(rows.names, matrix, rows.lower - constants, rows.upper - constants)


def _average(cuts: Array, shares: Array) -> Array:
    # Deviations from the likely value, so that a crisp or symmetric number stays exact.
    low, likely, high = cuts
    with np.errstate(invalid="ignore"):
        shift = shares[LOW] * (low - likely) + shares[HIGH] * (high - likely)
    return np.asarray(np.where(low == high, likely, likely + shift))
