"""Rows of integer variables whose coefficients have more digits than a solver can tell apart.

Given 100000003 x + 100000008 y <= 200000010, solvers return wrong optima and call them proven. So
such a row is written as in long addition: a row for each group of digits, linked by integer
carries. That admits exactly the same plans, and has small coefficients only.
"""

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.rows import Rows

LONG = 1e5  # steps in a coefficient
_BASE = 1e3
_MOST_DIGITS = 13  # beyond these, a float does not show whether it is a whole number


def _steps(rows: Rows, integer: Array) -> Array:
    """Each row's largest common decimal step, or 0 if it has none or a continuous variable."""
    matrix, steps = rows.magnitudes, np.zeros(len(rows.names))
    counts = np.diff(matrix.indptr)
    waiting = np.flatnonzero((counts > 0) & (matrix @ ~integer[: matrix.shape[1]] == 0))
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


def separate_long(rows: Rows, integer: Array) -> tuple[Rows, tuple[Rows, ...]]:
    """The short rows, and a block of any others, counted in their own steps."""
    steps = _steps(rows, integer)
    is_long = (steps > 0) & (rows.largest > LONG * steps)
    if not is_long.any():
        return rows, ()
    long, steps = rows.take(np.flatnonzero(is_long)), steps[is_long]
    matrix = sparse.csr_array(sparse.diags_array(1 / steps) @ long.matrix).rint()

    def floor(limits: Array) -> Array:
        rounding = 1e-12 * np.maximum(np.abs(limits), long.largest) / steps
        return np.asarray(np.floor(limits / steps + np.minimum(rounding, 0.25)))

    whole = Rows(long.names, matrix, -floor(-long.lower), floor(long.upper))
    return rows.take(np.flatnonzero(~is_long)), (whole,)


def in_digits(rows: Rows, width: int) -> list[Rows]:
    """Rows of whole numbers as short ones, with the carries in new columns from `width` on."""
    equal = rows.lower == rows.upper
    above = np.flatnonzero(np.isfinite(rows.upper))
    below = np.flatnonzero(np.isfinite(rows.lower) & ~equal)
    matrix = sparse.vstack([rows.matrix[above], -rows.matrix[below]], format="csr")
    matrix.resize((matrix.shape[0], width))
    limit = np.concatenate([rows.upper[above], -rows.lower[below]])
    equal = equal[np.concatenate([above, below])]

    blocks = []
    while len(limit):
        rest = _at_most(matrix, limit, equal)
        long = rest.largest > _BASE
        blocks.append(rest.take(np.flatnonzero(~long)))
        matrix, limit, equal = matrix[np.flatnonzero(long)], limit[long], equal[long]
        high, high_limit = (matrix / _BASE).rint(), np.rint(limit / _BASE)
        carries = sparse.eye_array(len(limit))
        low = sparse.hstack([matrix - _BASE * high, -_BASE * carries], format="csr")
        blocks.append(_at_most(low, limit - _BASE * high_limit, equal))
        matrix, limit = sparse.hstack([high, carries], format="csr"), high_limit
    return blocks


def _at_most(matrix: sparse.csr_array, limit: Array, equal: Array) -> Rows:
    matrix.eliminate_zeros()
    return Rows(("",) * len(limit), matrix, np.where(equal, limit, -np.inf), limit)
