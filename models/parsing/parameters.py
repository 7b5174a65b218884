"""Coefficients that name a file's parameters, as in `price` or `0.7 * price - 4`."""

import re
from collections.abc import Callable, Mapping

from deap_fuzzy.aliases import Number
from deap_fuzzy.errors import InputError, listing, unknown
from deap_fuzzy.modelling.expressions import Expression, Parameter
from deap_fuzzy.models.parsing.text import cleaned

_NUMERAL = r"(?:\d[\d.,]*+|[.,]\d++)(?:e[-+]?\d++)?+"
_LONGEST = 10_000  # characters in a coefficient


def _float(text: str) -> Number:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{text!r} is not a number") from None


class Parameters:
    """The parameters that a file declares. Their names are matched in any letter case."""

    def __init__(self, numbers: Mapping[str, Number]) -> None:
        self._by_name: dict[str, Parameter] = {}
        for given, number in numbers.items():
            name = cleaned(given)
            if not name[:1].isalpha():
                raise InputError(f"the name of the parameter {name!r} must start with a letter")
            if name.lower() in self._by_name:
                raise InputError(f"the parameter name {name!r} is used twice")
            self._by_name[name.lower()] = Parameter(name, number)
        self._unused = dict(self._by_name)
        names = "|".join(map(re.escape, sorted(self._by_name, key=len, reverse=True))) or "(?!)"
        self._term = re.compile(
            rf" ?(?P<sign>^|[-+−]) ?(?:(?:(?P<before>{_NUMERAL}) ?[*×·]? ?)?(?P<name>{names})"
            rf"(?: ?(?P<operator>[*×·/]) ?(?P<after>{_NUMERAL}))?|(?P<constant>{_NUMERAL}))"
            r"(?= ?(?:[-+−]|$))"
        )
        self._mention = re.compile(rf"(?<![^\W\d])(?:{names})(?!\w)")

    def __len__(self) -> int:
        return len(self._by_name)

    def are_in(self, text: str) -> bool:
        """Whether a text holds the name of a parameter."""
        return self._mention.search(cleaned(text).lower()) is not None

    def read(self, text: str, number: Callable[[str], Number] = _float) -> Expression:
        """A sum of plain numbers and multiples of parameters. `number` reads each numeral."""
        if not self._by_name or (not self.are_in(text) and not re.search(r"[^\W\d]", text)):
            raise InputError(
                f"expected a number, a list of 2, 3 or 4 numbers, or a declared parameter, got "
                f"{text!r:.80}"
            )
        plain, total, position = cleaned(text).lower(), Expression(), 0
        while position < len(plain) or not position:
            term = self._term.match(plain, position) if len(plain) <= _LONGEST else None
            if term is None:
                raise InputError(self._fault(text))
            position, sign = term.end(), -1.0 if term["sign"] in ("-", "−") else 1.0
            if term["constant"]:
                total += sign * number(term["constant"])
                continue
            before, after = (number(term[part] or "1") for part in ("before", "after"))
            if term["operator"] == "/" and after == 0:
                raise InputError(f"{text!r} divides by zero")
            multiple = before / after if term["operator"] == "/" else before * after
            total += self._by_name[term["name"]] * (sign * multiple)
            self._unused.pop(term["name"], None)
        return total

    def _fault(self, text: str) -> str:
        names = [parameter.name for parameter in self._by_name.values()]
        rest = self._mention.sub("", cleaned(text).lower())
        if word := re.search(r"(?<![\w.])[^\W\d]\w*", rest):
            return unknown("parameter", word[0], names)
        return f"{text[:80]!r} is not a sum of multiples of parameters, such as 0.7 * price - 4"

    def require_all_used(self) -> None:
        if self._unused:
            names = listing(repr(parameter.name) for parameter in self._unused.values())
            raise InputError(f"no objective or constraint uses the parameter {names}")
