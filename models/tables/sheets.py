"""A table's cells, from delimited text or from a workbook."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

from deap_fuzzy.errors import InputError, unknown
from deap_fuzzy.files import FORMULA_STARTS
from deap_fuzzy.models import limits
from deap_fuzzy.models.text import cleaned, decode, read_bytes

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
_DELIMITERS = ",;\t|"
_HEADER_ROWS = 100  # how far down the header is looked for


@dataclass(frozen=True)
class Unreadable:
    """A cell that is an error only if its value is needed."""

    cause: str


Cell: TypeAlias = str | float | Unreadable
Row: TypeAlias = tuple[int, list[Cell]]  # its number in the file, and its cells
HeaderScore: TypeAlias = Callable[[list[str]], int]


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


def as_text(cell: Cell) -> str:
    """A cell as a name or a word, without the apostrophe that keeps it from being a formula."""
    if isinstance(cell, str):
        return cell[1:] if cell[:1] == "'" and cell.lstrip("'").startswith(FORMULA_STARTS) else cell
    return "" if isinstance(cell, Unreadable) else f"{cell:.15g}"


def _header(rows: Iterable[Row], score: HeaderScore) -> tuple[int, int]:
    """The best header's score, and its position among the rows."""
    scores = [score(list(map(as_text, cells))) for _, cells in islice(rows, _HEADER_ROWS)]
    return (max(scores), scores.index(max(scores))) if scores else (0, 0)


def read_sheet(path: Path, dialect: Dialect, score: HeaderScore) -> Sheet:
    """The table in a file. `score` says how much a row looks like the header; 0 is not at all."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or a password-protected workbook; save it as plain .xlsx")
    if data.startswith(b"PK\x03\x04"):
        delimiter, rows = None, _workbook_rows(data, dialect.sheet, score)
    else:
        delimiter, rows = _text_rows(decode(data, path, dialect.encoding), score)
    if not rows:
        raise InputError("the table is empty")
    position = _header(rows, score)[1]
    number, cells = rows[position]
    header = list(map(as_text, cells))
    sheet = Sheet(path, dialect, delimiter, number, header, [])
    for column, cell in enumerate(cells):
        if isinstance(cell, Unreadable):
            raise InputError(f"{sheet.place(number, column)}: {cell.cause}")
    limits.require_within("cells", len(header) * (len(rows) - position), limits.TABLE_CELLS)
    for number, cells in rows[position + 1 :]:
        if cells != rows[position][1]:  # a header is repeated when tables are pasted together
            sheet.rows.append((number, cells + [""] * (len(header) - len(cells))))
    return sheet


def _numbered(rows: Iterable[list[Cell]]) -> Iterator[Row]:
    total = 0
    for number, cells in enumerate(rows, 1):
        total += len(cells) + 1
        limits.require_within("cells", total, limits.TABLE_CELLS)
        if any(cell != "" for cell in cells):
            yield number, cells


def _rejoined(fields: list[str], delimiter: str) -> list[Cell]:
    """Undo the splitting of an unquoted `[28, 38]`."""
    cells: list[Cell] = []
    place = 0
    while place < len(fields):
        field, span = fields[place].strip(), 1
        if re.fullmatch(r"[\[(][^\])A-DF-Za-df-z]*", field):
            ahead = [each.rstrip()[-1:] in ("]", ")") for each in fields[place : place + 8]]
            span = ahead.index(True) + 1 if True in ahead else 1
            field = delimiter.join(fields[place : place + span])
        cells.append(cleaned(field))
        place += span
    return cells


def _split(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    bracketed = "[" in text or "(" in text
    try:
        yield from _numbered(
            _rejoined(fields, delimiter) if bracketed else [f and cleaned(f) for f in fields]
            for fields in reader
        )
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}; is a closing quote missing?") from None


def _text_rows(text: str, score: HeaderScore) -> tuple[str, list[Row]]:
    def fit(delimiter: str) -> tuple[int, int]:
        try:
            rows = list(islice(_split(text, delimiter), _HEADER_ROWS))
        except InputError:
            return -1, 0
        best, position = _header(rows, score)
        return best, -sum(len(cells) > len(rows[position][1]) for _, cells in rows[position:])

    # A mark that the text lacks matters only to a table of one column.
    absent = [mark for mark in _DELIMITERS[1:] if mark not in text][:1]
    delimiter = max([",", *(mark for mark in _DELIMITERS[1:] if mark in text), *absent], key=fit)
    return delimiter, list(_split(text, delimiter))


def _workbook_cell(stored: Any, typed: Any) -> Cell:
    value = stored.value
    if value is None and typed.data_type == "f" and stored.data_type != "str":
        if typed.value in ("=", "==", "=<", "=>"):  # a sense that a program took for a formula
            return str(typed.value)
        return Unreadable(
            f"the formula {str(typed.value)[:60]} has no stored value; "
            "open the workbook in a spreadsheet program and save it again"
        )
    if stored.data_type == "e":
        return Unreadable(f"the cell holds the error {value}")
    if value is None or isinstance(value, str):
        return cleaned(value or "")
    if isinstance(value, int | float):
        return float(value)
    return Unreadable(
        f"the cell holds the date or time {value}; format it as a number and type it again"
    )


def _workbook_rows(data: bytes, wanted: str | None, score: HeaderScore) -> list[Row]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        limits.require_within("bytes when unpacked", size, limits.UNPACKED_BYTES)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return _chosen_sheet(data, wanted, score)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets every kind of parsing error through
        raise InputError(f"not a readable .xlsx workbook: {error}") from None


def _chosen_sheet(data: bytes, wanted: str | None, score: HeaderScore) -> list[Row]:
    import openpyxl

    # One pass gives the stored values, and the other shows which empty cells are formulas.
    books = [
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=d) for d in (True, False)
    ]

    def rows(title: str) -> Iterator[Row]:
        stored, typed = (book[title] for book in books)
        for sheet in (stored, typed):
            sheet.reset_dimensions()  # type: ignore[attr-defined]
        pairs = zip(stored.iter_rows(), typed.iter_rows(), strict=True)
        return _numbered(list(map(_workbook_cell, *pair)) for pair in pairs)

    titles = [sheet.title for sheet in books[0].worksheets]
    if wanted is not None and wanted not in titles:
        raise InputError(unknown("sheet", wanted, titles))
    if wanted is None:
        visible = [sheet.title for sheet in books[0].worksheets if sheet.sheet_state == "visible"]
        scores = {title: _header(rows(title), score)[0] for title in visible or titles}
        best = [title for title in scores if scores[title] == max(scores.values())]
        if len(best) > 1 and scores[best[0]] > 0:
            raise InputError(
                f"the sheets {', '.join(map(repr, best))} each hold such a table; choose with --sheet"
            )
        wanted = best[0]
    return list(rows(wanted))
