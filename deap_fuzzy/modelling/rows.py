"""Linear constraints: as the user states them, and as crisp rows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.errors import InputError
from deap_fuzzy.modelling.base import Variables
from deap_fuzzy.modelling.margins import Margins
from deap_fuzzy.modelling.quantities import Quantities
from deap_fuzzy.numbers.points import between

METHODS = ("average", "ranking", "worst")
AVERAGE_WEIGHTS = (1.0, 4.0, 1.0)
LOW, LIKELY, HIGH = range(3)  # the rows of a cut


@dataclass(frozen=True, eq=False)
class Rows:
    """Crisp constraints `lower <= matrix @ x <= upper`. Rows from one constraint share its name."""

    names: tuple[str, ...]
    matrix: Any
    lower: Array
    upper: Array

    @classmethod
    def stacked(cls, blocks: Sequence["Rows"]) -> "Rows":
        """The rows of each block, one block after another."""
        return cls(
            tuple(name for block in blocks for name in block.names),
            sparse.vstack([block.matrix for block in blocks], format="csr"),
            np.concatenate([block.lower for block in blocks]),
            np.concatenate([block.upper for block in blocks]),
        )

    def take(self, rows: Array) -> "Rows":
        names = tuple(self.names[row] for row in rows)
        return Rows(names, self.matrix[rows], self.lower[rows], self.upper[rows])

    def activity(self, x: Array) -> Array:
        """Each row's left side, with a plan in each row of the result."""
        return np.asarray((self.matrix @ x.T).T)

    @cached_property
    def magnitudes(self) -> Any:
        return abs(self.matrix)

    @cached_property
    def largest(self) -> Array:
        """Each row's largest coefficient, or 1 for an empty row."""
        largest = np.zeros(len(self.names))
        entries = self.magnitudes.tocoo()
        np.maximum.at(largest, entries.row, entries.data)
        return np.where(largest > 0, largest, 1.0)

    def involve(self, chosen: Array) -> Array:
        """Whether each row has a term in any of the chosen variables."""
        return np.asarray(self.magnitudes @ chosen > 0)

    def in_units(self, units: Array) -> "Rows":
        """The same rows, for variables that are counted in these units."""
        return replace(self, matrix=sparse.csr_array(self.matrix @ sparse.diags_array(units)))


@dataclass(frozen=True, eq=False)
class Constraints:
    """Constraints whose numbers may be uncertain, each held as a trapezoid's four points.

    Entry `k` of the matrix is `coefficients[:, k]` at `(row[k], column[k])`. `lower` and `upper`
    have a column for each constraint, infinite where it has no such side. For a constraint with a
    parameter, or with a number that several terms share, `shared` lists all its uncertain numbers.
    """

    names: tuple[str, ...]
    row: Array
    column: Array
    coefficients: Array
    lower: Array
    upper: Array
    tolerance: Array  # how far a soft constraint may be broken
    methods: tuple[str | None, ...]  # None leaves the choice to the model
    shared: Quantities | None = None
    margins: Margins | None = None  # of constraints that are crisp already

    @classmethod
    def of(cls, rows: Rows, margins: Margins | None = None) -> "Constraints":
        """Crisp, hard constraints."""
        entries, count = rows.matrix.tocoo(), len(rows.names)
        data, lower, upper = (np.tile(a, (4, 1)) for a in (entries.data, rows.lower, rows.upper))
        return cls(
            rows.names,
            entries.row,
            entries.col,
            data,
            lower,
            upper,
            np.zeros(count),
            (None,) * count,
            margins=margins,
        )

    @cached_property
    def uncertain(self) -> Array:
        """Which constraints hold an uncertain number."""
        found = (self.lower[0] != self.lower[3]) | (self.upper[0] != self.upper[3])
        found[self.row[self.coefficients[0] != self.coefficients[3]]] = True
        return np.asarray(found)

    def quantities(self, variables: Variables) -> Quantities:
        """The uncertain numbers of every constraint."""
        sides = np.where(np.isfinite(self.upper), self.upper, self.lower)
        alone = Quantities.joined(
            [
                Quantities.coefficients(variables.names, self.coefficients, self.column, self.row),
                Quantities.constants("right side", sides, -1.0, len(variables)),
            ]
        )
        if self.shared is None:
            return alone
        unlisted = alone.where(~np.isin(alone.owner, self.shared.owner))
        return Quantities.joined([self.shared, unlisted])

    def likely(self, variables: Variables) -> Rows:
        """Every constraint, with its numbers at their likely values."""
        numbers = (cut(each, 1.0)[LIKELY] for each in (self.coefficients, self.lower, self.upper))
        return self.with_values(variables, *numbers)

    def with_values(
        self, variables: Variables, coefficients: Array, lower: Array, upper: Array
    ) -> Rows:
        """Every constraint, with these crisp values in place of its numbers."""
        shape = len(self.names), len(variables)
        matrix = sparse.csr_array((coefficients, (self.row, self.column)), shape)
        matrix.eliminate_zeros()
        return Rows(self.names, matrix, lower, upper)

    def term_cuts(self, variables: Variables, level: float, needed: Array) -> Array:
        """The coefficients that make each term least, likely and greatest."""
        cuts = cut(self.coefficients, level)
        either_sign = ((variables.lower < 0) & (variables.upper > 0))[self.column]
        no_worst_case = either_sign & (cuts[LOW] != cuts[HIGH]) & needed[self.row]
        if no_worst_case.any():
            entry = no_worst_case.argmax()
            raise InputError(
                f"constraint {self.names[self.row[entry]]!r}: the uncertain coefficient of "
                f"{variables.names[self.column[entry]]!r} has no worst case, because the variable "
                "can take either sign; use the method 'average' or split the variable"
            )
        return np.where((variables.upper <= 0)[self.column], cuts[::-1], cuts)

    def extreme(self, variables: Variables, level: float, favourable: bool) -> Rows:
        """The rows with every number at its most, or least, favourable value within its cut.

        An equality has no least favourable value, so it then keeps its most likely one.
        """
        terms = self.term_cuts(variables, level, np.ones(len(self.names), dtype=bool))
        lower, upper = cut(self.lower, level), cut(self.upper, level)
        # Small terms and a high limit favour an upper limit; the opposite favours a lower one.
        if favourable:
            terms_below, upper_limit = terms[LOW], upper[HIGH]
            terms_above, lower_limit = terms[HIGH], lower[LOW]
        else:
            equality = (self.lower == self.upper).all(axis=0)
            terms_below = np.where(equality[self.row], terms[LIKELY], terms[HIGH])
            upper_limit = np.where(equality, upper[LIKELY], upper[LOW])
            terms_above = np.where(equality[self.row], terms[LIKELY], terms[LOW])
            lower_limit = np.where(equality, lower[LIKELY], lower[HIGH])
        no_limit = np.full(len(self.names), np.inf)
        at_most = self.with_values(variables, terms_below, -no_limit, upper_limit)
        at_least = self.with_values(variables, terms_above, lower_limit, no_limit)
        both = Rows.stacked([at_most, at_least])
        return both.take(np.flatnonzero(np.isfinite(both.lower) | np.isfinite(both.upper)))


def cut(points: Array, level: float) -> Array:
    """The low end, the most likely value and the high end at a level."""
    likely = between(points[1], points[2], 0.5)
    return np.stack(
        [between(points[0], points[1], level), likely, between(points[3], points[2], level)]
    )
