"""Cells and rows, whichever kind of file they come from."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

from deap_fuzzy.files import FORMULA_STARTS
from deap_fuzzy.models.parsing import limits

HEADER_ROWS = 100  # how far down the header is looked for


@dataclass(frozen=True)
class Unreadable:
    """A cell that is an error only if its value is needed."""

    cause: str


Cell: TypeAlias = str | float | Unreadable
Row: TypeAlias = tuple[int, list[Cell]]  # its number in the file, and its cells
HeaderScore: TypeAlias = Callable[[list[str]], int]


def as_text(cell: Cell) -> str:
    """A cell as a name or a word, without the apostrophe that keeps it from being a formula."""
    if isinstance(cell, str):
        return cell[1:] if cell[:1] == "'" and cell.lstrip("'").startswith(FORMULA_STARTS) else cell
    return "" if isinstance(cell, Unreadable) else f"{cell:.15g}"


def best_header(rows: Iterable[Row], score: HeaderScore) -> tuple[int, int]:
    """The best header's score, and its position among the rows."""
    scores = [score(list(map(as_text, cells))) for _, cells in islice(rows, HEADER_ROWS)]
    return (max(scores), scores.index(max(scores))) if scores else (0, 0)


def numbered(rows: Iterable[list[Cell]]) -> Iterator[Row]:
    total = 0
    for number, cells in enumerate(rows, 1):
        total += len(cells)
        limits.require_within("rows", number, limits.TABLE_ROWS)
        limits.require_within("cells", total, limits.TABLE_CELLS)
        if any(cell != "" for cell in cells):
            yield number, cells
