"""Linear constraints: as the user states them, and made crisp."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.errors import InputError
from deap_fuzzy.modelling.base import Variables
from deap_fuzzy.numbers.points import between

METHODS = ("average", "ranking")
AVERAGE_WEIGHTS = (1.0, 4.0, 1.0)
_LOW, _LIKELY, _HIGH = range(3)  # the rows of a cut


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
    have a column for each constraint, infinite where it has no such side.
    """

    names: tuple[str, ...]
    row: Array
    column: Array
    coefficients: Array
    lower: Array
    upper: Array
    tolerance: Array  # how far a soft constraint may be broken
    methods: tuple[str | None, ...]  # None leaves the choice to the model

    @classmethod
    def of(cls, rows: Rows) -> "Constraints":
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
        )

    @cached_property
    def uncertain(self) -> Array:
        """Which constraints hold an uncertain number."""
        found = (self.lower[0] != self.lower[3]) | (self.upper[0] != self.upper[3])
        found[self.row[self.coefficients[0] != self.coefficients[3]]] = True
        return np.asarray(found)

    def _rows(self, variables: Variables, coefficients: Array, lower: Array, upper: Array) -> Rows:
        """Every constraint, with these crisp values in place of its numbers."""
        shape = len(self.names), len(variables)
        matrix = sparse.csr_array((coefficients, (self.row, self.column)), shape)
        matrix.eliminate_zeros()
        return Rows(self.names, matrix, lower, upper)

    def _term_cuts(self, variables: Variables, level: float, needed: Array) -> Array:
        """The coefficients that make each term least, likely and greatest."""
        cuts = _cut(self.coefficients, level)
        either_sign = ((variables.lower < 0) & (variables.upper > 0))[self.column]
        no_worst_case = either_sign & (cuts[_LOW] != cuts[_HIGH]) & needed[self.row]
        if no_worst_case.any():
            entry = no_worst_case.argmax()
            raise InputError(
                f"constraint {self.names[self.row[entry]]!r}: the uncertain coefficient of "
                f"{variables.names[self.column[entry]]!r} has no worst case, because the variable "
                "can take either sign; use the method 'average' or split the variable"
            )
        return np.where((variables.upper <= 0)[self.column], cuts[::-1], cuts)

    def crisp(
        self, variables: Variables, level: float, method: str, weights: Sequence[float]
    ) -> tuple[Rows, Array]:
        """The crisp rows at a possibility level, and the constraint that each came from.

        `average` weighs the cut's low, likely and high values (Lai and Hwang). `ranking` asks
        for the constraint at each of the three (Tanaka).
        """
        ranking = np.array([(own or method) == "ranking" for own in self.methods], dtype=bool)
        ranking &= self.uncertain
        shares = np.divide(weights, sum(weights))
        lower, upper = _cut(self.lower, level), _cut(self.upper, level)
        averaged = self._rows(
            variables,
            _average(_cut(self.coefficients, level), shares),
            _average(lower, shares),
            _average(upper, shares),
        )
        sources = [np.flatnonzero(~ranking)]
        blocks = [averaged.take(sources[0])]
        if ranking.any():
            terms, ranked = self._term_cuts(variables, level, ranking), np.flatnonzero(ranking)
            for at in (_LOW, _LIKELY, _HIGH):
                sources.append(ranked)
                blocks.append(self._rows(variables, terms[at], lower[at], upper[at]).take(ranked))
        source = np.concatenate(sources)
        order = np.argsort(source, kind="stable")
        return Rows.stacked(blocks).take(order), source[order]

    def extreme(self, variables: Variables, level: float, favourable: bool) -> Rows:
        """The rows with every number at its most, or least, favourable value within its cut.

        An equality has no least favourable value, so it then keeps its most likely one.
        """
        terms = self._term_cuts(variables, level, np.ones(len(self.names), dtype=bool))
        lower, upper = _cut(self.lower, level), _cut(self.upper, level)
        # Small terms and a high limit favour an upper limit; the opposite favours a lower one.
        if favourable:
            terms_below, upper_limit = terms[_LOW], upper[_HIGH]
            terms_above, lower_limit = terms[_HIGH], lower[_LOW]
        else:
            equality = (self.lower == self.upper).all(axis=0)
            terms_below = np.where(equality[self.row], terms[_LIKELY], terms[_HIGH])
            upper_limit = np.where(equality, upper[_LIKELY], upper[_LOW])
            terms_above = np.where(equality[self.row], terms[_LIKELY], terms[_LOW])
            lower_limit = np.where(equality, lower[_LIKELY], lower[_HIGH])
        no_limit = np.full(len(self.names), np.inf)
        at_most = self._rows(variables, terms_below, -no_limit, upper_limit)
        at_least = self._rows(variables, terms_above, lower_limit, no_limit)
        both = Rows.stacked([at_most, at_least])
        return both.take(np.flatnonzero(np.isfinite(both.lower) | np.isfinite(both.upper)))


def _cut(points: Array, level: float) -> Array:
    """The low end, the most likely value and the high end at a level."""
    likely = between(points[1], points[2], 0.5)
    return np.stack(
        [between(points[0], points[1], level), likely, between(points[3], points[2], level)]
    )


def _average(cuts: Array, shares: Array) -> Array:
    # Deviations from the likely value, so that a crisp or symmetric number stays exact.
    low, likely, high = cuts
    with np.errstate(invalid="ignore"):
        shift = shares[_LOW] * (low - likely) + shares[_HIGH] * (high - likely)
    return np.asarray(np.where(low == high, likely, likely + shift))
