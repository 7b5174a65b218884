"""One objective of a linear model."""

import math
from dataclasses import dataclass, replace

import numpy as np

from deap_fuzzy.aliases import Array, Number, Values
from deap_fuzzy.modelling.base import Variables
from deap_fuzzy.modelling.margins import Margins
from deap_fuzzy.modelling.quantities import Quantities
from deap_fuzzy.numbers import Triangular
from deap_fuzzy.numbers.base import Uncertain, as_uncertain, from_points, points_of
from deap_fuzzy.numbers.points import common_size, outline

CORNERS_BY_SIZE = {1: [0], 2: [0, 3], 3: [0, 1, 3], 4: [0, 1, 2, 3]}
CORNER_SIDES = (-1.0, -1.0, 1.0, 1.0)  # on which side of the likely value each corner lies


@dataclass(frozen=True, eq=False)
class Objective:
    """`coefficients @ x + constant`, to maximise if `weight` is positive, else to minimise.

    If it has a parameter, or a number that several terms share, `shared` lists all its uncertain
    numbers. Each coefficient is then only the range of that one term.
    """

    name: str
    weight: float
    coefficients: Values
    constant: Number = 0.0
    shared: Quantities | None = None

    def at(self, x: Array) -> Values:
        """The value of each plan, if every coefficient varies on its own."""
        # Unlike BLAS, einsum sums each row the same way whatever the other rows and the threads.
        points = points_of(self.coefficients)
        totals = np.einsum("pn,in->pi", points, np.maximum(x, 0.0))
        if (x < 0).any():
            totals += np.einsum("pn,in->pi", points, np.minimum(x, 0.0))[::-1]
        values: Values = from_points(totals) + self.constant
        return values

    @property
    def uncertain(self) -> bool:
        numbers = (self.coefficients, self.constant)
        return any(isinstance(n, Uncertain) and np.any(n.radius) for n in numbers)

    @property
    def likely(self) -> tuple[Array, float]:
        """The likely coefficients and constant."""
        coefficients, constant = as_uncertain(self.coefficients), as_uncertain(self.constant)
        return np.asarray(coefficients.likely), float(constant.likely)

    def likely_at(self, x: Array) -> Array:
        coefficients, constant = self.likely
        return np.asarray(np.einsum("n,in->i", coefficients, x) + constant)

    def quantities(self, variables: Variables) -> Quantities:
        """Its uncertain numbers, each of which varies on its own."""
        if self.shared is not None:
            return self.shared
        size = len(variables)
        corners, constant = (outline(points_of(n)) for n in (self.coefficients, self.constant))
        owner = np.zeros(size, dtype=np.intp)
        return Quantities.joined(
            [
                Quantities.coefficients(variables.names, corners, np.arange(size), owner),
                Quantities.constants("constant", constant[:, None], 1.0, size),
            ]
        )

    def within(self, level: float) -> "Objective":
        """A copy whose numbers span only their cuts at a level, and keep their likely values."""

        def narrowed(number: Values | Number) -> Triangular:
            whole = as_uncertain(number)
            cut = whole.cut(level)
            return Triangular(cut.lo, np.clip(whole.likely, cut.lo, cut.hi), cut.hi)

        return replace(
            self,
            coefficients=narrowed(self.coefficients),
            constant=narrowed(self.constant),
            shared=None if self.shared is None else self.shared.within(level),
        )


class JointRange:
    """An objective's values when each number is one quantity, and at most `budget` are off."""

    def __init__(self, objective: Objective, quantities: Quantities, budget: float) -> None:
        self.objective, self.quantities = objective, quantities
        self.budget = budget if budget < len(quantities) else math.inf
        distances = np.abs(quantities.corners - quantities.likely)
        # Under a negative exposure, the opposite corner of a number gives this corner of the sum.
        self.margins = [
            Margins(quantities, distances[corner], distances[3 - corner], 1, self.budget)
            for corner in range(4)
        ]
        sizes = [len(points_of(n)) for n in (objective.coefficients, objective.constant)]
        self._corners = CORNERS_BY_SIZE[min(common_size(sizes), 4)]

    @classmethod
    def if_needed(
        cls, objective: Objective, variables: Variables, budget: float
    ) -> "JointRange | None":
        """None if the ranges of the terms simply add up."""
        if objective.shared is None and budget == math.inf:
            return None
        quantities = objective.quantities(variables)
        if budget < len(quantities) or quantities.can_cancel(variables).any():
            return cls(objective, quantities, budget)
        return None

    def at(self, x: Array) -> Values:
        likely = self.objective.likely_at(x)
        points = [
            likely + CORNER_SIDES[corner] * self.margins[corner].at(x)[:, 0]
            for corner in self._corners
        ]
        values: Values = from_points(np.maximum.accumulate(points))
        return values

    def slopes(self, plan: Array) -> Array:
        """For each corner of the value, how it changes with each variable near one plan."""
        likely = self.objective.likely[0]
        pairs = zip(CORNER_SIDES, self.margins, strict=True)
        return np.array(
            [likely + side * each.tangents(plan)[0].toarray()[0] for side, each in pairs]
        )
