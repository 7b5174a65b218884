"""The rows of a CSV or TSV file, whose delimiter is the one that reveals the header."""

import csv
import re
from collections.abc import Iterator
from functools import lru_cache

from deap_fuzzy.errors import InputError
from deap_fuzzy.models.formats.tables.grid import Cell, Row, TableScore, head, numbered
from deap_fuzzy.models.parsing import limits
from deap_fuzzy.models.parsing.text import cleaned

_DELIMITERS = ",;\t|"
_MOST_COLUMNS = limits.VARIABLES + 100
_LINE = re.compile(r".*\n|.+")
_OPENED = re.compile(r"[$€£¥₹ ]*[\[(][^\])A-DF-Za-df-z]*")
_OPENED_FIELD = re.compile(
    r"\0[$€£¥₹\s]*[\[(][^\])A-DF-Za-df-z\0]*\0"
)  # among fields joined by NUL
_SPACE = re.compile(r"\s")
# A file can hold so many short fields that equal ones must share a string to fit in memory.
_SHORT_FIELD = 5
_SHARED_TEXTS = 2**15


def _rejoined(fields: list[str], delimiter: str) -> list[Cell]:
    """Undo the splitting of an unquoted `[28, 38]`."""
    cells: list[Cell] = []
    place = 0
    while place < len(fields):
        field, span = fields[place].strip(), 1
        if _OPENED.fullmatch(field):
            ahead = [each.rstrip()[-1:] in ("]", ")") for each in fields[place : place + 8]]
            span = ahead.index(True) + 1 if True in ahead else 1
            field = delimiter.join(fields[place : place + span])
        cells.append(cleaned(field))
        place += span
    return cells


def _split(text: str, delimiter: str) -> Iterator[Row]:
    lines = (line[0] for line in _LINE.finditer(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    bracketed = "[" in text or "(" in text
    shared = lru_cache(_SHARED_TEXTS)(cleaned)

    def cells(fields: list[str]) -> list[Cell]:
        joined = "\0".join(fields)
        if bracketed and _OPENED_FIELD.search(f"\0{joined}\0"):
            return _rejoined(fields, delimiter)
        clean = joined.isascii() and not _SPACE.search(joined)
        if clean and len(joined) > _SHORT_FIELD * len(fields):
            return list(fields)
        return list(map(shared, fields))

    try:
        yield from numbered(map(cells, reader))
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}; is a closing quote missing?") from None


def text_rows(text: str, score: TableScore) -> tuple[str, list[Row]]:
    marks = max(map(text.count, _DELIMITERS))
    limits.require_within("rows", text.count("\n"), limits.TABLE_ROWS)
    limits.require_within("cells", marks, limits.TABLE_CELLS)
    limits.require_within("columns", marks // (text.count("\n") + 1), _MOST_COLUMNS)

    def fit(delimiter: str) -> tuple[int, int]:
        try:
            rows = head(_split(text, delimiter))
        except InputError:
            return -1, 0
        # Of equal scores, the better is the one with fewer rows that outrun the first wide one.
        widths = [len(cells) for _, cells in rows if len(cells) > 1]
        return score(rows), -sum(width > widths[0] for width in widths)

    # A mark that the text lacks matters only to a table of one column.
    absent = [mark for mark in _DELIMITERS[1:] if mark not in text][:1]
    delimiter = max([",", *(mark for mark in _DELIMITERS[1:] if mark in text), *absent], key=fit)
    return delimiter, list(_split(text, delimiter))
