"""Plans from a table with a column for each variable, in any order and beside any others."""

import difflib
import warnings
from collections import Counter
from decimal import Decimal
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.decisions.compromise import CompromiseModel
from deap_fuzzy.errors import InputError, InputWarning, listing
from deap_fuzzy.modelling.base import Model, Variables, as_model
from deap_fuzzy.modelling.submitted import POINT_LABELS, Claim, Submitted
from deap_fuzzy.models.formats.tables.cells import NumberReader
from deap_fuzzy.models.formats.tables.grid import (
    Row,
    as_text,
)
from deap_fuzzy.models.formats.tables.sheets import Dialect, Sheet, read_sheet
from deap_fuzzy.models.parsing.text import cleaned, folded, located

_TOTALS = ("total", "totals", "sum")


def _columns(sheet: Sheet, names: tuple[str, ...]) -> list[int]:
    """Each variable's column: by its exact name, or else by a spelling that only it can mean."""
    exact: dict[str, list[int]] = {}
    loose: dict[str, list[int]] = {}
    for column, heading in enumerate(sheet.header):
        exact.setdefault(heading, []).append(column)
        loose.setdefault(folded(heading), []).append(column)
    alike = Counter(map(folded, names))
    found = {
        name: exact.get(cleaned(name))
        or (loose.get(folded(name), []) if alike[folded(name)] == 1 else [])
        for name in names
    }
    for name, columns in found.items():
        if len(columns) > 1:
            places = " and ".join(sheet.place(sheet.header_row, column) for column in columns[:2])
            raise InputError(f"duplicate columns for the variable {name!r}: {places}")
    if missing := [name for name, columns in found.items() if not columns]:
        spare = [heading for heading in sheet.header if folded(heading) not in alike]
        near = difflib.get_close_matches(missing[0], spare, n=1)
        hint = f"; is {near[0]!r} meant to be {missing[0]!r}?" if near else ""
        raise InputError(f"row {sheet.header_row} has no column for {listing(missing)}{hint}")
    return [columns[0] for columns in found.values()]


def _is_note(row: Row, columns: list[int]) -> bool:
    """A total, or a row of words such as a source line."""
    if any(isinstance(cell, str) and cell.casefold().rstrip(":") in _TOTALS for cell in row[1]):
        return True
    filled = [cell for cell in (row[1][column] for column in columns) if cell != ""]
    words = all(isinstance(cell, str) and sum(map(str.isalpha, cell)) > 3 for cell in filled)
    return not filled or (words and len(filled) < len(columns) and len(filled) <= 2)


def _fits(variables: Variables, index: int, value: float) -> bool:
    whole = not variables.integer[index] or value.is_integer()
    return bool(whole and variables.lower[index] <= value <= variables.upper[index])


def _claims(sheet: Sheet, rows: list[Row], model: Model, numbers: NumberReader) -> list[Claim]:
    """The objective values that the table states, in columns named as plans.csv names them."""
    variables = set(map(folded, model.variables.names))
    meanings = {
        folded(f"{name} {label}"): (objective, label or "likely")
        for objective, name in enumerate(model.objective_names)
        for label in ("", *POINT_LABELS)
    }
    claims = []
    for column, heading in enumerate(map(folded, sheet.header)):
        if heading not in meanings or heading in variables:
            continue
        objective, label = meanings[heading]
        for plan, (number, cells) in enumerate(rows):
            try:
                value = (
                    numbers.number(cells[column], sheet.place(number, column))
                    if cells[column] != ""
                    else None
                )
            except InputError:
                continue  # an extra column may hold anything
            if value is not None:
                stated = (
                    {label: value}
                    if isinstance(value, float)
                    else {"low": value.lo, "high": value.hi}
                )
                claims += [Claim(plan, objective, n, v, _last_digit(v)) for n, v in stated.items()]
    return claims


def _last_digit(value: float) -> float:
    """How far off a value may be if it was rounded or cut where its digits end."""
    return 1.0 if value.is_integer() else 10.0 ** int(Decimal(repr(value)).as_tuple().exponent)


def _values(
    sheet: Sheet, rows: list[Row], columns: list[int], variables: Variables, numbers: NumberReader
) -> Array:
    x = np.empty((len(rows), len(columns)))
    for plan, (number, cells) in enumerate(rows):
        if any(cell != "" for cell in cells[len(sheet.header) :]):
            raise InputError(f"row {number} has more cells than the header; is a comma unquoted?")
        for index, column in enumerate(columns):
            place = sheet.place(number, column)
            if cells[column] == "":
                raise InputError(f"{place}: the cell is empty; write 0 if that is meant")
            value = numbers.number(cells[column], place, partial(_fits, variables, index))
            if not isinstance(value, float):
                raise InputError(
                    f"{place}: a plan's value cannot be uncertain, got {as_text(cells[column])!r}"
                )
            x[plan, index] = value
    return x


def read_plans(
    path: str | PathLike[str],
    model: Any,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Submitted:
    """The plans in a table (`.x`), with any objective values that it states, for `verify`."""
    full = as_model(model)
    own = full.base if isinstance(full, CompromiseModel) else full
    variables, wanted = own.variables, set(map(folded, own.variables.names))
    with located(path):
        dialect = Dialect(encoding, decimal, sheet)
        table = read_sheet(Path(path), dialect, lambda names: len(wanted & set(map(folded, names))))
        columns = _columns(table, variables.names)
        rows = [row for row in table.rows if not _is_note(row, columns)]
        if not rows:
            raise InputError("the table has a header but no plans")
        numbers = NumberReader(table, (cells[column] for _, cells in rows for column in columns))
        x = _values(table, rows, columns, variables, numbers)
    if skipped := [str(row[0]) for row in table.rows if _is_note(row, columns)]:
        warnings.warn(
            f"{path}: skipped row {listing(skipped)}, which holds no plan",
            InputWarning,
            stacklevel=2,
        )
    if isinstance(full, CompromiseModel):
        return Submitted(full.completed(x))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return Submitted(x, tuple(_claims(table, rows, full, numbers)))
