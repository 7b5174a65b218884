"""Numbers from a table's cells. A cell with two readings is settled by the rest of the table."""

import math
import re
from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache

from deap_fuzzy.aliases import Number
from deap_fuzzy.errors import InputError
from deap_fuzzy.models.formats.tables.grid import (
    Cell,
    Unreadable,
)
from deap_fuzzy.models.formats.tables.numerals import CURRENCY, Points, ascending, readings
from deap_fuzzy.models.formats.tables.sheets import Grid, Sheet
from deap_fuzzy.models.parsing import words
from deap_fuzzy.models.parsing.text import folded
from deap_fuzzy.numbers.kinds import KINDS

_FORMS = "write a number, [28, 38], 28..38, 33 ± 5 or (20; 22; 25)"


# Nearly every cell is one of these, which need no search for other readings.
_CLEAR = r"-?(?:\d{1,15}|0\.\d{1,20}|\d{1,15}\.(?:\d{1,2}|\d{4,20}))"
_CLEAR_CELL = re.compile(rf"{_CLEAR}|\[{_CLEAR}(?:, {_CLEAR}){{1,3}}\]", re.ASCII)
# An interval, or with decimal commas a negative amount. `(1,500)` has a third reading.
_BRACKETED_PAIR = re.compile(r"\((\d+),(\d{1,2}|\d{4,})\)")


@lru_cache(maxsize=4096)
def _both_ways(text: str) -> dict[str, list[Points]]:
    if _CLEAR_CELL.fullmatch(text):
        only = [tuple(map(float, text.strip("[]").split(",")))]
        return {".": only, ",": [] if "." in text else only}
    ways = {decimal: readings(text, decimal) for decimal in ".,"}
    in_order = {decimal: list(filter(ascending, found)) for decimal, found in ways.items()}
    return in_order if any(in_order.values()) else ways


def glance(cell: Cell, grid: Grid) -> Points:
    """A cell's likeliest reading, or none. It is evidence about the layout, and never a value."""
    if not isinstance(cell, str):
        return () if isinstance(cell, Unreadable) else (cell,)
    if not cell:
        return ()
    ways = _both_ways(cell)
    usual = grid.dialect.decimal or ("," if grid.delimiter == ";" else ".")
    return next(iter(ways[usual] + ways["."] + ways[","]), ())


def _is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return not isinstance(cell, Unreadable)
    return not cell[:1].isalpha() and cell != "" and any(_both_ways(cell).values())


def has_number(cells: Iterable[Cell]) -> bool:
    return any(map(_is_number, cells))


def is_words(cell: Cell) -> bool:
    """Whether a cell is a text with letters, and neither a number nor a formula."""
    if not isinstance(cell, str) or cell[:1] == "=" or not any(map(str.isalpha, cell)):
        return False
    return not any(_both_ways(cell).values())


def is_units(cells: list[Cell]) -> bool:
    """Whether the cells under a header could be its units: texts that mean nothing to a model."""
    texts = [cell for cell in cells if isinstance(cell, str) and cell[:1] != "="]
    typed = any(len(text) > 1 and folded(text) in words.TYPES for text in texts)
    return len(texts) == len(cells) and not typed and not has_number(cells)


def is_dash(cell: Cell) -> bool:
    """Whether a cell is zero as accounting formats show it."""
    return isinstance(cell, str) and CURRENCY.sub("", cell).strip() in ("-", "–", "—")


def _shown(points: Points) -> str:
    return (
        f"{points[0]:.15g}" if len(points) == 1 else f"({'; '.join(f'{p:.15g}' for p in points)})"
    )


class NumberReader:
    """Reads the cells of one table. `cells` are those that should hold numbers."""

    def __init__(self, sheet: Sheet, cells: Iterable[Cell]) -> None:
        self.grid, self._cells = sheet.grid, cells
        self._known: dict[str, Number] = {}
        self._warned = self._warned_of_brackets = False

    @cached_property
    def _decimal(self) -> str | None:
        """The mark that the user named, or else that the table's clear cells agree on."""
        if self.grid.dialect.decimal:
            return self.grid.dialect.decimal
        plain, compound = set[str](), set[str]()
        for text in {cell for cell in self._cells if isinstance(cell, str) and not cell.isdigit()}:
            valid = [(decimal, found) for decimal, found in _both_ways(text).items() if found]
            if len(valid) == 1:
                (plain if len(valid[0][1][0]) == 1 else compound).add(valid[0][0])
        marks = plain or compound
        return "mixed" if len(marks) > 1 else next(iter(marks), None)

    def known(self, cell: Cell) -> Number | None:
        """The value of a text that was read before and left no doubt."""
        return self._known.get(cell) if isinstance(cell, str) else None

    def number(
        self, cell: Cell, place: str, plausible: Callable[[float], bool] | None = None
    ) -> Number:
        """The value of a cell that is not empty. `plausible` may rule a reading out."""
        if isinstance(cell, Unreadable):
            raise InputError(f"{place}: {cell.cause}")
        if not isinstance(cell, str):
            return float(cell)
        if cell in self._known:
            return self._known[cell]
        if (negative := self._negative_amount(cell, place)) is not None:
            return negative
        ways = _both_ways(cell)
        options = list(dict.fromkeys(ways["."] + ways[","]))
        if not options or not all(map(math.isfinite, options[0])):
            cause = (
                "is a formula with no stored value"
                if cell[0] == "="
                else f"is not a number; {_FORMS}"
            )
            raise InputError(f"{place}: {cell[:80]!r} {cause}")
        settled = (
            options
            if len(options) == 1 or not ascending(options[0])
            else self._by_convention(cell, ways)
        )
        points = settled[0] if settled else self._guessed(cell, place, options, plausible)
        if not ascending(points):
            raise InputError(f"{place}: {cell!r} is reversed: its points must not decrease")
        value = points[0] if len(points) == 1 else KINDS[len(points)](*points)
        if settled:
            self._known[cell] = value
        return value

    def _negative_amount(self, text: str, place: str) -> float | None:
        """The value of `(12,50)` where commas are decimal marks. Elsewhere it is an interval."""
        pair = _BRACKETED_PAIR.fullmatch(text)
        if (
            pair is None
            or self._decimal == "."
            or (not self._decimal and self.grid.delimiter == ",")
        ):
            return None
        value = -float(f"{pair[1]}.{pair[2]}")
        if int(pair[1]) > int(pair[2]) or re.match(r"0\d", pair[2]):
            return value if self._decimal == "," or self.grid.delimiter == ";" else None
        interval = f"[{pair[1]}; {pair[2]}]"
        doubt = f"{place}: {text!r} is ambiguous: it can mean {value:.15g} or {interval}"
        if self._decimal == "mixed" or (not self._decimal and self.grid.delimiter == ";"):
            raise InputError(
                f"{doubt}; use --decimal , for the first, or --decimal . for the second"
            )
        if not self._warned_of_brackets:
            self._warned_of_brackets = True
            taken = f"{value:.15g}" if self._decimal else interval
            self.grid.warn(
                f"{doubt}. It was read as {taken}, and so are others like it; write "
                f"-{pair[1]},{pair[2]} or {interval} to settle it"
            )
        return value if self._decimal else None

    def _by_convention(self, text: str, ways: dict[str, list[Points]]) -> list[Points]:
        """The reading that needs no remark: its mark was named, or is the usual one here."""
        decimal, delimiter = self._decimal, self.grid.delimiter
        if decimal is None and delimiter == "," and ("," not in text or len(ways["."][0]) > 1):
            decimal = "."
        unusual = (delimiter, decimal) in (
            (";", "."),
            (",", ","),
        ) and not self.grid.dialect.decimal
        found = [] if unusual else ways.get(decimal or "", [])
        return found if len(found) == 1 else []

    def _guessed(
        self,
        text: str,
        place: str,
        options: list[Points],
        plausible: Callable[[float], bool] | None,
    ) -> Points:
        """The one sensible reading, with a warning, or else an error."""
        likely = [points for points in options if plausible and plausible(points[0])]
        if self._decimal in (".", ","):
            likely = _both_ways(text)[self._decimal]
        elif len(likely) != 1 and self._decimal is None and self.grid.delimiter != ";":
            likely = readings(text, ".") if "," not in text or len(options[0]) > 1 else []
        doubt = f"{place}: {text!r} is ambiguous: it can mean {' or '.join(map(_shown, options))}"
        if len(likely) != 1:
            fix = (
                "part its points with semicolons, or write a negative amount with a minus"
                if len(options[0]) > 1
                else "use --decimal . or --decimal ,"
            )
            raise InputError(f"{doubt}; {fix}")
        if not self._warned:
            self._warned = True
            self.grid.warn(f"{doubt}. It was read as {_shown(likely[0])}; --decimal changes that")
        return likely[0]
