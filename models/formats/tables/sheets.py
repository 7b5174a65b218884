"""A file's rows, and the table among them: a header, and the rows below it."""

import warnings
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from deap_fuzzy.errors import InputError, InputWarning
from deap_fuzzy.models.formats.tables.delimited import text_rows
from deap_fuzzy.models.formats.tables.grid import (
    Row,
    TableScore,
    Unreadable,
    as_text,
    column_letters,
    numbered,
)
from deap_fuzzy.models.formats.tables.workbooks import workbook_rows
from deap_fuzzy.models.parsing import limits
from deap_fuzzy.models.parsing.text import decode, read_bytes

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")


@dataclass(frozen=True)
class Dialect:
    """What the user said about a file."""

    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark is . or , and not {self.decimal!r}")


@dataclass(frozen=True)
class Grid:
    """The rows of a file that are not empty. A workbook has no `delimiter` and no `text`."""

    path: Path
    dialect: Dialect
    delimiter: str | None
    text: str
    rows: list[Row]
    # If rows and columns were exchanged: the file's row that each column came from.
    turned_from: tuple[int, ...] = ()

    def turned(self, rows: list[Row]) -> "Grid":
        """Some of the rows, as columns."""
        width = max(len(cells) for _, cells in rows)
        limits.require_within("cells", width * len(rows), limits.TABLE_CELLS)
        columns = map(list, zip_longest(*(cells for _, cells in rows), fillvalue=""))
        origin = tuple(number for number, _ in rows)
        return Grid(self.path, self.dialect, self.delimiter, "", list(numbered(columns)), origin)

    def row_name(self, row: int) -> str:
        """What the user calls a row, which is a column if the grid was turned."""
        return f"column {column_letters(row - 1)}" if self.turned_from else f"row {row}"

    def column_name(self, column: int) -> str:
        if self.turned_from:
            return f"row {self.turned_from[column]}"
        return f"column {column_letters(column)}"

    def warn(self, message: str) -> None:
        warnings.warn(f"{self.path}: {message}", InputWarning, stacklevel=1)


@dataclass(frozen=True)
class Sheet:
    """A header, and the rows below it that are not empty, each as long as the header."""

    grid: Grid
    header_row: int
    header: list[str]
    rows: list[Row]

    def column_name(self, column: int) -> str:
        name = self.header[column] if column < len(self.header) else ""
        return self.grid.column_name(column) + (f" ({name})" if name else "")

    def place(self, row: int, column: int) -> str:
        parts = [self.grid.row_name(row), self.column_name(column)]
        return ", ".join(reversed(parts) if self.grid.turned_from else parts)


def read_grid(path: Path, dialect: Dialect, score: TableScore) -> Grid:
    """The rows of a file. `score` chooses among its sheets, or among the possible delimiters."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or a password-protected workbook; save it as plain .xlsx")
    if data.startswith(b"PK\x03\x04"):
        text, delimiter, rows = "", None, workbook_rows(data, dialect.sheet, score)
    else:
        text = decode(data, path, dialect.encoding)
        delimiter, rows = text_rows(text, score)
    if not rows:
        raise InputError("the table is empty")
    return Grid(path, dialect, delimiter, text, rows)


def sheet_below(grid: Grid, position: int, header: list[str] | None = None) -> Sheet:
    """The table under the row at `position`, whose cells are the header unless one is given."""
    number, headings = grid.rows[position]
    sheet = Sheet(grid, number, header or list(map(as_text, headings)), [])
    for column, cell in enumerate(headings):
        if isinstance(cell, Unreadable):
            raise InputError(f"{sheet.place(number, column)}: {cell.cause}")
    width = len(sheet.header)
    limits.require_within("cells", width * (len(grid.rows) - position), limits.TABLE_CELLS)
    # A header is repeated when tables are pasted together; one of numbers only may be data.
    worded = any(map(str.isalpha, "".join(sheet.header)))
    for row in grid.rows[position + 1 :]:
        number, cells = row
        if cells != headings or not worded:
            short = width - len(cells)
            sheet.rows.append((number, cells + [""] * short) if short > 0 else row)
    return sheet
