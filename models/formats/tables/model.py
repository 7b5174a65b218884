"""A linear model from a table: a column for each variable, a row for each objective and rule."""

import difflib
import math
import re
from pathlib import Path
from typing import Any

from deap_fuzzy.aliases import Number
from deap_fuzzy.errors import InputError
from deap_fuzzy.modelling.goals import Goal
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.modelling.problem import LinearProblem
from deap_fuzzy.models.formats.tables.cells import NumberReader
from deap_fuzzy.models.formats.tables.grid import (
    Cell,
    Row,
    Unreadable,
    as_text,
)
from deap_fuzzy.models.formats.tables.sheets import Dialect, read_sheet
from deap_fuzzy.models.parsing import limits, words
from deap_fuzzy.models.parsing.text import folded, located

_COLUMNS = words.spellings(
    name="row|label",
    sense="relation|direction",
    rhs="right-hand side|right hand side|limit",
    tolerance="tolerance",
    method="method",
    note="notes|comment|comments|description|unit|units|remarks",
)
_ROWS = (
    words.DIRECTIONS
    | words.RELATIONS
    | words.spellings(
        lower="lower bound|lb",
        upper="upper bound|ub",
        type="variable type",
        level="level",
        best="best",
        worst="worst",
    )
)
_NO_BOUND = {"inf", "+inf", "-inf", "infinity", "-infinity", "∞", "+∞", "-∞", "−∞", "free", "none"}
_ZERO = {"-", "–", "—"}  # as accounting formats show it


def _header_score(names: list[str]) -> int:
    return len({_COLUMNS.get(folded(name)) for name in names} & {"name", "sense", "rhs"})


class _TableReader:
    def __init__(self, path: Path, dialect: Dialect) -> None:
        self.sheet = sheet = read_sheet(path, dialect, _header_score)
        self.roles: dict[str, int] = {}
        self.variables: dict[int, str] = {}
        self._assign_columns()
        self.rows = [(kind, row) for row in sheet.rows if (kind := self._kind(row))]
        numeric = [
            *self.variables,
            *(self.roles[r] for r in ("rhs", "tolerance") if r in self.roles),
        ]
        self.numbers = NumberReader(sheet, (row[1][c] for _, row in self.rows for c in numeric))

    def _assign_columns(self) -> None:
        sheet = self.sheet
        roles = [_COLUMNS.get(folded(name)) for name in sheet.header]
        if "sense" not in roles:
            raise InputError(
                f"no header row with the columns name, sense and rhs{self._near('sense')}"
            )
        self.roles["sense"] = sense = roles.index("sense")
        if "name" in roles or sense > 0:
            self.roles["name"] = roles.index("name") if "name" in roles else sense - 1
        columns = [c for c in range(len(roles)) if c not in self.roles.values()]
        first_use: dict[str, int] = {}
        for column in columns:
            name, role = sheet.header[column], roles[column]
            is_rhs = folded(name) == "rhs" or (
                role == "rhs" and "rhs" not in map(folded, sheet.header)
            )
            if name in first_use:
                twin = sheet.place(sheet.header_row, first_use[name])
                raise InputError(
                    f"{sheet.place(sheet.header_row, column)}: duplicate of the name in {twin}"
                )
            if is_rhs or (
                role in ("tolerance", "method", "note") and not self._is_variable(column, role)
            ):
                self.roles[role or ""] = column
            elif name:
                self.variables[column] = name
            if name:
                first_use[name] = column
        limits.require_model_size(len(self.variables), len(sheet.rows), 0)

    def _is_variable(self, column: int, role: str | None) -> bool:
        """A word such as `units` can also name a variable, whose column then holds numbers."""
        for _, cells in self.sheet.rows:
            kind = _ROWS.get(folded(as_text(cells[self.roles["sense"]])))
            expected = role == "tolerance" and kind in words.RELATIONS
            if (
                kind
                and not expected
                and re.fullmatch(r"[-+\[(. ]*\d[^A-DF-Za-df-z]*", as_text(cells[column]))
            ):
                return role != "tolerance" or as_text(cells[column]) != "0"
        return False

    def _near(self, word: str) -> str:
        near = difflib.get_close_matches(word, self.sheet.header, n=1)
        return f"; is {near[0]!r} meant to be {word!r}?" if near else ""

    def _cell(self, row: Row, role: str) -> Cell:
        return row[1][self.roles[role]] if role in self.roles else ""

    def _kind(self, row: Row) -> str | None:
        """What a row is, or None for a heading or a note."""
        number, cells = row
        header, sense = self.sheet.header, self._cell(row, "sense")
        place = self.sheet.place(number, self.roles["sense"])
        if isinstance(sense, Unreadable):
            raise InputError(f"{place}: {sense.cause}")
        filled = any(cells[c] != "" for c in self.variables) or self._cell(row, "rhs") != ""
        if not filled and folded(as_text(sense)) not in _ROWS:
            return None
        for column, cell in enumerate(cells):
            if cell != "" and not (
                column < len(header) and (header[column] or column in self.roles.values())
            ):
                raise InputError(
                    f"{self.sheet.place(number, column)}: {as_text(cell)[:40]!r} has no column "
                    "heading"
                )
        by_name = _ROWS.get(folded(as_text(self._cell(row, "name"))))
        if sense == "" and by_name in ("lower", "upper", "type"):
            return by_name
        with located(place):
            if sense == "":
                raise InputError("the sense is missing; write max, min, <=, >= or =")
            return words.meaning("sense", as_text(sense), _ROWS)

    def _number(self, row: Row, column: int) -> Number:
        cell = row[1][column]
        return 0.0 if cell in _ZERO else self.numbers.number(cell, self.sheet.place(row[0], column))

    def _plain(self, row: Row, column: int) -> float:
        value = self._number(row, column)
        if not isinstance(value, float):
            raise InputError(f"{self.sheet.place(row[0], column)}: this number cannot be uncertain")
        return value

    def _rhs_column(self, row: Row) -> int:
        if "rhs" not in self.roles:
            raise InputError(
                f"row {row[0]} needs a right side, but no column is called rhs{self._near('rhs')}"
            )
        if self._cell(row, "rhs") == "":
            raise InputError(
                f"{self.sheet.place(row[0], self.roles['rhs'])}: the right side is missing"
            )
        return self.roles["rhs"]

    def _only(self, kind: str) -> Row | None:
        found = [row for own, row in self.rows if own == kind]
        if len(found) > 1:
            raise InputError(f"rows {found[0][0]} and {found[1][0]} both have the sense {kind}")
        return found[0] if found else None

    def _bound(self, row: Row | None, column: int, default: float, none: float) -> float:
        if row is None or row[1][column] == "" or (row[1][column] in _ZERO and none > 0):
            return default
        return none if as_text(row[1][column]).lower() in _NO_BOUND else self._plain(row, column)

    def _add_variables(self, problem: LinearProblem) -> None:
        lower, upper, types = map(self._only, ("lower", "upper", "type"))
        for column, name in self.variables.items():
            kind = "continuous"
            if types is not None and (cell := types[1][column]) != "":
                with located(self.sheet.place(types[0], column)):
                    kind = words.meaning("type", as_text(cell), words.TYPES)
            least, most = (
                self._bound(lower, column, 0.0, -math.inf),
                self._bound(upper, column, math.inf, math.inf),
            )
            if least > most and upper is not None:
                raise InputError(
                    f"{self.sheet.place(upper[0], column)}: {most:g} is below the lower bound "
                    f"{least:g}"
                )
            problem.add_variable(name, least, most, kind)

    def _add_row(self, problem: LinearProblem, kind: str, row: Row) -> None:
        number, cells = row
        name = as_text(self._cell(row, "name")) or f"row_{number}"
        terms = {v: self._number(row, c) for c, v in self.variables.items() if cells[c] != ""}
        if kind in ("max", "min"):
            if self._cell(row, "rhs") != "" and self._number(row, self.roles["rhs"]) != 0:
                raise InputError(
                    f"{self.sheet.place(number, self.roles['rhs'])}: an objective has no right side"
                )
            with located(f"row {number}"):
                problem.add_objective(name, 1.0 if kind == "max" else -1.0, terms)
            return
        rhs = self._number(row, self._rhs_column(row))
        tolerance = (
            self._plain(row, self.roles["tolerance"]) if self._cell(row, "tolerance") != "" else 0.0
        )
        if as_text(self._cell(row, "tolerance")).endswith("%"):
            tolerance *= abs(rhs if isinstance(rhs, float) else rhs.likely)
        method = folded(as_text(self._cell(row, "method"))) or None
        with located(f"row {number}"):
            problem.add_row(name, terms, kind, rhs, tolerance=tolerance, method=method)

    def _settings(self) -> dict[str, Any]:
        ends: dict[str, dict[str, float]] = {}
        for kind, row in self.rows:
            if kind in ("best", "worst"):
                ends.setdefault(as_text(self._cell(row, "name")), {})[kind] = self._plain(
                    row, self._rhs_column(row)
                )
        for name, given in ends.items():
            if len(given) < 2:
                raise InputError(f"goal {name!r} needs both a best row and a worst row")
        level = self._only("level")
        return {
            "goals": tuple(Goal(name, **given) for name, given in ends.items()),
            "level": 1.0 if level is None else self._plain(level, self._rhs_column(level)),
        }

    def model(self) -> LinearModel:
        problem = LinearProblem(self.sheet.path.stem)
        self._add_variables(problem)
        for kind, row in self.rows:
            if kind in ("max", "min", "<=", ">=", "="):
                self._add_row(problem, kind, row)
        return problem.build(**self._settings())


def read_table_model(path: Path, dialect: Dialect) -> LinearModel:
    return _TableReader(path, dialect).model()
