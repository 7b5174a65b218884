"""A table: its header, and the rows below it."""

from dataclasses import dataclass
from pathlib import Path

from deap_fuzzy.errors import InputError
from deap_fuzzy.models.formats.tables.delimited import text_rows
from deap_fuzzy.models.formats.tables.grid import HeaderScore, Row, Unreadable, as_text, best_header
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
class Sheet:
    """A header, and the rows below it that are not empty, each as long as the header."""

    path: Path
    dialect: Dialect
    delimiter: str | None
    header_row: int
    header: list[str]
    rows: list[Row]

    def place(self, row: int, column: int) -> str:
        letters, rest = "", column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        name = self.header[column] if column < len(self.header) else ""
        return f"row {row}, column {letters}" + (f" ({name})" if name else "")


def read_sheet(path: Path, dialect: Dialect, score: HeaderScore) -> Sheet:
    """The table in a file. `score` says how much a row looks like the header; 0 is not at all."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or a password-protected workbook; save it as plain .xlsx")
    if data.startswith(b"PK\x03\x04"):
        delimiter, rows = None, workbook_rows(data, dialect.sheet, score)
    else:
        delimiter, rows = text_rows(decode(data, path, dialect.encoding), score)
    if not rows:
        raise InputError("the table is empty")
    position = best_header(rows, score)[1]
    number, cells = rows[position]
    header = list(map(as_text, cells))
    sheet = Sheet(path, dialect, delimiter, number, header, [])
    for column, cell in enumerate(cells):
        if isinstance(cell, Unreadable):
            raise InputError(f"{sheet.place(number, column)}: {cell.cause}")
    limits.require_within("cells", len(header) * (len(rows) - position), limits.TABLE_CELLS)
    for number, cells in rows[position + 1 :]:
        # A header is repeated when tables are pasted together; one of numbers only may be data.
        if cells != rows[position][1] or not any(map(str.isalpha, "".join(header))):
            sheet.rows.append((number, cells + [""] * (len(header) - len(cells))))
    return sheet
