"""Plans handed in for checking, with what their author says they are worth."""

from dataclasses import dataclass
from typing import NamedTuple

from deap_fuzzy.aliases import Array, Number, Points
from deap_fuzzy.numbers.base import as_uncertain

POINT_LABELS = ("low", "likely", "high")


def point_of(value: Number, label: str) -> Points:
    """The `low`, `likely` or `high` value of a number."""
    number = as_uncertain(value)
    return {"low": number.lo, "likely": number.likely, "high": number.hi}[label]


class Claim(NamedTuple):
    """A stated value of one plan's objective, which may be off by `rounding`."""

    plan: int
    objective: int
    label: str
    value: float
    rounding: float = 0.0


@dataclass(frozen=True, eq=False)
class Submitted:
    x: Array
    claims: tuple[Claim, ...] = ()
