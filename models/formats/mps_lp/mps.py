"""Reading MPS, free or fixed, and `.mop`, in which every N row is an objective."""

import math
import re
from collections.abc import Callable, Iterator

from deap_fuzzy.errors import InputError, unknown
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.modelling.problem import NO_BOUND
from deap_fuzzy.models.formats.mps_lp.dialects import refusal
from deap_fuzzy.models.formats.mps_lp.draft import (
    Draft,
    DraftObjective,
    not_linear,
    require_in_range,
    text_of,
    unsupported,
)
from deap_fuzzy.models.formats.mps_lp.mps_direction import implied_direction
from deap_fuzzy.models.formats.mps_lp.mps_fields import NotFixedError, fixed_fields, number
from deap_fuzzy.models.parsing import words
from deap_fuzzy.models.parsing.source import Source

_RELATIONS = {"L": "<=", "G": ">=", "E": "="}
_BOUNDS_WITH_VALUE = {"UP": "<=", "UI": "<=", "LO": ">=", "LI": ">=", "FX": "="}
_BOUNDS_WITHOUT_VALUE = {
    "MI": {">=": -math.inf},
    "PL": {"<=": math.inf},
    "FR": {">=": -math.inf, "<=": math.inf},
    "BV": {">=": 0.0, "<=": 1.0},
}
_INTEGER_BOUNDS = ("UI", "LI", "BV")
_SETTINGS = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME")  # their value may be on the same line
_NONLINEAR = ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION")
_UNSUPPORTED = {
    "SOS": "special ordered sets",
    "SETS": "special ordered sets",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
}
_MULTI_OBJECTIVE_FIELDS = 6  # N, the name, then Gurobi's priority, weight and two tolerances


class MpsFormat:
    suffixes = (".mps", ".mop")

    def matches(self, source: Source) -> bool:
        return source.suffix in self.suffixes

    def read(self, source: Source) -> LinearModel:
        text = text_of(source)
        reader = _read_free_or_fixed(text)
        draft = reader.draft
        draft.objectives = reader.objectives(every_row=source.suffix == ".mop")
        sense = reader.sense
        if sense is None:
            direction = implied_direction(text, draft.objectives[0])
            sense = direction.sense
            for objective in draft.objectives:
                direction.restore(objective)
            if direction.doubt and source.sense is None:
                source.warn(direction.doubt)
        return draft.build(source, source.sense or sense)


def _read_free_or_fixed(text: str) -> "_Reader":
    """Fixed MPS is also free MPS, unless a name has a space or a line has a sequence number."""
    failures = []
    for split in (str.split, fixed_fields):
        reader = _Reader(split)
        try:
            reader.read(text)
        except NotFixedError:
            break
        except InputError as error:
            failures.append((reader.line, error))
        else:
            return reader
    line, cause = max(failures, key=lambda failure: failure[0])  # the reading that got furthest
    raise refusal(text, "MPS", InputError(f"line {line}: {cause}"))


class _Reader:
    """Takes the lines in turn, with one method for the lines of each section."""

    def __init__(self, split: Callable[[str], list[str]]) -> None:
        self.draft = Draft()
        self.sense: str | None = None
        self.line = 0
        self._split = split
        self._section = ""
        self._objective_name: str | None = None
        self._objective_name_line = 0
        self._free_rows: dict[str, DraftObjective] = {}
        self._relations: dict[str, str] = {}
        self._column = ""
        self._rows_of_column: set[str] = set()
        self._between_markers = False
        self._right_sides: dict[str, float] = {}
        self._ranges: dict[str, float] = {}
        self._set_names: dict[str, str] = {}
        self._sections: dict[str, Callable[[list[str]], None]] = {
            "OBJSENSE": self._read_sense,
            "OBJSENS": self._read_sense,
            "OBJNAME": self._read_objective_name,
            "ROWS": self._read_row,
            "LAZYCONS": self._read_row,  # a lazy constraint binds like any other
            "USERCUTS": self._read_row,
            "COLUMNS": self._read_column,
            "RHS": self._read_right_side,
            "RANGES": self._read_range,
            "BOUNDS": self._read_bound,
        }
        self._headings = {*self._sections, *_SETTINGS, *_NONLINEAR, *_UNSUPPORTED, "ENDATA"}

    def read(self, text: str) -> None:
        lines = text.rstrip().split("\n")
        if not re.search(r"^[ \t]*ENDATA\b", text, re.IGNORECASE | re.MULTILINE):
            self.line = len(lines)
            raise InputError("the line ENDATA is missing, so the file may be cut short")
        for self.line, line in enumerate(lines, 1):
            fields = line.split()
            if not fields or line[0] == "*" or fields[0] == "*":
                continue
            if fields[0].upper() in self._headings and self._is_heading(line, fields):
                self._start_section(fields[0].upper(), fields[1:])
            elif self._section in _SETTINGS or self._split is str.split:
                self._read_data(fields)
            else:
                self._read_data(self._split(line))
        if self._objective_name is not None and self._objective_name not in self._free_rows:
            self.line = self._objective_name_line
            raise InputError(f"OBJNAME: {unknown('N row', self._objective_name, self._free_rows)}")
        self._settle_sides()
        self._settle_bounds()

    def objectives(self, every_row: bool) -> list[DraftObjective]:
        """Those of the N rows that are objectives."""
        rows = list(self._free_rows.values())
        if not rows:
            self.draft.assume("there is no objective, so any feasible plan is best; add an N row")
            return [DraftObjective("objective")]
        if self._objective_name is not None and not every_row:
            return [self._free_rows[self._objective_name]]
        if every_row or any(row.weight is not None for row in rows):
            return rows
        for row in rows[1:]:
            self.draft.assume(
                f"the first N row, {rows[0].name}, is the objective, which leaves out {{}}. Name "
                "the file .mop to make each an objective, or choose one with OBJNAME",
                row.name,
            )
        return rows[:1]

    def _is_heading(self, line: str, fields: list[str]) -> bool:
        """A column or a set may be named like a section, and free MPS need not indent it."""
        keyword = fields[0].upper()
        if len(fields) == 1:
            return not (self._section == "OBJNAME" and self._objective_name is None)
        if keyword in _SETTINGS and not self.draft.columns and self._section != "COLUMNS":
            return True
        has_argument = keyword not in ("RHS", "RANGES", "BOUNDS") and len(fields) != 3
        return not line[0].isspace() and (has_argument or keyword in _NONLINEAR)

    def _start_section(self, keyword: str, rest: list[str]) -> None:
        if self._section in ("OBJSENSE", "OBJSENS") and self.sense is None:
            raise InputError("OBJSENSE needs MAX or MIN before this line")
        if self._section == "ENDATA" and keyword == "NAME":
            raise InputError("the file goes on after ENDATA; keep one model in a file")
        self._section = keyword
        if rest and keyword in _SETTINGS and keyword != "NAME":
            self._read_data(rest)

    def _read_data(self, fields: list[str]) -> None:
        if self._section in self._sections:
            self._sections[self._section](fields)
        elif self._section in _NONLINEAR:
            raise not_linear()
        elif self._section in _UNSUPPORTED:
            raise unsupported(_UNSUPPORTED[self._section])
        elif self._section == "ENDATA":
            self.draft.assume("the text after ENDATA was left out; move ENDATA below it to use it")
        else:
            raise InputError(unknown("section", fields[0], ["NAME", *self._sections]))

    def _read_sense(self, fields: list[str]) -> None:
        sense = words.meaning("direction", " ".join(fields), words.DIRECTIONS)
        if self.sense not in (None, sense):
            raise InputError("OBJSENSE says both MAX and MIN")
        self.sense = sense

    def _read_objective_name(self, fields: list[str]) -> None:
        if self._objective_name is not None:
            raise InputError("OBJNAME takes one name")
        self._objective_name, self._objective_name_line = " ".join(fields), self.line

    def _read_row(self, fields: list[str]) -> None:
        fields = self._without_comment(fields, 2)
        kind = fields[0].upper()
        weighted = kind == "N" and len(fields) == _MULTI_OBJECTIVE_FIELDS
        if kind not in ("N", *_RELATIONS) or not (len(fields) == 2 or weighted):
            raise InputError(f"expected N, L, G or E and a name, not {' '.join(fields)[:80]!r}")
        name = fields[1]
        if self._is_row(name):
            raise InputError(f"the row name {name!r} is used twice")
        if kind == "N":
            weight = number(fields[3], name) if weighted else None
            self._free_rows[name] = DraftObjective(name, weight=weight)
        else:
            self._relations[name] = _RELATIONS[kind]
            self.draft.add_row(name, -math.inf, math.inf)

    def _read_column(self, fields: list[str]) -> None:
        if "'MARKER'" in fields[:2] or (fields[1:2] == ["MARKER"] and not self._is_row("MARKER")):
            self._read_marker(fields[-1].strip("'").upper())
            return
        name, entries = self._name_and_entries(fields)
        if name and name != self._column:
            if name in self.draft.columns:
                raise InputError(f"the lines of the column {name!r} must stand together")
            self._column, self._rows_of_column = name, set()
        if not self._column:
            raise InputError("the column has no name")
        column = self.draft.column(self._column)
        if self._between_markers:
            self.draft.integer.add(column)
        for row, value in entries:
            if row in self._rows_of_column:
                raise InputError(f"{self._column!r} has a second coefficient in {row!r}")
            self._rows_of_column.add(row)
            require_in_range("a coefficient", value)
            if row in self._free_rows:
                self._free_rows[row].costs[column] = value
            else:
                self.draft.add_entry(self.draft.rows[row], column, value)

    def _read_marker(self, kind: str) -> None:
        if kind.startswith("SOS"):
            raise unsupported("special ordered sets")
        if kind not in ("INTORG", "INTEND"):
            raise InputError(unknown("marker", kind, ["INTORG", "INTEND"]))
        self._between_markers = kind == "INTORG"

    def _read_right_side(self, fields: list[str]) -> None:
        for row, value in self._entries_of_set(fields, self._right_sides):
            if row in self._free_rows:
                self._free_rows[row].constant = 0.0 - require_in_range("the constant", value)
                self._right_sides[row] = value
            else:
                self._right_sides[row] = self.draft.side(row, self._relations[row], value)

    def _read_range(self, fields: list[str]) -> None:
        for row, value in self._entries_of_set(fields, self._ranges):
            if row in self._free_rows or math.isinf(self._right_sides.get(row, 0.0)):
                raise InputError(f"{row!r} has no right side, so it cannot have a range")
            if abs(value) >= NO_BOUND:
                self._ranges[row] = math.copysign(math.inf, value)
            else:
                self._ranges[row] = require_in_range(f"the range of {row!r}", value)

    def _read_bound(self, fields: list[str]) -> None:
        kind, *rest = self._without_comment(fields, 3)
        kind = kind.upper()
        if kind in ("SC", "SI"):
            raise unsupported("semi-continuous variables")
        if kind in _BOUNDS_WITH_VALUE and len(rest) in (2, 3):
            name = rest[-2]
            bounds = {_BOUNDS_WITH_VALUE[kind]: number(rest[-1], name)}
            named_set = len(rest) == 3
        elif kind in _BOUNDS_WITHOUT_VALUE and len(rest) in (1, 2, 3):
            # The set's name may be blank, and some writers add a value that means nothing.
            known = [field in self.draft.columns for field in rest]
            named_set = len(rest) > 1 and known != [True, False]
            name, bounds = rest[1 if named_set else 0], _BOUNDS_WITHOUT_VALUE[kind]
        else:
            raise InputError(
                f"expected a bound such as 'UP BND x 40', not {' '.join(fields)[:80]!r}"
            )
        if named_set:
            self._note_set(rest[0])
        if name not in self.draft.columns:
            self.draft.assume(
                "BOUNDS names {}, which COLUMNS does not, so each is a variable without any "
                "effect; check the spelling",
                name,
            )
        for relation, value in bounds.items():
            self.draft.set_bound(name, relation, value)
        if kind in _INTEGER_BOUNDS:
            self.draft.integer.add(self.draft.columns[name])

    def _is_row(self, name: str) -> bool:
        return name in self._relations or name in self._free_rows

    def _without_comment(self, fields: list[str], first: int) -> list[str]:
        """From the field numbered `first`, a `$` that begins no known name begins a comment."""
        for index in range(first, len(fields)):
            field = fields[index]
            if field[0] == "$" and not self._is_row(field) and field not in self.draft.columns:
                return fields[:index]
        return fields

    def _name_and_entries(self, fields: list[str]) -> tuple[str, list[tuple[str, float]]]:
        """A line of a name, which may be blank, and then rows that each have a value."""
        fields = self._without_comment(fields, 2)
        if len(fields) == 1:
            raise InputError(unknown("section", fields[0], self._sections))
        named = len(fields) % 2 == 1
        if not named and not self._is_row(fields[0]) and self._is_row(fields[1]):
            raise InputError("a row or its value is missing")
        entries = []
        for index in range(1 if named else 0, len(fields), 2):
            row = fields[index]
            if not self._is_row(row):
                raise InputError(f"the row {row!r} is not in ROWS")
            entries.append((row, number(fields[index + 1], row)))
        return fields[0] if named else "", entries

    def _entries_of_set(
        self, fields: list[str], earlier: dict[str, float]
    ) -> Iterator[tuple[str, float]]:
        name, entries = self._name_and_entries(fields)
        if name:
            self._note_set(name)
        for row, value in entries:
            if row in earlier:
                raise InputError(f"{row!r} has a second value in {self._section}; keep one")
            yield row, value

    def _note_set(self, name: str) -> None:
        first = self._set_names.setdefault(self._section, name)
        if name != first:
            self.draft.assume(
                f"{self._section} has {{}} beside the set {first}, and all were used; if they are "
                "alternatives, keep one",
                name,
            )

    def _settle_sides(self) -> None:
        for row, relation in self._relations.items():
            side, width = self._right_sides.get(row, 0.0), self._ranges.get(row)
            if relation == "=":
                other = side + (width or 0.0)
            elif width is None:
                other = -math.inf if relation == "<=" else math.inf
            else:
                other = side - abs(width) if relation == "<=" else side + abs(width)
            self.draft.sides[self.draft.rows[row]] = (min(side, other), max(side, other))

    def _settle_bounds(self) -> None:
        """The two defaults on which solvers differ. These are CPLEX's."""
        draft = self.draft
        for name, column in draft.columns.items():
            if column in draft.lower:
                continue
            if column in draft.integer and column not in draft.upper:
                draft.upper[column] = 1.0
                draft.assume(
                    "integer variables without any bound were taken as binary: {}. For no upper "
                    "bound, give each a line 'PL BND name' in BOUNDS",
                    name,
                )
            elif draft.upper.get(column, 0.0) < 0:
                draft.lower[column] = -math.inf
                draft.assume(
                    "the upper bound of {} is negative, so the lower bound was taken as -inf and "
                    "not 0; an LO line in BOUNDS sets another",
                    name,
                )
