"""`LinearProblem`, with which Python code and the file readers build a linear model."""

import math
from collections.abc import Mapping
from typing import Any, Self, TypeAlias

import numpy as np

from deap_fuzzy.aliases import Array, Number
from deap_fuzzy.errors import InputError, unknown
from deap_fuzzy.modelling.base import Model, Variables
from deap_fuzzy.modelling.expressions import Comparison, Expression, Variable
from deap_fuzzy.modelling.linear import LinearModel, Objective
from deap_fuzzy.modelling.rows import METHODS, Constraints
from deap_fuzzy.numbers.base import Uncertain, from_points
from deap_fuzzy.numbers.points import common_size

TYPES = ("continuous", "integer", "binary")
SENSES = ("<=", ">=", "=")
LARGEST_NUMBER = 1e15  # solvers take anything much larger for infinity
NO_BOUND = 1e20  # the customary way to write an infinite bound

Corners = tuple[float, float, float, float]
Terms = Mapping[str, Number]
_FROM_CORNERS = {1: [0], 2: [0, 3], 3: [0, 1, 3], 4: [0, 1, 2, 3]}


class LinearProblem:
    """A linear model under construction. It can be passed wherever a model is expected."""

    def __init__(self, name: str = "model") -> None:
        self.name = name
        self._columns: dict[str, int] = {}
        self._bounds: list[tuple[float, float, bool]] = []
        self._objectives: dict[str, tuple[float, Terms, Number]] = {}
        self._constraints: dict[str, tuple[Corners, Corners, float, str | None]] = {}
        self._places: list[tuple[int, int]] = []
        self._entries: list[Corners] = []

    def add_variable(
        self, name: str, min: float | None = 0.0, max: float | None = None, type: str = "continuous"
    ) -> Variable:
        """A new variable. A bound of None is no bound."""
        _require_new("variable", name, self._columns)
        if type not in TYPES:
            raise InputError(f"variable {name!r}: {unknown('type', type, TYPES)}")
        if isinstance(min, Uncertain) or isinstance(max, Uncertain):
            raise InputError(f"variable {name!r}: a bound cannot be uncertain; use a constraint")
        lower = -math.inf if min is None or min <= -NO_BOUND else min
        upper = math.inf if max is None or max >= NO_BOUND else max
        if type == "binary":
            lower, upper = np.maximum(lower, 0.0), np.minimum(upper, 1.0)
        self._columns[name] = len(self._bounds)
        self._bounds.append((lower, upper, type != "continuous"))
        return Variable(name, self)

    def maximize(self, expression: Expression, name: str | None = None) -> None:
        """Add an objective to maximise."""
        self.add_objective(name or self._next_objective(), 1.0, *self._terms(expression))

    def minimize(self, expression: Expression, name: str | None = None) -> None:
        """Add an objective to minimise."""
        self.add_objective(name or self._next_objective(), -1.0, *self._terms(expression))

    def add(
        self,
        constraint: Comparison,
        name: str | None = None,
        *,
        tolerance: float = 0.0,
        method: str | None = None,
    ) -> None:
        """Add a constraint such as `2 * x + y <= 10`. `problem += constraint, name` does too."""
        if not isinstance(constraint, Comparison):
            raise InputError(
                f"{constraint!r} is not a constraint; add an objective with maximize or minimize"
            )
        terms, constant = self._terms(constraint.difference)
        name = name or f"constraint_{len(self._constraints) + 1}"
        self.add_row(name, terms, constraint.sense, -constant, tolerance=tolerance, method=method)

    def __iadd__(self, constraint: Comparison | tuple[Comparison, str]) -> Self:
        self.add(*constraint) if isinstance(constraint, tuple) else self.add(constraint)
        return self

    def add_objective(self, name: str, weight: float, terms: Terms, constant: Number = 0.0) -> None:
        """Add an objective from coefficients by variable name."""
        _require_new("objective", name, self._objectives)
        self._checked(f"objective {name!r}", terms)
        _corners(constant, f"objective {name!r}", "the constant")
        self._objectives[name] = (weight, dict(terms), constant)

    def add_row(
        self,
        name: str,
        terms: Terms,
        sense: str,
        rhs: Number,
        *,
        tolerance: float = 0.0,
        method: str | None = None,
    ) -> None:
        """Add a constraint from coefficients by variable name."""
        _require_new("constraint", name, self._constraints)
        place = f"constraint {name!r}"
        if sense not in SENSES:
            raise InputError(f"{place}: {unknown('sense', sense, SENSES)}")
        if method is not None and method not in METHODS:
            raise InputError(f"{place}: {unknown('method', method, METHODS)}")
        if isinstance(tolerance, Uncertain) or not 0 <= tolerance < math.inf:
            raise InputError(f"{place}: the tolerance must be 0 or more, not {tolerance!r}")
        entries, side = self._checked(place, terms), _corners(rhs, place, "the right side")
        lower = (-math.inf,) * 4 if sense == "<=" else side
        upper = (math.inf,) * 4 if sense == ">=" else side
        self._places += [(len(self._constraints), self._columns[variable]) for variable in terms]
        self._entries += entries
        self._constraints[name] = (lower, upper, tolerance, method)

    def build(self, **settings: Any) -> LinearModel:
        """The model, with any `level`, `method`, `average_weights` or `goals`."""
        bounds = np.array(self._bounds, dtype=float).reshape(-1, 3).T
        variables = Variables(tuple(self._columns), bounds[0], bounds[1], bounds[2] != 0)
        rows = self._constraints.values()
        places = np.array(self._places, dtype=np.intp).reshape(-1, 2).T
        constraints = Constraints(
            tuple(self._constraints),
            places[0],
            places[1],
            _by_point(self._entries),
            _by_point([row[0] for row in rows]),
            _by_point([row[1] for row in rows]),
            np.array([row[2] for row in rows], dtype=float),
            tuple(row[3] for row in rows),
        )
        objectives = tuple(self._objective(name) for name in self._objectives)
        return LinearModel(variables, objectives, constraints, self.name, **settings)

    def _objective(self, name: str) -> Objective:
        weight, terms, constant = self._objectives[name]
        corners = np.zeros((4, len(self._columns)))
        corners[:, [self._columns[v] for v in terms]] = _by_point(self._checked(name, terms))
        size = common_size([len(n.points) for n in terms.values() if isinstance(n, Uncertain)])
        return Objective(name, weight, from_points(corners[_FROM_CORNERS[size]]), constant)

    def _next_objective(self) -> str:
        return f"objective_{len(self._objectives) + 1}" if self._objectives else "objective"

    def _checked(self, place: str, terms: Terms) -> list[Corners]:
        for variable in terms:
            if variable not in self._columns:
                raise InputError(f"{place}: {unknown('variable', variable, self._columns)}")
        return [_corners(number, place, variable) for variable, number in terms.items()]

    def _terms(self, expression: Expression) -> tuple[Terms, Number]:
        if not isinstance(expression, Expression):
            raise InputError(f"expected an expression of variables, got {expression!r}")
        terms: dict[str, Number] = {}
        constant: Number = 0.0
        for variable, number in expression.flattened():
            if variable is None:
                constant = constant + number
            elif variable.problem is not self:
                raise InputError(f"variable {variable.name!r} belongs to another problem")
            else:
                name = variable.name
                terms[name] = terms[name] + number if name in terms else number
        return terms, constant


ModelLike: TypeAlias = Model | LinearProblem


def _require_new(kind: str, name: str, taken: Mapping[str, object]) -> None:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"a {kind} needs a name, not {name!r}")
    if name in taken:
        raise InputError(f"the {kind} name {name!r} is used twice")


def _corners(number: Number, place: str, what: str) -> Corners:
    points = number.points if isinstance(number, Uncertain) else (number,)
    if len(points) > 4:
        raise InputError(f"{place}, {what}: {number!r} has curved sides, so it is not linear")
    if not -LARGEST_NUMBER <= points[0] <= points[-1] <= LARGEST_NUMBER:
        raise InputError(f"{place}, {what}: {number!r} is not a number within ±{LARGEST_NUMBER:g}")
    return points[0], points[(len(points) - 1) // 2], points[len(points) // 2], points[-1]


def _by_point(numbers: list[Corners]) -> Array:
    return np.array(numbers, dtype=float).reshape(-1, 4).T
