"""Plans with a row for each variable: lists of names and values, and what solvers write."""

import re
from collections import Counter
from dataclasses import replace

from deap_fuzzy.errors import InputError, listing
from deap_fuzzy.models.formats.tables.cells import glance, has_number
from deap_fuzzy.models.formats.tables.grid import Cell, Row, Unreadable, as_text, cell_at
from deap_fuzzy.models.formats.tables.sheets import Grid, Sheet
from deap_fuzzy.models.formats.tables.vocabulary import TOTALS, bare
from deap_fuzzy.models.parsing.text import cleaned, folded

_VALUES = re.compile(
    r"(final |optimal |solution |var ?|variable )?(values?|val)|solution|activity|primal|level|x"
    r"|quantity|qty|amount"
)
_PLANS = re.compile(
    r"(plan|solution|run|option|scenario|individual|ind)?\b.?\d+|(plan|solution) .*"
)
_BESIDE_VALUES = re.compile(
    r"\b(reduced|costs?|prices?|profit|dual|dj|rc|marginal|slack|coefficient|obj|objective|allowable"
    r"|original|initial|lower|upper|lb|ub|lowbound|upbound|min|max|bounds?|index|total)\b"
)
_SUMMARY = re.compile(r"obj(ective)?\b.*|status|gap|z")
# `x = 4`, `x: 4` and `x 4`, perhaps after a counter and before a basis status, as in CBC and GLPK.
_LINE = re.compile(
    r"(?:\*\* )?(?:\d+ )?(?P<name>.+?)(?: ?[=:] ?| (?:(?:\*|B|N[LUFS]) )?)"
    r"(?P<value>[-+]?\.?\d[\d.,]*(?:[eE][-+]?\d+)?)(?P<rest>(?: .*)?)"
)
_LONGEST_LINE = 400
# After its plan, HiGHS lists the rows, and then the same names with their dual values.
_END_OF_PLAN = re.compile(r"# (Rows \d+|Dual solution values)")
_SOLVER_REPORT = re.compile(r"(?i)objective( value|:)")


def name_column(rows: list[Row], wanted: set[str]) -> tuple[int, int]:
    """The most variables that one column names, and that column."""
    texts = {cell for _, cells in rows for cell in cells}
    names = {cell for cell in texts if cell != "" and folded(as_text(cell)) in wanted}
    found = {(c, cell) for _, cells in rows for c, cell in enumerate(cells) if cell in names}
    counts = Counter(column for column, _ in sorted(found, key=lambda pair: pair[0]))
    column, count = counts.most_common(1)[0] if counts else (0, 0)
    return count, column


def listed_lines(grid: Grid, wanted: set[str]) -> Grid | None:
    """A text's lines as names and values, if any of them gives a variable its value."""
    rows: list[Row] = []
    report = _SOLVER_REPORT.search(grid.text) is not None
    longer, known = [], False
    for number, line in enumerate(map(cleaned, grid.text.split("\n")), 1):
        if _END_OF_PLAN.fullmatch(line):
            break
        found = _LINE.fullmatch(line) if len(line) < _LONGEST_LINE else None
        if found is None or line.startswith("#"):
            continue
        name, value, rest = found["name"], found["value"], found["rest"]
        after = _LINE.fullmatch(f"_{rest}")
        if after and folded(name) not in wanted and folded(f"{name} {value}") in wanted:
            name, value, rest = f"{name} {value}", after["value"], after["rest"]  # as in `mill 2`
        if folded(name) in wanted:
            known = True
            if re.search(r"\d", rest):
                longer.append(str(number))
        elif report and (rest or ":" in line or not known):
            continue  # the solver's other lines
        rows.append((number, [name, value.rstrip(",")]))
    if longer and not report:
        grid.warn(
            f"line {listing(longer)}: the first number after the name was read as its value; save "
            "the table as CSV if the others are plans too"
        )
    return replace(grid, rows=rows, delimiter=",") if known else None


def _value_columns(grid: Grid, rows: list[Row], names: int, headings: list[str]) -> list[int]:
    """The columns that hold plans, among those that hold numbers."""
    width = max(len(cells) for _, cells in rows)
    headings = [*map(bare, headings), *[""] * (width - len(headings))]
    numeric = [
        column
        for column in range(width)
        if column != names
        and any(
            isinstance(cell := cell_at(row, column), Unreadable) or glance(cell, grid)
            for row in rows
        )
    ]
    plans = [c for c in numeric if _VALUES.fullmatch(headings[c]) or _PLANS.fullmatch(headings[c])]
    # Numbers before the names count the rows, unless they are the only numbers.
    others = [c for c in numeric if c > names and c not in plans]
    unexplained = [c for c in others if not _BESIDE_VALUES.search(headings[c])]

    def named(columns: list[int]) -> str:
        return listing(f"{grid.column_name(c)} ({headings[c] or 'no heading'})" for c in columns)

    if plans:
        if any(not headings[column] for column in unexplained):
            raise InputError(f"{named(unexplained)} holds numbers; is a comma unquoted?")
        if unexplained:
            grid.warn(f"{named(unexplained)}: not read as a plan; call it `plan 2` if it is one")
        return plans
    if len(unexplained) > 1:
        grid.warn(
            f"{named(unexplained)}: each was read as a plan. If only one is, call that one `value`"
        )
    if not unexplained and (len(numeric) != 1 or _BESIDE_VALUES.search(headings[numeric[0]])):
        raise InputError("no column beside the variables' names holds a plan; call it `value`")
    return unexplained or numeric


def _pivoted(grid: Grid, rows: list[Row], names: int, values: list[int]) -> Sheet | None:
    """The plans of a long list, in which another column says which plan each row belongs to."""
    header = list(dict.fromkeys(as_text(cells[names]) for _, cells in rows))
    for key in range(max(len(cells) for _, cells in rows)):
        if key == names or key in values or len(values) > 1:
            continue
        plans: dict[Cell, tuple[int, dict[str, Cell]]] = {}
        for row in rows:
            _, plan = plans.setdefault(cell_at(row, key), (row[0], {}))
            plan[as_text(row[1][names])] = cell_at(row, values[0])
        if len(plans) * len(header) == len(rows) == sum(len(plan) for _, plan in plans.values()):
            table = [(number, [plan[name] for name in header]) for number, plan in plans.values()]
            return Sheet(grid, rows[0][0], header, table)
    return None


def list_sheet(grid: Grid, variables: set[str], stated: set[str]) -> Sheet:
    """A list as a table with a column for each name. `stated` are the names of objective values."""
    names = name_column(grid.rows, variables)[1]
    keys = [folded(as_text(cell_at(row, names))) for row in grid.rows]
    listed = [row for row, key in zip(grid.rows, keys, strict=True) if key in variables]
    first = grid.rows.index(listed[0])
    above = [
        cells
        for (_, cells), key in zip(grid.rows[:first], keys, strict=False)
        if key not in stated and len(cells) - cells.count("") > (key != "")
    ]
    # pandas heads its columns 0, 1, 2, so the first row may be a header of numbers.
    worded = [cells for cells in above if not has_number(cells)]
    counted = [cells for cells in above[:1] if as_text(cells[-1]) in map(str, range(len(cells)))]
    header = (worded or counted or [[]])[-1]
    values = _value_columns(grid, listed, names, list(map(as_text, header)))
    repeated = len({as_text(cells[names]) for _, cells in listed}) < len(listed)
    if repeated and (long := _pivoted(grid, listed, names, values)):
        return long
    rows = [
        row
        for row, key in zip(grid.rows, keys, strict=True)
        if key in variables
        or (
            row[1] is not header
            and any(glance(cell_at(row, column), grid) for column in values)
            and (key in stated or not (_SUMMARY.fullmatch(key) or TOTALS.fullmatch(key)))
        )
    ]
    turned = replace(grid, rows=[], text="", turned_from=tuple(number for number, _ in rows))
    plans = [(column + 1, [cell_at(row, column) for row in rows]) for column in values]
    return Sheet(turned, names + 1, [as_text(cell_at(row, names)) for row in rows], plans)
