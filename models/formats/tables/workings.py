"""Columns that are worked out from the model, such as totals and slacks, and are no variables."""

import math
import re
from collections.abc import Iterator

from deap_fuzzy.errors import listing
from deap_fuzzy.models.formats.tables.body import Body
from deap_fuzzy.models.formats.tables.cells import glance, is_words
from deap_fuzzy.models.formats.tables.estimates import Group
from deap_fuzzy.models.formats.tables.grid import Row, formula_of, head
from deap_fuzzy.models.formats.tables.vocabulary import bare

_NEVER_VARIABLES = re.compile(
    r"lhs\b.*|.* lhs|l\.h\.s\.?|left[- ](hand[- ])?side|sumproduct|shadow prices?"
    r"|dual (value|price)|allowable (in|de)crease|slack ?(/|or) ?surplus"
)
_SUMS = re.compile(
    r"\b((sub)?totals?|used|usage|consumed|consumption|utili[sz]ed|achieved|provided|supplied)\b"
    r"|^(sum|use|actual|activity|value|final value|result|amount|intake|calculated|computed)$"
)
_REMAINDERS = re.compile(
    r"\b(slack|surplus|unused|remaining|left ?over|utili[sz]ation)\b"
    r"|^(left|spare|excess|remainder|difference|diff|gap|dual|binding|status|check|ok|met|satisfied)$"
)
_WEIGHTED_SUM = re.compile(r"\b(SUMPRODUCT|MMULT)\(", re.IGNORECASE)
# A cell on the same sheet; the end of a range on another sheet is taken in with its start.
_REFERENCE = re.compile(r"![$\w:]+|\$?\b([A-Z]{1,3})\$?(\d+)\b(?!\()")
_SUM_ROUNDING = 1e-3  # typed totals are rounded to a few digits


def is_working_name(heading: str) -> bool:
    word = bare(heading)
    return bool(_NEVER_VARIABLES.fullmatch(word) or _SUMS.search(word) or _REMAINDERS.search(word))


def references(body: Body, formula: str) -> Iterator[tuple[str, str]]:
    """The cells that a formula names, each as the grid names its row and its column."""
    for letters, digits in _REFERENCE.findall(formula):
        if letters:
            names = f"row {digits}", f"column {letters}"
            yield (names[1], names[0]) if body.sheet.grid.turned_from else names


def agree(first: float | None, second: float | None) -> bool:
    """Whether a typed total is the one that was worked out."""
    if first is None or second is None:
        return False
    return math.isclose(first, second, rel_tol=_SUM_ROUNDING)


class _Evidence:
    """What the cells of a table say about each column that might be a variable."""

    def __init__(self, body: Body, columns: list[Group], rhs: Group | None) -> None:
        self.body, self.rhs = body, rhs
        self.rows = head(body.constraints or body.objectives)
        self.suspects = {g.middle for g in columns if is_working_name(g.name) or not g.name}
        self.formulas = {g.middle for g in columns if self._all_formulas(g.middle)}
        self.ordinary = [
            g.middle
            for g in columns
            if g.middle not in self.suspects and not self.sums_up(g.middle)
        ]
        # Solver sheets have a row of decision values, which has no sense.
        self.plans = head(body.rows_of((None,)))

    def _all_formulas(self, column: int) -> bool:
        filled = (cells[column] for _, cells in self.rows if cells[column] != "")
        return bool(formula_of(next(filled, ""))) and all(map(formula_of, filled))

    def sums_up(self, column: int) -> bool:
        """Whether each cell is a formula that combines other cells of its own row."""
        if column not in self.formulas:
            return False
        grid = self.body.sheet.grid
        side = grid.column_name(self.rhs.middle) if self.rhs else None
        for number, cells in self.rows:
            formula, own = formula_of(cells[column]), grid.row_name(number)
            inputs = {name for row, name in references(self.body, formula) if row == own}
            combines = len(inputs) > 1 or side in inputs or formula.count("This Row") > 1
            if formula and not combines and not _WEIGHTED_SUM.search(formula):
                return False
        return True

    def declared(self, group: Group) -> bool:
        """Whether the column has a bound or a type, as only a variable can."""
        cells = (row[1][column] for row in self.body.declarations for column in group.members)
        return any(cell not in ("", "-") and not formula_of(cell) for cell in cells)

    def _others(self, row: Row, column: int) -> list[float]:
        cells = (row[1][other] for other in self.ordinary if other != column)
        points = [glance(cell, self.body.sheet.grid) or (0.0,) for cell in cells]
        return [each[len(each) // 2] for each in points]

    def adds_up(self, column: int, weights: list[float] | None = None) -> bool:
        """Whether the column is the sum of the others, each times its weight."""
        if not any(self.body.value(cells[column]) for _, cells in self.rows):
            return False
        for row in self.rows:
            others = self._others(row, column)
            total = sum(map(math.prod, zip(others, weights, strict=True)) if weights else others)
            if not agree(self.body.value(row[1][column]), total):
                return False
        return True

    def follows_a_plan(self, column: int) -> bool:
        plans = (self._others(row, column) for row in self.plans if row[1][column] == "")
        return any(self.adds_up(column, plan) for plan in plans if any(plan))

    def is_past_the_right_side(self, column: int) -> bool:
        """Whether the right side parts a column from the first variable."""
        if self.rhs is None or not self.ordinary:
            return False
        return self.ordinary[0] < self.rhs.middle < column

    def only_words(self, column: int) -> bool:
        filled = [cells[column] for _, cells in self.rows if cells[column] != ""]
        return bool(filled) and all(map(is_words, filled))

    def acts_as_variable(self, group: Group) -> bool:
        """Whether the numbers under a heading such as `total` or `slack` look like coefficients."""
        body, column = self.body, group.middle
        if not self.ordinary or self.ordinary[0] < column < self.ordinary[-1]:
            return True
        cells = [row[1][column] for row in self.rows]
        if len(group.members) == 1 and any(len(glance(c, body.sheet.grid)) > 1 for c in cells):
            return True
        values = [body.value(cell) or 0.0 for cell in cells]
        priced = any(body.value(row[1][column]) for row in body.objectives)
        if not any(values) or (self.is_past_the_right_side(column) and not priced):
            return priced
        if all(abs(value) in (0, 1) for value in values):
            return True
        if not _SUMS.search(bare(group.name)):
            return priced
        return "" in cells or self._unlike_totals(column, values, priced)

    def _unlike_totals(self, column: int, values: list[float], priced: bool) -> bool:
        smaller = False
        for row, value in zip(self.rows, values, strict=True):
            others = self._others(row, column)
            if (value and not any(others)) or (value < 0 <= min(others)):
                return True
            smaller |= abs(value) < max(map(abs, others))
        sides = [self.body.value(row[1][self.rhs.middle]) for row in self.rows if self.rhs]
        binding = any(v and agree(v, side) for v, side in zip(values, sides, strict=False))
        return priced and not binding and (smaller or len(self.ordinary) == 1)


def _verdict(evidence: _Evidence, group: Group, last: bool) -> tuple[bool, bool]:
    """Whether a column is a variable, and whether that is beyond doubt."""
    column = group.middle
    suspect = column in evidence.suspects
    if evidence.declared(group) and group.name:
        typed_sum = suspect and len(evidence.ordinary) > 1 and evidence.adds_up(column)
        return not typed_sum, not typed_sum
    if _NEVER_VARIABLES.fullmatch(bare(group.name)):
        return False, True
    if evidence.sums_up(column) and evidence.ordinary:
        return False, suspect
    if not suspect:
        if last and evidence.follows_a_plan(column):
            return False, False
        stands_out = column in evidence.formulas and len(evidence.formulas) < len(evidence.ordinary)
        return True, not (stands_out or evidence.is_past_the_right_side(column))
    if evidence.follows_a_plan(column) or (group.name and evidence.only_words(column)):
        return False, True
    if not group.name:
        return column not in evidence.formulas, True
    if column in evidence.formulas and not evidence.formulas.issuperset(evidence.ordinary):
        return False, False
    if len(evidence.ordinary) > 1 and evidence.adds_up(column):
        return False, False
    return evidence.acts_as_variable(group), False


def without_workings(body: Body, columns: list[Group], rhs: Group | None) -> list[Group]:
    """The columns that are variables. Each doubtful choice is told in a warning."""
    evidence, sheet = _Evidence(body, columns, rhs), body.sheet
    variables, kept, dropped = [], list[str](), list[str]()
    for group in columns:
        last = len(evidence.ordinary) > 1 and group.middle == evidence.ordinary[-1]
        is_variable, sure = _verdict(evidence, group, last)
        if is_variable:
            variables.append(group)
        if not sure:
            (kept if is_variable else dropped).append(sheet.column_name(group.middle))
    if dropped:
        sheet.grid.warn(
            f"{listing(dropped)}: taken to be worked out from the others, and left out. If it is "
            "a variable, give it a type, such as continuous, under the sense `type`"
        )
    if kept:
        sheet.grid.warn(
            f"{listing(kept)}: read as a variable. If it is only worked out from the others, call "
            "it LHS or delete it; a bound or a type confirms it as a variable"
        )
    return variables
