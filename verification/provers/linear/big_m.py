"""Rows such as `flow <= M * open`, in which a solver's small error in `open` lets much through.

Two things keep a proof true. M is cut down to what the other rows and a known plan leave for the
row to switch off. And the solver's continuous values are found again with its integers fixed.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.rows import Rows
from deap_fuzzy.verification.provers.linear.program import Program
from deap_fuzzy.verification.provers.linear.scaling import scaled_rows

# Times a row's smallest continuous coefficient. Below this, an error of 1e-9 in an integer and the
# row's own tolerance stay well inside the tolerance of a verdict.
_BIG = 1e3
_SAFETY = 2.0  # an implied bound has rounding error, so M keeps this much more than it needs


def have_big_m(rows: Rows, integer: Array) -> Array:
    """Whether each row has an integer whose coefficient dwarfs a continuous variable's."""
    entries = rows.magnitudes.tocoo()
    is_integer = integer[entries.col]
    largest_integer = np.zeros(len(rows.names))
    np.maximum.at(largest_integer, entries.row[is_integer], entries.data[is_integer])
    smallest_continuous = np.full(len(rows.names), np.inf)
    np.minimum.at(smallest_continuous, entries.row[~is_integer], entries.data[~is_integer])
    return np.asarray(largest_integer > _BIG * smallest_continuous)


def rounding_error(rows: Rows, integer: Array) -> float:
    """How far a continuous variable can be off, because a limit such as M - 0.9 is rounded."""
    rows = rows.take(np.flatnonzero(have_big_m(rows, integer)))
    limits = np.abs(np.nan_to_num([rows.lower, rows.upper], posinf=0.0, neginf=0.0)).max(axis=0)
    continuous_size = rows.in_units((~integer).astype(float)).largest
    return float((np.spacing(limits) / continuous_size).max(initial=0.0))


def with_least_m(rows: Rows, binary: Array, least: Array, most: Array) -> Rows:
    """Rows that admit the same plans within these bounds, with smaller binary coefficients.

    This is Savelsbergh's coefficient tightening (1994): no binary needs a coefficient larger than
    the amount by which the row can be broken at all. Only one-sided rows are changed.
    """
    at_most, at_least = np.isinf(rows.lower), np.isinf(rows.upper)
    sign = np.where(at_least, -1.0, 1.0)
    entries, count = rows.matrix.tocoo(), len(rows.names)
    row, column = entries.row, entries.col
    values, limit = entries.data * sign[row], np.where(at_least, -rows.lower, rows.upper)

    # Each M leaves the limit first, or it would drown the other terms in rounding error.
    is_switch = binary[column]
    room = limit - np.bincount(row, np.maximum(values, 0.0) * is_switch, count)
    greatest_terms = values * np.where(values > 0, most[column], least[column])
    worst_excess = np.bincount(row, np.where(is_switch, 0.0, greatest_terms), count) - room
    usable = (at_most ^ at_least) & np.isfinite(worst_excess)
    smallest = np.full(count, np.inf)
    np.minimum.at(smallest, row, np.abs(values))
    enough = np.exp2(np.ceil(np.log2(_SAFETY * np.maximum(worst_excess, smallest))))

    shrinks = is_switch & usable[row] & (np.abs(values) > enough[row])
    values = np.where(shrinks, np.copysign(enough[row], values), values)
    changed = np.bincount(row, shrinks, count) > 0
    limit = sign * (room + np.bincount(row, np.maximum(values, 0.0) * is_switch, count))
    return Rows(
        rows.names,
        sparse.csr_array((values * sign[row], (row, column)), entries.shape),
        np.where(changed & at_least, limit, rows.lower),
        np.where(changed & at_most, limit, rows.upper),
    )


def with_integers_fixed(program: Program, x: Array) -> Program:
    """The linear program that is left once each integer has its value in `x`, made whole."""
    whole = np.where(program.integer, np.rint(x), 0.0)
    blocks = []
    for rows in program.rows:
        width = rows.matrix.shape[1]
        is_free = ~program.integer[:width]
        fixed_part = rows.matrix @ whole[:width]
        matrix = sparse.csr_array(rows.matrix @ sparse.diags_array(is_free.astype(float)))
        matrix.eliminate_zeros()
        rest = Rows(rows.names, matrix, rows.lower - fixed_part, rows.upper - fixed_part)
        blocks.append(scaled_rows(rest.take(np.flatnonzero(rows.involve(is_free))), np.ones(width)))
    return replace(
        program,
        lower=np.where(program.integer, whole, program.lower),
        upper=np.where(program.integer, whole, program.upper),
        integer=np.zeros_like(program.integer),
        rows=tuple(blocks),
        long_rows=(),
    )
