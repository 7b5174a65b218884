"""How a function model makes one value of a constraint that is uncertain."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.errors import InputError, require_fraction, unknown
from deap_fuzzy.modelling.rows import AVERAGE_WEIGHTS
from deap_fuzzy.ranges.response import HIGH, LOW, Response

_METHODS = ("average", "ranking", "worst")


@dataclass(frozen=True)
class ConstraintRule:
    """The settings as they were given. They mean what they mean in a linear model."""

    stated_method: str | None = None
    stated_level: float | None = None
    weights: Sequence[float] = AVERAGE_WEIGHTS
    budget: float | None = None

    def __post_init__(self) -> None:
        if self.stated_method not in (None, *_METHODS):
            raise InputError(unknown("method", self.stated_method, _METHODS))
        require_fraction("level", self.level)
        shares, budget = self.weights, self.budget
        if len(shares) != 3 or not all(0 <= w < math.inf for w in shares) or not sum(shares):
            raise InputError(f"weights must be three numbers, none negative, not {list(shares)}")
        if budget is not None and not (isinstance(budget, Real) and 0 <= budget < math.inf):
            raise InputError(f"the uncertainty budget must be 0 or more, not {budget!r}")

    @property
    def method(self) -> str | None:
        """None takes each constraint at its likely value."""
        asks_for_a_cut = self.stated_level is not None or tuple(self.weights) != AVERAGE_WEIGHTS
        return self.stated_method or ("average" if asks_for_a_cut else None)

    @property
    def level(self) -> float:
        if self.stated_level is not None:
            return self.stated_level
        return 0.0 if self.stated_method == "worst" else 1.0

    def crisp(self, response: Response, is_equality: bool, cautious: bool = False) -> Array:
        """A row for each output. An equality's worst value is the one farthest from 0."""
        if self.method is None:
            return response.likely
        high = response.cut_end(self.level, HIGH, cautious)
        if self.method != "average" and not is_equality:
            return high
        low = response.cut_end(self.level, LOW, cautious)
        if self.method != "average":
            return np.where(high >= -low, high, low)
        parts = zip(self.weights, (low, response.likely, high), strict=True)
        mean = sum(weight * part for weight, part in parts if weight) / sum(self.weights)
        return np.where(low == high, high, mean)
