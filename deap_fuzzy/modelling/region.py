"""The feasible set of a linear model."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.encodings import PlanEncoding
from deap_fuzzy.modelling.allowance import Allowance
from deap_fuzzy.modelling.base import SEARCH_TOLERANCES, Tolerances, Variables, units_within
from deap_fuzzy.modelling.margins import Margins
from deap_fuzzy.modelling.propagation import implied_bounds
from deap_fuzzy.modelling.rows import Rows

_BOUND_NOISE = 1e-12  # relative; a value this near to a bound has missed it only by rounding
# A variable with no bound is drawn from this many times the model's largest bound or limit,
# taken to be at least `_LEAST_SCALE`, so that an integer has several values to take.
_SCALE_MARGIN = 2
_LEAST_SCALE = 5.0


class Region:
    """Variables and rows, without objectives.

    A *point* is a plan followed by its row activities, so that a row's limits and a variable's
    bounds are the same kind of thing: `lower <= point <= upper`.

    A row that has a margin must leave that much room to its one limit. The rows alone then
    enclose the region; `near` and `Lifting` give linear forms that are closer or exact.
    """

    margins: Margins | None = None

    def __init__(self, variables: Variables, rows: Rows, margins: Margins | None = None) -> None:
        self.variables, self.rows, self.margins = variables, rows, margins
        self.size = len(variables)
        self.integer = variables.integer
        self.least, self.most = variables.whole_bounds()
        self.lower = np.concatenate([self.least, rows.lower])
        self.upper = np.concatenate([self.most, rows.upper])

    @cached_property
    def by_column(self) -> Any:
        return self.rows.matrix.tocsc()

    @property
    def has_equalities(self) -> bool:
        return bool((self.rows.lower == self.rows.upper).any())

    def points(self, x: Array) -> Array:
        return np.hstack([x, self.rows.activity(x)])

    @cached_property
    def units(self) -> Array:
        return units_within(*self.implied_bounds, self.integer)

    @cached_property
    def _allowance(self) -> Allowance:
        rows = self.rows
        if self.margins is not None:
            rows = replace(rows, matrix=sparse.csr_array(rows.magnitudes + self.margins.magnitudes))
        return Allowance(rows, self.integer, self.binary, self.units)

    @cached_property
    def binary(self) -> Array:
        return np.asarray(self.integer & (self.least >= 0) & (self.most <= 1))

    def excess(self, x: Array, tolerances: Tolerances) -> Array:
        """How far each plan breaks each row, or 0 if that is within the tolerances."""
        rows = self.rows
        activity = rows.activity(x)
        excess = np.maximum(rows.lower - activity, activity - rows.upper)
        if self.margins is not None:
            excess += self.margins.at(x)
        if not (excess > 0).any():
            return np.zeros(excess.shape)
        return np.where(excess > self._allowance.at(x, tolerances), excess, 0.0)

    def near(self, plan: Array) -> "Region":
        """The region with each margin made linear, by taking the worst case of this plan."""
        if self.margins is None:
            return self
        rows, (coefficients, constants) = self.rows, self.margins.tangents(plan)
        side = np.where(np.isfinite(rows.upper), 1.0, -1.0)
        matrix = sparse.csr_array(rows.matrix + sparse.diags_array(side) @ coefficients)
        matrix.eliminate_zeros()
        shift = side * constants
        return Region(
            self.variables, Rows(rows.names, matrix, rows.lower - shift, rows.upper - shift)
        )

    def feasible(self, x: Array) -> Array:
        """Which of these plans, all within the bounds and whole where needed, meet every row."""
        return np.asarray(~self.excess(x, SEARCH_TOLERANCES).any(axis=1))

    def tidy(self, x: Array) -> Array:
        """Plans within the bounds, whole where needed, and on a bound if next to it."""
        x = self.variables.encoding.repair(x)
        for bound in (self.least, self.most):
            x = np.where(np.abs(x - bound) <= _BOUND_NOISE * (self.units + np.abs(x)), bound, x)
        return np.asarray(x + 0.0)

    @cached_property
    def implied_bounds(self) -> tuple[Array, Array]:
        return implied_bounds([self.rows], self.least, self.most)

    @cached_property
    def box(self) -> tuple[Array, Array]:
        """Finite bounds to draw from: those that the rows imply, or else the model's scale."""
        least, most = self.implied_bounds
        least = np.where(np.isfinite(self.least), self.least, np.minimum(least, self.most))
        most = np.where(np.isfinite(self.most), self.most, np.maximum(most, self.least))
        rows = self.rows
        limits = [least, most, rows.lower / rows.largest, rows.upper / rows.largest]
        sizes = np.abs(np.concatenate(limits))
        scale = _SCALE_MARGIN * sizes[np.isfinite(sizes)].max(initial=_LEAST_SCALE)
        least = np.where(np.isinf(least), -scale, least)
        most = np.where(np.isinf(most), scale, most)
        least = np.where(self.integer, np.floor(least), least)
        return least, np.maximum(least, np.where(self.integer, np.ceil(most), most))

    @cached_property
    def box_encoding(self) -> PlanEncoding:
        """The encoding of the variables, with the box as their bounds."""
        low, up = self.box
        return PlanEncoding(self.variables.names, low, up, self.integer)

    @cached_property
    def span(self) -> Array:
        return np.asarray(self.box[1] - self.box[0])
