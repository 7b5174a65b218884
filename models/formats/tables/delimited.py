"""The rows of a CSV or TSV file, whose delimiter is the one that reveals the header."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from deap_fuzzy.errors import InputError
from deap_fuzzy.models.formats.tables.grid import (
    HEADER_ROWS,
    Cell,
    HeaderScore,
    Row,
    best_header,
    numbered,
)
from deap_fuzzy.models.parsing import limits
from deap_fuzzy.models.parsing.text import cleaned

_DELIMITERS = ",;\t|"
_MOST_COLUMNS = limits.VARIABLES + 100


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
        yield from numbered(
            _rejoined(fields, delimiter) if bracketed else [f and cleaned(f) for f in fields]
            for fields in reader
        )
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}; is a closing quote missing?") from None


def text_rows(text: str, score: HeaderScore) -> tuple[str, list[Row]]:
    marks = max(map(text.count, _DELIMITERS))
    limits.require_within("rows", text.count("\n"), limits.TABLE_ROWS)
    limits.require_within("cells", marks, limits.TABLE_CELLS)
    limits.require_within("columns", marks // (text.count("\n") + 1), _MOST_COLUMNS)

    def fit(delimiter: str) -> tuple[int, int]:
        try:
            rows = list(islice(_split(text, delimiter), HEADER_ROWS))
        except InputError:
            return -1, 0
        best, position = best_header(rows, score)
        return best, -sum(len(cells) > len(rows[position][1]) for _, cells in rows[position:])

    # A mark that the text lacks matters only to a table of one column.
    absent = [mark for mark in _DELIMITERS[1:] if mark not in text][:1]
    delimiter = max([",", *(mark for mark in _DELIMITERS[1:] if mark in text), *absent], key=fit)
    return delimiter, list(_split(text, delimiter))
