"""What each row of a model's table states: an objective, a constraint, bounds, or nothing."""

import re
from itertools import groupby
from typing import NamedTuple

from deap_fuzzy.errors import InputError, listing
from deap_fuzzy.models.formats.tables.body import Body
from deap_fuzzy.models.formats.tables.cells import glance, is_units
from deap_fuzzy.models.formats.tables.columns import Columns
from deap_fuzzy.models.formats.tables.estimates import Group, fits, labelled_groups
from deap_fuzzy.models.formats.tables.grid import (
    Repeated,
    Row,
    Unreadable,
    as_text,
    cell_at,
    formula_of,
    head,
)
from deap_fuzzy.models.formats.tables.labels import Labelled, labelled
from deap_fuzzy.models.formats.tables.layout import layout_error
from deap_fuzzy.models.formats.tables.vocabulary import (
    OBJECTIVES,
    RELATIONS,
    SENSES,
    TOTALS,
    bare,
)
from deap_fuzzy.models.formats.tables.workings import agree, references
from deap_fuzzy.models.parsing import words
from deap_fuzzy.models.parsing.text import folded, located

_DECISIONS = re.compile(
    r"\b(decisions?|solution|changing cells|plan|optimal|optimum|produced|production|answer"
    r"|to (make|produce|buy|order))\b"
    r"|^(x|values?|variables?|variable values?|result)$"
    r"|^(quantity|quantities|qty|amounts?|units|number)$"
)
_BOUND_WORDS = re.compile(
    r"\b(min|max|minimum|maximum|least|most|lower|upper|bounds?|limits?|demand|capacity|orders?"
    r"|quantity|quantities|qty|required|available|stock|supply|contract)\b"
)
_OBJECTIVE_WORDS = re.compile(
    r"\b(obj(ective)?|goal|[zf]\d*\b|cost|profit|revenue|income|margin|return|gain|loss|value|price"
    r"|risk|time|distance|waste|emission|co2|pollution|energy|quality|utility|score|weight)"
)
_BOUND_OF = {"min": "lower", "max": "upper"}


class Statement(NamedTuple):
    kind: str
    group: Group  # its members are positions among the sheet's rows
    row: Row  # the one that has its sense


class _RowReader:
    def __init__(self, body: Body, columns: Columns) -> None:
        self.body, self.sheet, self.columns = body, body.sheet, columns
        self.variables = [column for group in columns.variables for column in group.members]
        self.sides = list(columns.rhs.members) if columns.rhs else []
        self.numeric = self.variables + self.sides

    def _name(self, row: Row) -> str:
        """A row's own name. One merged down over several rows belongs to the first."""
        return "" if isinstance(cell_at(row, self.body.name), Repeated) else self.body.name_of(row)

    def _where(self, row: Row) -> str:
        name = self.body.name_of(row)
        return self.sheet.grid.row_name(row[0]) + (f" ({name})" if name else "")

    def _is_caption(self, position: int) -> bool:
        cells = self.sheet.rows[position][1]
        if self.body.kinds[position] or isinstance(cells[self.body.sense], Unreadable):
            return False
        return all(cells[column] == "" for column in self.numeric)

    def _labels(self, positions: list[int]) -> dict[int, Labelled]:
        """The rows that name a point. One that names nothing else continues the row before."""
        labels, base = {}, ""
        for position in positions:
            row = self.sheet.rows[position]
            if self.body.kinds[position] not in (*OBJECTIVES, *RELATIONS, None):
                continue
            name = self.body.name_of(row)
            if point := labelled(as_text(cell_at(row, self.columns.roles.get("point")))):
                base = name or base
                labels[position] = point._replace(base=base, certain=True)
            elif (label := labelled(name)) is None:
                base = name
            elif label.base:
                labels[position], base = label, label.base
            elif base and not re.fullmatch(r"m(in|ax)(imum)?", folded(name)):
                labels[position] = label._replace(base=base)
        return labels

    def _estimates(self, positions: list[int]) -> list[Group]:
        """The sets of rows that hold the points of one objective or constraint."""
        rows, grid = self.sheet.rows, self.sheet.grid
        labels = self._labels(positions)
        if not labels:
            return []
        names = {position: self.body.name_of(rows[position]) for position in positions}
        whole, partial = labelled_groups(names, labels)
        groups, merged, apart = [], [], [group for group in partial if group.certain]
        for group in whole:
            kinds = {self.body.kinds[member] for member in group.members} - {None}
            if len(kinds) != 1 or not kinds <= {*OBJECTIVES, *RELATIONS}:
                if group.certain:
                    apart.append(group)
                continue  # `stock min >=` and `stock max <=` are two constraints
            numbers = ([glance(rows[m][1][c], grid) for m in group.members] for c in self.numeric)
            if group.certain:
                groups.append(group)
            elif fits(group, numbers):
                groups.append(group)
                merged.append(group)
            else:
                apart.append(group)
        if merged:
            grid.warn(
                f"{self._listed(merged)}: read as the points of uncertain numbers for "
                f"{listing(group.name for group in merged)}. If each stands on its own, rename "
                "them without words such as low and high"
            )
        if apart:
            grid.warn(
                f"{self._listed(apart)}: each was read on its own. The points of one constraint or "
                "objective are called `a low`, `a likely` and `a high`, rise in that order, and "
                "share their sense"
            )
        return groups

    def _listed(self, groups: list[Group]) -> str:
        rows = (self.sheet.rows[member] for group in groups for member in group.members)
        return listing(map(self._where, rows), most=6)

    def _is_total(self, row: Row) -> bool:
        if not TOTALS.fullmatch(bare(self.body.name_of(row))):
            return False
        sides = [column for column in self.sides if row[1][column] != ""]
        # With a right side of its own, it is more likely a constraint that lacks its sense.
        return all(
            formula_of(row[1][column])
            or agree(
                self.body.value(row[1][column]) or 0.0,
                sum(self.body.value(cells[column]) or 0.0 for _, cells in self.body.constraints),
            )
            for column in sides
        )

    def _is_plan(self, row: Row) -> bool:
        """A row of decision values: by its name, or because each constraint's total uses it."""
        if any(row[1][c] != "" and not formula_of(row[1][c]) for c in self.sides):
            return False
        if _DECISIONS.search(bare(self.body.name_of(row))):
            return True
        beside = set(range(len(self.sheet.header))).difference(self.numeric)
        return any(self._is_worked_out_from(row, column) for column in beside)

    def _is_worked_out_from(self, plan: Row, column: int) -> bool:
        body, own = self.body, self.sheet.grid.row_name(plan[0])
        rows = [cells for _, cells in head(body.constraints)]
        for cells in rows:
            if any(used == own for used, _ in references(body, formula_of(cells[column]))):
                return True
        if not any(body.value(cells[column]) for cells in rows):
            return False
        amounts = {g.middle: body.value(plan[1][g.middle]) or 0.0 for g in self.columns.variables}
        return all(
            agree(
                body.value(cells[column]),
                sum(amount * (body.value(cells[c]) or 0.0) for c, amount in amounts.items()),
            )
            for cells in rows
        )

    def _unstated_kind(self, row: Row) -> str | None:
        """The kind of a row of numbers without a known sense, or None if it is to be left out."""
        sense, grid = row[1][self.body.sense], self.sheet.grid
        place = self.sheet.place(row[0], self.body.sense)
        if isinstance(sense, Unreadable):
            raise InputError(f"{place}: {sense.cause}")
        if sense != "" and not isinstance(sense, Repeated):
            with located(place):
                return words.meaning("sense", as_text(sense), SENSES)
        name = folded(self.body.name_of(row))
        cells = [row[1][column] for column in self.numeric]
        if row is self.sheet.rows[0] and is_units(cells):
            grid.warn(f"{self._where(row)} has no sense and no numbers, so it was left out")
            return None
        extreme = re.match(r"(min|max)(imum)?\b", name)
        if extreme and all(row[1][column] == "" for column in self.sides):
            if self.body.objectives and not _OBJECTIVE_WORDS.search(name):
                kind = _BOUND_OF[extreme[1]]
                grid.warn(
                    f"{self._where(row)} has no sense, and was read as {kind} bounds. Give it the "
                    f"sense `{kind}`, or `{extreme[1]}imize` if it is an objective"
                )
                return kind
        elif self.body.objectives and (self._is_total(row) or self._is_plan(row)):
            grid.warn(
                f"{self._where(row)} has no sense, so it was taken for totals or a plan and left "
                "out. Give it a sense if it is part of the model"
            )
            return None
        elif self._is_total(row) or self._is_plan(row):
            return None  # the lack of an objective is the error to show
        raise layout_error(f"{place}: the sense is missing; write max, min, <=, >= or =")

    def _require_headings(self, row: Row) -> None:
        for column in self.columns.unheaded:
            if row[1][column] != "":
                raise layout_error(
                    f"{self.sheet.place(row[0], column)}: {as_text(row[1][column])[:40]!r} has no "
                    "column heading"
                )

    def _warn_of_bounds(self, statements: list[Statement]) -> None:
        """`min` and `max` make an objective, though people also write them for bounds."""
        objectives = [each for each in statements if each.kind in OBJECTIVES]
        if len(objectives) < 2:
            return
        constraints = [each.row[0] for each in statements if each.kind in RELATIONS]
        for each in objectives:
            name, sense = folded(each.group.name), folded(as_text(each.row[1][self.body.sense]))
            if not sense or sense.endswith(("ize", "ise")) or _OBJECTIVE_WORDS.search(name):
                continue
            apart = bool(constraints) and objectives[0].row[0] < constraints[0] < each.row[0]
            if apart or _BOUND_WORDS.search(name):
                amounts = "least" if each.kind == "min" else "greatest"
                self.sheet.grid.warn(
                    f"{self._where(each.row)} was read as an objective to {each.kind}imise. If it "
                    f"holds the {amounts} amounts allowed, give it the sense "
                    f"`{_BOUND_OF[each.kind]}`; `{each.kind}imize` confirms the objective"
                )

    def _require_labels(self, statements: list[Statement]) -> None:
        """Three rows alike in name and sense are an estimate that lacks its labels."""
        for (name, _), alike in groupby(statements, lambda each: (each.group.name, each.kind)):
            rows = [each.row for each in alike]
            if len(rows) == 3:
                raise InputError(
                    f"{self._where(rows[1])}: the name is used twice; if these three rows are one "
                    f"estimate, call them `{name} low`, `{name} likely` and `{name} high`"
                )

    def statements(self) -> list[Statement]:
        rows, kinds = self.sheet.rows, self.body.kinds
        positions = [position for position in range(len(rows)) if not self._is_caption(position)]
        estimates = {m: group for group in self._estimates(positions) for m in group.members}
        statements = []
        for position in positions:
            row = rows[position]
            group = estimates.get(position)
            if group is None:
                kind = kinds[position] or self._unstated_kind(row)
                name = self._name(row) or self.sheet.grid.row_name(row[0]).replace(" ", "_")
                if kind is None:
                    continue
                statements.append(Statement(kind, Group(name, (position,)), row))
            elif position == min(member for member in group.members if kinds[member]):
                statements.append(Statement(kinds[position] or "", group, row))
            elif not kinds[position] and row[1][self.body.sense] != "":
                self._unstated_kind(row)  # a misspelt sense is an error here too
            self._require_headings(row)
        self._require_labels(statements)
        self._warn_of_bounds(statements)
        return statements


def read_statements(body: Body, columns: Columns) -> list[Statement]:
    return _RowReader(body, columns).statements()
