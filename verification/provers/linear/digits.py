"""Rows of integer variables whose coefficients have more digits than a solver can tell apart.

Given 100000003 x + 100000008 y <= 200000010, solvers return wrong optima and call them proven. So
such a row is written as in long addition: a row for each group of digits, linked by integer
carries. That admits exactly the same plans, and has small coefficients only.
"""

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.region import Region
from deap_fuzzy.modelling.rows import Rows
from deap_fuzzy.verification.provers.linear.scaling import have_near_ties, loosened

LONG = 1e5  # steps in a coefficient
_BASE = 1e3
_MOST_DIGITS = 13  # beyond these, a float does not show whether it is a whole number
_MOST_BITS = 43  # as many digits, in binary


def _steps(rows: Rows, of_integers: Array) -> Array:
    """Each row's largest common decimal step, or 0 if it has none or a continuous variable."""
    matrix, steps = rows.magnitudes, np.zeros(len(rows.names))
    counts = np.diff(matrix.indptr)
    waiting = np.flatnonzero((counts > 0) & of_integers)
    for digits in range(_MOST_DIGITS):
        if len(waiting) == 0:
            break
        part = matrix[waiting]
        starts, unit = part.indptr[:-1], 10 ** (np.floor(np.log10(rows.largest[waiting])) - digits)
        shifted = part.data / np.repeat(unit, counts[waiting])
        whole = np.rint(shifted)
        fits = np.logical_and.reduceat(np.abs(shifted - whole) <= 1e-15 * shifted, starts)
        steps[waiting[fits]] = (unit * np.gcd.reduceat(whole.astype(np.int64), starts))[fits]
        waiting = waiting[~fits]
    return steps


def separate_long(rows: Rows, region: Region) -> tuple[Rows, tuple[Rows, ...]]:
    """The short rows, and blocks of any others as whole numbers."""
    of_integers = ~rows.involve(~region.integer)
    steps = _steps(rows, of_integers)
    is_long = (steps > 0) & (rows.largest > LONG * steps)
    has_floor = ~rows.involve(np.isinf(region.least))
    is_endless = of_integers & (steps == 0) & has_floor & have_near_ties(rows, beyond_chance=True)
    blocks = []
    if is_long.any():
        blocks.append(_in_steps(rows.take(np.flatnonzero(is_long)), steps[is_long]))
    if is_endless.any():
        blocks.append(_cut_off(rows.take(np.flatnonzero(is_endless)), region.least))
    return rows.take(np.flatnonzero(~is_long & ~is_endless)) if blocks else rows, tuple(blocks)


def _in_steps(rows: Rows, steps: Array) -> Rows:
    """The same rows, counted in their own steps."""
    matrix = sparse.csr_array(sparse.diags_array(1 / steps) @ rows.matrix).rint()

    def floor(limits: Array) -> Array:
        rounding = 1e-12 * np.maximum(np.abs(limits), rows.largest) / steps
        return np.asarray(np.floor(limits / steps + np.minimum(rounding, 0.25)))

    return Rows(rows.names, matrix, -floor(-rows.lower), floor(rows.upper))


def _cut_off(rows: Rows, least: Array) -> Rows:
    """Rows such as 22/7 x <= 9, rounded in their last digit so that no plan is lost."""
    rows = _one_sided(loosened(rows))
    factors = np.exp2(_MOST_BITS - np.floor(np.log2(rows.largest)))
    matrix = sparse.csr_array(sparse.diags_array(factors) @ rows.matrix)
    whole = matrix.floor()
    rounding = (whole - matrix) @ np.where(np.isfinite(least), least, 0.0)
    return Rows(rows.names, whole, rows.lower, np.floor(rows.upper * factors + rounding))


def _one_sided(rows: Rows) -> Rows:
    """The same limits as equalities and "at most" rows only."""
    equal = rows.lower == rows.upper
    above = np.flatnonzero(np.isfinite(rows.upper))
    below = np.flatnonzero(np.isfinite(rows.lower) & ~equal)
    matrix = sparse.vstack([rows.matrix[above], -rows.matrix[below]], format="csr")
    limit = np.concatenate([rows.upper[above], -rows.lower[below]])
    return at_most(matrix, limit, equal[np.concatenate([above, below])])


def in_digits(rows: Rows, width: int) -> list[Rows]:
    """Rows of whole numbers as short ones, with the carries in new columns from `width` on."""
    rows = _one_sided(rows)
    matrix, limit, equal = rows.matrix, rows.upper, rows.lower == rows.upper
    matrix.resize((matrix.shape[0], width))

    blocks = []
    while len(limit):
        rest = at_most(matrix, limit, equal)
        long = rest.largest > _BASE
        blocks.append(rest.take(np.flatnonzero(~long)))
        matrix, limit, equal = matrix[np.flatnonzero(long)], limit[long], equal[long]
        high, high_limit = (matrix / _BASE).rint(), np.rint(limit / _BASE)
        carries = sparse.eye_array(len(limit))
        low = sparse.hstack([matrix - _BASE * high, -_BASE * carries], format="csr")
        blocks.append(at_most(low, limit - _BASE * high_limit, equal))
        matrix, limit = sparse.hstack([high, carries], format="csr"), high_limit
    return blocks


def at_most(matrix: sparse.csr_array, limit: Array, equal: Array | bool = False) -> Rows:
    """Unnamed rows that are at most their limit, or exactly that where `equal`."""
    matrix.eliminate_zeros()
    return Rows(("",) * len(limit), matrix, np.where(equal, limit, -np.inf), limit)
