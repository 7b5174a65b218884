"""Solvers have absolute tolerances, so what they are given must be near 1 in size."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.rows import Rows

_MOST_STEPS = 1e7  # in a coefficient; a finer common step is lost in the solver's tolerance
_MOST_WHOLE_STEPS = 1e12
_NEAR_TIE = 1e-6  # of a row's largest coefficient
_ROUNDING = 1e-13


def _power_of_two(factor: Array | float) -> Array:
    return np.asarray(np.exp2(np.rint(np.log2(factor))))


def scaled_rows(rows: Rows, units: Array) -> Rows:
    """Each row for variables in these units, multiplied exactly so that it straddles 1."""
    rows = rows.in_units(units[: rows.matrix.shape[1]])
    entries = rows.magnitudes.tocoo()
    smallest = rows.largest.copy()
    np.minimum.at(smallest, entries.row, entries.data)
    factors = _power_of_two(1 / np.sqrt(rows.largest * np.maximum(smallest, 1e-14 * rows.largest)))
    matrix = sparse.csr_array(sparse.diags_array(factors) @ rows.matrix)
    return Rows(rows.names, matrix, rows.lower * factors, rows.upper * factors)


def have_near_ties(rows: Rows, beyond_chance: bool = False) -> Array:
    """Whether each row has tiny coefficients, or ones that nearly tie.

    Among n random coefficients, about n² in a million do; `beyond_chance` asks for ten times that.
    """
    entries = rows.magnitudes.tocoo()
    shares = entries.data / rows.largest[entries.row]
    order = np.lexsort((shares, entries.row))
    row, shares = entries.row[order], shares[order]
    # Each row rises from zero, so that a tiny coefficient is a small gap as well.
    starts = np.diff(row, prepend=-1) != 0
    gaps = np.where(starts, shares, np.diff(shares, prepend=0.0))
    small = (gaps < _NEAR_TIE) & (starts | (gaps > _ROUNDING))
    by_chance = _NEAR_TIE * np.bincount(row, minlength=len(rows.names)) ** 2
    count = np.bincount(row[small], minlength=len(rows.names))
    return np.asarray(count > (10 * by_chance if beyond_chance else 0))


def loosened(rows: Rows) -> Rows:
    """Rows that rounding error in their own numbers cannot make infeasible."""
    lower, upper = (
        _ROUNDING * np.maximum(abs(side), rows.largest) for side in (rows.lower, rows.upper)
    )
    return replace(rows, lower=rows.lower - lower, upper=rows.upper + upper)


def scale_for(coefficients: Array, resolution: float) -> float:
    """A factor that also makes a change of `resolution` large enough for a solver to see."""
    sizes = np.abs(coefficients[coefficients != 0])
    if len(sizes) == 0:
        return 1.0
    largest = sizes.max()
    balanced = 1 / math.sqrt(largest * max(sizes.min(), 1e-14 * largest))
    visible = min(1e-3 / resolution, 1e7 / largest) if resolution > 0 else 0.0
    return float(_power_of_two(max(balanced, visible)))


def common_step(coefficients: Array) -> float:
    """The largest number of which every coefficient is a whole multiple, or 0 if there is none."""
    sizes = np.unique(np.abs(coefficients[coefficients != 0]))
    if len(sizes) == 0:
        return 0.0
    lowest = math.floor(math.log10(sizes[0]))
    for power in range(-lowest - 1, 13 - math.ceil(math.log10(sizes[-1]))):
        shifted = sizes * 10.0**power
        if (np.abs(shifted - np.rint(shifted)) <= 1e-15 * shifted).all():
            step = float(np.gcd.reduce(np.rint(shifted).astype(np.int64))) / 10.0**power
            if sizes[-1] / step <= (_MOST_WHOLE_STEPS if step >= 0.01 else _MOST_STEPS):
                return step
            break
    denominator = 1  # thirds and the like
    for ratio in (sizes / sizes[-1]).tolist():
        fraction = Fraction(ratio).limit_denominator(10_000)
        denominator = math.lcm(denominator, fraction.denominator)
        if abs(fraction - ratio) > 2e-12 * ratio or denominator > 100_000:
            return 0.0
    return float(sizes[-1] / denominator)
