"""Cells and rows, whichever kind of file they come from."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Self, TypeAlias

from deap_fuzzy.files import FORMULA_STARTS
from deap_fuzzy.models.parsing import limits

# How far down the header is looked for. A very wide table is judged by fewer rows.
_HEAD_ROWS = 100
_HEAD_CELLS = 500_000
_FEWEST_HEAD_ROWS = 6

_TYPED_FORMULA = re.compile(r"=[^=<>].*")


@dataclass(frozen=True)
class Unreadable:
    """A cell that is an error only if its value is needed."""

    cause: str
    formula: str = ""


class Computed(float):
    """The stored value of a formula."""

    formula: str

    def __new__(cls, value: float, formula: str) -> Self:
        cell = super().__new__(cls, value)
        cell.formula = formula
        return cell


class Repeated(str):
    """The text of a merged cell, in one of the further cells that it covers."""


Cell: TypeAlias = str | float | Unreadable
Row: TypeAlias = tuple[int, list[Cell]]  # its number in the file, and its cells
# How much the first rows look like the table that is wanted; 0 is not at all.
TableScore: TypeAlias = Callable[[list[Row]], int]


def as_text(cell: Cell) -> str:
    """A cell as a name or a word, without the apostrophe that keeps it from being a formula."""
    if isinstance(cell, str):
        return cell[1:] if cell[:1] == "'" and cell.lstrip("'").startswith(FORMULA_STARTS) else cell
    return "" if isinstance(cell, Unreadable) else f"{cell:.15g}"


def formula_of(cell: Cell) -> str:
    """A cell's formula, or an empty text if it has none."""
    if isinstance(cell, str):
        return cell if cell[:1] == "=" and _TYPED_FORMULA.fullmatch(cell) else ""
    return cell.formula if isinstance(cell, Computed | Unreadable) else ""


def cell_at(row: Row, column: int | None) -> Cell:
    return row[1][column] if column is not None and column < len(row[1]) else ""


def column_letters(column: int) -> str:
    letters, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def head(rows: Iterable[Row]) -> list[Row]:
    """The first rows, among which the header is looked for."""
    first, cells = [], 0
    for row in rows:
        first.append(row)
        cells += len(row[1])
        if len(first) == _HEAD_ROWS or (cells > _HEAD_CELLS and len(first) >= _FEWEST_HEAD_ROWS):
            break
    return first


def numbered(rows: Iterable[list[Cell]]) -> Iterator[Row]:
    total = 0
    for number, cells in enumerate(rows, 1):
        total += len(cells)
        limits.require_within("rows", number, limits.TABLE_ROWS)
        limits.require_within("cells", total, limits.TABLE_CELLS)
        if cells.count("") < len(cells):
            yield number, cells
