"""The linear model, with uncertain coefficients."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from deap_fuzzy.aliases import Array, Number, Values
from deap_fuzzy.encodings import PlanEncoding
from deap_fuzzy.errors import InputError, InputWarning, require_fraction, unknown
from deap_fuzzy.modelling.base import (
    SEARCH_TOLERANCES,
    Model,
    Picture,
    Tolerances,
    Variables,
    require_distinct,
)
from deap_fuzzy.modelling.goals import Goal, aspect_of
from deap_fuzzy.modelling.region import Region
from deap_fuzzy.modelling.rows import AVERAGE_WEIGHTS, METHODS, Constraints, Rows
from deap_fuzzy.numbers import Interval
from deap_fuzzy.numbers.base import Uncertain, from_points, points_of


@dataclass(frozen=True, eq=False)
class Objective:
    """`coefficients @ x + constant`, to maximise if `weight` is positive, else to minimise."""

    name: str
    weight: float
    coefficients: Values
    constant: Number = 0.0

    def at(self, x: Array) -> Values:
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


@dataclass(frozen=True, eq=False)
class LinearModel(Model):
    """An immutable linear model. `LinearProblem` and `models.load` make one.

    Uncertain constraints are made crisp at the possibility `level`; the defaults give the most
    likely values.
    """

    variables: Variables
    objectives: tuple[Objective, ...]
    constraints: Constraints
    name: str = "model"
    level: float = 1.0
    method: str = "average"
    average_weights: Sequence[float] = AVERAGE_WEIGHTS
    goals: tuple[Goal, ...] = ()
    picture: Picture | None = None
    has_objective: bool = True

    def __post_init__(self) -> None:
        if not self.objectives:
            raise InputError("a model needs at least one objective")
        require_distinct("objective", self.objective_names)
        require_fraction("level", self.level)
        if self.method not in METHODS:
            raise InputError(unknown("method", self.method, METHODS))
        shares = self.average_weights
        if len(shares) != 3 or not all(0 <= w < math.inf for w in shares) or not sum(shares):
            raise InputError(f"weights must be three numbers, none negative, not {list(shares)}")
        for goal in self.goals:
            goal.require_direction(aspect_of(goal.name, self.objective_names, self.weights))

    @property
    def objective_names(self) -> tuple[str, ...]:
        return tuple(objective.name for objective in self.objectives)

    @property
    def weights(self) -> tuple[float, ...]:
        return tuple(objective.weight for objective in self.objectives)

    @property
    def linear(self) -> Self:
        return self

    @cached_property
    def crisp_rows(self) -> tuple[Rows, Array]:
        """The crisp rows, and the index of the constraint that each came from."""
        return self.constraints.crisp(self.variables, self.level, self.method, self.average_weights)

    @property
    def rows(self) -> Rows:
        return self.crisp_rows[0]

    @cached_property
    def region(self) -> Region:
        """The feasible set without the objectives, for the operators that stay inside it."""
        return Region(self.variables, self.rows)

    @property
    def search_encoding(self) -> PlanEncoding:
        return self.region.box_encoding

    def defining_arrays(self) -> list[Array]:
        arrays, matrix = super().defining_arrays(), self.rows.matrix.sorted_indices()
        arrays += [matrix.indptr, matrix.indices, matrix.data, self.rows.lower, self.rows.upper]
        for objective in self.objectives:
            arrays += [points_of(objective.coefficients), points_of(objective.constant)]
        return arrays

    def counts(self) -> dict[str, int]:
        constraints = self.constraints
        is_equality = (constraints.lower == constraints.upper).all(axis=0)
        numbers = [constraints.coefficients, constraints.lower, constraints.upper[:, ~is_equality]]
        numbers += [points_of(n) for o in self.objectives for n in (o.coefficients, o.constant)]
        uncertain = sum(int(np.count_nonzero(points[0] != points[-1])) for points in numbers)
        return {"constraint": len(constraints.names), "uncertain number": uncertain}

    def objective_values(self, x: Array) -> list[Values]:
        return [objective.at(np.ascontiguousarray(x, dtype=float)) for objective in self.objectives]

    def excess(self, x: Array, tolerances: Tolerances) -> tuple[Sequence[str], Array]:
        return self.rows.names, self.region.excess(x, tolerances)

    def evaluate(self, x: Array, seed: int | None = None) -> tuple[list[Values], Array]:
        excess = self.excess(x, SEARCH_TOLERANCES)[1]
        return self.objective_values(x), (excess / self.rows.largest).sum(axis=1)

    def changed(  # type: ignore[override]
        self,
        *,
        level: float | None = None,
        method: str | None = None,
        weights: Sequence[float] | None = None,
        goals: Sequence[Goal] = (),
    ) -> Self:
        """A copy with other settings. A goal replaces the one of the same name."""
        constraints = self.constraints
        if method is not None:
            constraints = replace(constraints, methods=(None,) * len(constraints.names))
        names, signs = self.objective_names, self.weights
        merged = {aspect_of(goal.name, names, signs): goal for goal in (*self.goals, *goals)}
        return replace(
            self,
            constraints=constraints,
            level=self.level if level is None else level,
            method=method or self.method,
            average_weights=self.average_weights if weights is None else tuple(weights),
            goals=tuple(merged.values()),
        )

    def with_spread(self, share: float) -> Self:
        """A copy in which each crisp objective coefficient is uncertain by ± `share` of itself."""
        if not 0 <= share < math.inf:
            raise InputError(f"the spread must be 0 or more, not {share!r}")
        if share > 1:
            message = (
                f"the spread {share:g} is ±{100 * share:,g}%; for {share:g}%, pass {share / 100:g}"
            )
            warnings.warn(message, InputWarning, stacklevel=2)
        widened = []
        for objective in self.objectives:
            points = points_of(objective.coefficients)
            radius = np.where(points[0] == points[-1], share * np.abs(points[0]), 0.0)
            coefficients = objective.coefficients + Interval(-radius, radius)
            widened.append(replace(objective, coefficients=coefficients))
        return replace(self, objectives=tuple(widened))
