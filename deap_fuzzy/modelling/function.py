"""A model of any Python functions."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any, TypeAlias

import numpy as np

from deap_fuzzy.aliases import Array, Values
from deap_fuzzy.errors import InputError, require_count
from deap_fuzzy.modelling.base import (
    SEARCH_TOLERANCES,
    ConstraintValues,
    Model,
    Picture,
    Tolerances,
    Variables,
    as_model,
)
from deap_fuzzy.modelling.calling import Function, UserFunction
from deap_fuzzy.modelling.declaring import (
    Bounds,
    EncodingLike,
    IntegerChoice,
    checked_names,
    from_bounds,
    from_encodings,
)
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.numbers.base import Uncertain, as_uncertain
from deap_fuzzy.ranges.signatures import named_by

Functions: TypeAlias = Function | Sequence[Function] | Mapping[str, Function]


class FunctionModel(Model):
    """Any objective and constraints, over bounded variables.

    `objectives(x)` returns one number for each weight. `constraints` is a function, or a list or
    dict of them, whose values must be at most 0; an uncertain one counts by its most likely value.
    `equalities` takes the same forms, and each of its values must be 0.

    Describe the variables in one of two ways:

    - `bounds` has a `(min, max)` for each. `x` is then a float array: one plan, or with
      `vectorized=True` a plan in each row. `integer` is True for all variables, a flag for each,
      or their indices or `names`.
    - `variables` has, by name, `(low, high)` for a real one, or an encoding such as `Integer`.
      `x` is then a dict by name; vectorised, each value is an array with a plan in each row.

    `relaxation` is a linear model, or a function that makes one, whose optimum is at least as good
    as any plan. `chunk_size` is how many plans a vectorised function gets at once, and so a worker.

    >>> from deap_fuzzy import Integer
    >>> def mass(x):
    ...     return x["ribs"] * x["width"]
    >>> model = FunctionModel(mass, (-1,), variables={"ribs": Integer(1, 6), "width": (0.02, 0.1)})
    >>> model.variables.names
    ('ribs', 'width')
    """

    runs_user_code = True
    # Older pickles have none of these.
    equalities: Mapping[str, Function] = MappingProxyType({})
    parameters: Mapping[str, Uncertain] = MappingProxyType({})
    method: str | None = None
    level: float = 1.0
    uncertainty_budget: float | None = None

    def __init__(
        self,
        objectives: Function,
        weights: Sequence[float],
        bounds: Bounds | None = None,
        vectorized: bool = False,
        *,
        variables: Mapping[str, EncodingLike] | None = None,
        constraints: Functions = (),
        equalities: Functions = (),
        integer: IntegerChoice = False,
        names: Sequence[str] | None = None,
        objective_names: Sequence[str] | None = None,
        constraint_names: Sequence[str] | None = None,
        relaxation: Any = None,
        chunk_size: int | None = None,
        name: str = "model",
        picture: Picture | None = None,
    ) -> None:
        if not callable(objectives):
            raise InputError(f"objectives must be a function of x, not {objectives!r}")
        if (
            np.ndim(weights) != 1
            or not len(weights)
            or not all(0 < abs(w) < math.inf for w in weights)
        ):
            raise InputError(f"weights must be a sequence of non-zero numbers, not {weights!r}")
        self.function, self.vectorized = objectives, vectorized
        self.name, self.picture = name, picture
        self.chunk_size = None if chunk_size is None else require_count("chunk_size", chunk_size, 1)
        self.variables = _variables(bounds, variables, integer, names)
        self._weights = tuple(map(float, weights))
        if objective_names is None:
            objective_names = [f"f{number + 1}" for number in range(len(weights))]
        self._objective_names = checked_names("objective", objective_names, len(weights))
        self._relaxation = relaxation
        self.constraints = _by_name("constraint", constraints)
        self.equalities = _by_name("equality", equalities)
        self._constraint_names = constraint_names

    @property
    def objective_names(self) -> tuple[str, ...]:
        return self._objective_names

    @property
    def weights(self) -> tuple[float, ...]:
        return self._weights

    @cached_property
    def relaxation(self) -> LinearModel | None:
        if self._relaxation is None:
            return None
        given = self._relaxation
        relaxed = as_model(given() if callable(given) else given).linear
        if relaxed is None:
            raise InputError("a relaxation must be a linear model")
        return relaxed

    def named_parameters(self, function: Function) -> tuple[str, ...]:
        """The parameters that one of the model's functions takes as keywords."""
        return named_by(function, self.parameters)

    def counts(self) -> dict[str, int]:
        return {"constraint function": len(self.constraints) + len(self.equalities)}

    def evaluate(self, x: Array, seed: int | None = None) -> tuple[list[Values], Array]:
        """With a seed, a function that draws random numbers gets the same ones in any process."""
        return self.evaluate_in_full(x, seed)[:2]

    def evaluate_in_full(
        self, x: Array, seed: int | None = None
    ) -> tuple[list[Values], Array, ConstraintValues | None]:
        if not (self.constraints or self.equalities):
            return self.objective_values(x, seed), np.zeros(len(x)), None
        constraints = self.constraint_values(x, seed)
        violation = constraints.excess(SEARCH_TOLERANCES).sum(axis=1)
        return self.objective_values(x, seed), violation, constraints

    def objective_values(self, x: Array, seed: int | None = None) -> list[Values]:
        values = self._values(self.function, "the objective function", x, seed)
        if len(values) != len(self.weights):
            raise InputError(
                f"the objective function returned {len(values)} values "
                f"for {len(self.weights)} weights"
            )
        return values

    def excess(
        self, x: Array, tolerances: Tolerances, seed: int | None = None
    ) -> tuple[Sequence[str], Array]:
        constraints = self.constraint_values(x, seed)
        return constraints.names, constraints.excess(tolerances)

    def constraint_values(self, x: Array, seed: int | None = None) -> ConstraintValues:
        """What the constraints return, and after them the equalities."""
        names, columns = self._named_columns(self.constraints, "constraint", x, seed)
        equality_names, equality_columns = self._named_columns(self.equalities, "equality", x, seed)
        if self._constraint_names is not None:
            names = list(checked_names("constraint", self._constraint_names, len(names)))
        count = len(columns) + len(equality_columns)
        return ConstraintValues(
            checked_names("constraint", names + equality_names, count),
            np.array(columns + equality_columns).reshape(count, len(x)).T,
            np.arange(count) >= len(columns),
        )

    def _named_columns(
        self, functions: Mapping[str, Function], kind: str, x: Array, seed: int | None
    ) -> tuple[list[str], list[Array]]:
        names, columns = [], []
        for name, function in functions.items():
            values = self._values(function, f"{kind} {name!r}", x, seed)
            names += [name] if len(values) == 1 else [f"{name}_{n + 1}" for n in range(len(values))]
            columns += [as_uncertain(value).likely for value in values]
        return names, columns

    def _values(self, function: Function, label: str, x: Array, seed: int | None) -> list[Values]:
        return UserFunction(function, label, self.variables, self.vectorized).values(x, seed)


def _by_name(kind: str, functions: Functions) -> dict[str, Function]:
    if callable(functions):
        return {kind: functions}
    if isinstance(functions, Mapping):
        return dict(functions)
    return {f"{kind}_{number}": each for number, each in enumerate(functions, 1)}


def _variables(
    bounds: Bounds | None,
    variables: Mapping[str, EncodingLike] | None,
    integer: IntegerChoice,
    names: Sequence[str] | None,
) -> Variables:
    if variables is None:
        if bounds is None:
            raise InputError("a FunctionModel needs bounds or variables")
        return from_bounds(bounds, integer, names)
    if bounds is not None or names is not None or integer is not False:
        raise InputError("variables takes the place of bounds, names and integer; leave those out")
    return from_encodings(variables)
