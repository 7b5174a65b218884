"""Linear constraints: as the user states them, and made crisp."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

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
_LOW, _LIKELY, _HIGH = range(3)  # the rows of a cut
_CANCELLED = 1e-14  # a coefficient this small beside its terms is rounding error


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
        numbers = (_cut(each, 1.0)[_LIKELY] for each in (self.coefficients, self.lower, self.upper))
        return self._rows(variables, *numbers)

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

    def crisp(self, variables: Variables, treatment: Treatment) -> Crisp:
        """The crisp rows at a possibility level.

        `average` weighs the cut's low, likely and high values (Lai and Hwang). `ranking` asks
        for the constraint at each of the three (Tanaka), and `worst` at every value (Soyster).
        """
        methods = np.array([own or treatment.method for own in self.methods], dtype=str)
        ranking, worst = ((methods == name) & self.uncertain for name in ("ranking", "worst"))
        shares = np.divide(treatment.weights, sum(treatment.weights))
        level, tied = treatment.level, self._tied(variables)
        lower, upper = _cut(self.lower, level), _cut(self.upper, level)
        averaged = self._rows(
            variables,
            _average(_cut(self.coefficients, level), shares),
            _average(lower, shares),
            _average(upper, shares),
        )
        parts = [(averaged, ~ranking & ~worst & ~tied)]
        if (ranked := ranking & ~tied).any():
            terms = self._term_cuts(variables, level, ranked)
            for at in (_LOW, _LIKELY, _HIGH):
                parts.append((self._rows(variables, terms[at], lower[at], upper[at]), ranked))
        if tied.any():
            *cuts, mean = self._tied_rows(variables, level, shares)
            parts += [(mean, tied & ~ranking & ~worst), *((rows, tied & ranking) for rows in cuts)]
        blocks = [
            Crisp(rows.take(np.flatnonzero(used)), np.flatnonzero(used)) for rows, used in parts
        ]
        if worst.any():
            blocks.append(self.protected(variables, worst, treatment.worst_level, treatment.budget))
        source = np.concatenate([block.source for block in blocks])
        order = np.argsort(source, kind="stable")
        margins = self.margins
        if (last := blocks[-1].margins) is not None:
            margins = last.moved(np.argsort(order)[-last.count :], len(order))
        rows = Rows.stacked([block.rows for block in blocks]).take(order)
        return Crisp(rows, source[order], margins)

    def _tied(self, variables: Variables) -> Array:
        """The constraints in which the terms of one number do not all rise and fall with it."""
        tied = np.zeros(len(self.names), dtype=bool)
        if (shared := self.shared) is not None:
            on_both_sides = (shared.offset != 0) & (shared.term_counts > 1)
            tied[shared.owner[shared.can_cancel(variables) | on_both_sides]] = True
        return tied

    def _tied_rows(self, variables: Variables, level: float, shares: Array) -> list[Rows]:
        """The rows with each number at its low, likely, high and average value."""
        quantities = self.quantities(variables)
        cuts = _cut(quantities.corners, level)
        # Low is where a number's first term is least, so that -p times -x reads as p times x.
        matrix, direction = quantities.matrix.sorted_indices(), -quantities.offset
        has_terms = np.diff(matrix.indptr) > 0
        first = matrix.indptr[:-1][has_terms]
        never_positive = variables.upper[matrix.indices[first]] <= 0
        direction[has_terms] = np.where(never_positive, -matrix.data[first], matrix.data[first])
        cuts = np.where(direction < 0, cuts[::-1], cuts)
        likely = self.likely(variables)
        return [
            _shifted(likely, quantities, values - cuts[_LIKELY])
            for values in (*cuts, _average(cuts, shares))
        ]

    def protected(self, variables: Variables, chosen: Array, level: float, budget: float) -> Crisp:
        """A row for each side of the chosen constraints, which holds throughout their cuts.

        A number whose worst value is the same for every plan is put at that value. The others,
        and all that compete for a budget, make the row's margin.
        """
        likely, quantities = self.likely(variables), self.quantities(variables)
        count = len(self.names)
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


def _shifted(rows: Rows, quantities: Quantities, deviations: Array) -> Rows:
    """The rows with each number moved from its likely value."""
    coefficients, constants = quantities.totals(deviations, len(rows.names))
    matrix = sparse.csr_array(rows.matrix + coefficients)
    matrix = sparse.csr_array(matrix.multiply(abs(matrix) > _CANCELLED * abs(coefficients)))
    matrix.eliminate_zeros()
    return Rows(rows.names, matrix, rows.lower - constants, rows.upper - constants)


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
