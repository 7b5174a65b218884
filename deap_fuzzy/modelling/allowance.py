"""By how much a plan may break a linear row and still count as feasible."""

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.base import Tolerances
from deap_fuzzy.modelling.rows import Rows

# Floating-point error in a sum of exact terms and in its limit, as a share of the terms.
_FLOAT_ERROR = 4 * np.finfo(float).eps
_INTEGER_ROW_ERROR = Tolerances().integer_rows


class Allowance:
    """A tolerance is a share of the terms that can be slightly off.

    Those are a row's continuous terms. A whole number is exact, so M times a binary adds nothing
    but floating-point error. In a row with no continuous variable, the general integers take
    their place, and the binaries count only if there is nothing else.
    """

    def __init__(self, rows: Rows, integer: Array, binary: Array, units: Array) -> None:
        self._all_terms = rows.magnitudes
        self._is_continuous = rows.involve(~integer)
        exactness = integer.astype(int) + binary
        least_exact = np.where(self._is_continuous, 0, np.where(rows.involve(~binary), 1, 2))
        entries = rows.magnitudes.tocoo()
        counts = exactness[entries.col] == least_exact[entries.row]
        self._inexact_terms = sparse.csr_array(
            (entries.data * counts, (entries.row, entries.col)), entries.shape
        )
        # Where every term is near 0, one unit of a variable sets the scale.
        continuous_unit = rows.in_units(units * ~integer).largest
        self._least_size = np.minimum(
            np.where(self._is_continuous, continuous_unit, rows.largest), 1.0
        )

    def at(self, x: Array, tolerances: Tolerances) -> Array:
        """The allowed excess, with a row for each plan and a column for each row of the model."""
        amounts = np.abs(x).T
        inexact = np.maximum((self._inexact_terms @ amounts).T, self._least_size)
        share = np.where(self._is_continuous, tolerances.feasibility, tolerances.integer_rows)
        error = np.where(
            self._is_continuous, _FLOAT_ERROR, min(tolerances.integer_rows, _INTEGER_ROW_ERROR)
        )
        return np.asarray(np.maximum(share * inexact, error * (self._all_terms @ amounts).T))
