"""A model of any Python functions."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from deap_fuzzy.aliases import Array, Number
from deap_fuzzy.errors import InputError, require_count, unknown, user_code
from deap_fuzzy.modelling.base import (
    SEARCH_TOLERANCES,
    Model,
    Picture,
    Tolerances,
    Variables,
    as_model,
    require_distinct,
)
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.numbers.base import as_uncertain, from_points, points_of
from deap_fuzzy.randomness import seed_globals

Function = Callable[[Array], Any]


class FunctionModel(Model):
    """Any objective and constraints, over bounded integer or real variables.

    `objectives(x)` returns one number for each weight. `constraints` is a function, or a list or
    dict of them, whose values must be at most 0; an uncertain one counts by its most likely value.
    `x` is a float array: one plan, or with `vectorized=True` a plan in each row.

    `integer` is True for all variables, a flag for each, or their indices or names. `relaxation`
    is a linear model, or a function that makes one, whose optimum is at least as good as any plan.
    `chunk_size` is how many plans a vectorised function gets at once, and so a worker.
    """

    def __init__(
        self,
        objectives: Function,
        weights: Sequence[float],
        bounds: Sequence[tuple[float, float]],
        vectorized: bool = False,
        *,
        constraints: Function | Sequence[Function] | Mapping[str, Function] = (),
        integer: bool | Sequence[bool | int | str] = False,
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
        self.variables = _variables(bounds, integer, names)
        self._weights = tuple(map(float, weights))
        self._objective_names = _names("objective", objective_names, len(weights), "f", 1)
        self._relaxation = relaxation
        if callable(constraints):
            constraints = {"constraint": constraints}
        if not isinstance(constraints, Mapping):
            constraints = {f"constraint_{n}": each for n, each in enumerate(constraints, 1)}
        self.constraints = dict(constraints)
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
        relaxed = as_model(given() if callable(given) else given)
        if not isinstance(relaxed, LinearModel):
            raise InputError("a relaxation must be a linear model")
        return relaxed

    def evaluate(self, x: Array, seed: int | None = None) -> tuple[list[Number], Array]:
        """With a seed, a function that draws random numbers gets the same ones in any process."""
        if not self.constraints:
            return self.objective_values(x, seed), np.zeros(len(x))
        excess = self.excess(x, SEARCH_TOLERANCES, seed)[1]
        return self.objective_values(x, seed), excess.sum(axis=1)

    def objective_values(self, x: Array, seed: int | None = None) -> list[Number]:
        values = self._columns(self.function, x, "the objective function", seed)
        if len(values) != len(self.weights):
            raise InputError(
                f"the objective function returned {len(values)} values "
                f"for {len(self.weights)} weights"
            )
        return values

    def excess(
        self, x: Array, tolerances: Tolerances, seed: int | None = None
    ) -> tuple[Sequence[str], Array]:
        names, columns = [], []
        for name, function in self.constraints.items():
            values = self._columns(function, x, f"constraint {name!r}", seed)
            names += [name] if len(values) == 1 else [f"{name}_{n + 1}" for n in range(len(values))]
            columns += [as_uncertain(value).likely for value in values]
        excess = np.array(columns).reshape(len(columns), len(x)).T
        given = names if self._constraint_names is None else self._constraint_names
        return _names("constraint", given, len(names), "", 0), np.where(
            excess > tolerances.feasibility, excess, 0.0
        )

    def _columns(self, function: Function, x: Array, what: str, seed: int | None) -> list[Number]:
        """One array-valued number for each value that the function returns."""
        x = np.asarray(x, dtype=float)
        if self.vectorized:
            columns = _whole_population(function, x, what, seed)
        else:
            rows = [
                _sequence(_call(function, plan, None if seed is None else seed + place), what)
                for place, plan in enumerate(x)
            ]
            if len(set(map(len, rows))) > 1:
                raise InputError(f"{what} returned different numbers of values for different plans")
            columns = [_points(column, what) for column in zip(*rows, strict=True)]
        for points in columns:
            if points.shape[1:] != (len(x),):
                raise InputError(
                    f"{what} must give one value for each of {len(x)} plans, "
                    f"but gave the shape {points.shape[1:]}"
                )
            if np.isnan(points).any():
                plan = self.variables.named(x[np.isnan(points).any(axis=0).argmax()])
                raise InputError(f"{what} returned NaN for the plan {plan}")
        return [from_points(points) for points in columns]


def _call(function: Function, x: Array, seed: int | None) -> Any:
    if seed is not None:
        seed_globals(seed)
    with user_code():
        return function(x.copy())


def _points(value: Any, what: str) -> Array:
    try:
        points = points_of(value)
    except (TypeError, ValueError):
        raise InputError(f"{what} must return numbers, not {repr(value)[:80]}") from None
    if isinstance(value, np.ndarray) and value.dtype == bool:
        raise InputError(f"{what} must return amounts, not true or false")
    return points


def _sequence(returned: Any, what: str) -> tuple[Any, ...]:
    values = (
        tuple(returned) if isinstance(returned, tuple | list) or np.ndim(returned) else (returned,)
    )
    if any(isinstance(value, bool | np.bool_) for value in values):
        raise InputError(f"{what} must return amounts, not true or false")
    return values


def _whole_population(function: Function, x: Array, what: str, seed: int | None) -> list[Array]:
    returned = _call(function, x, seed)
    if isinstance(returned, tuple | list):
        parts = [_points(part, what) for part in returned]
        return [p if p.ndim > 1 else np.repeat(p[:, None], len(x), axis=1) for p in parts]
    points = _points(returned, what)
    if points.ndim != 3:
        return [points]
    if points.shape[1] == points.shape[2] == len(x) > 1:
        # A square result could have the plans along either axis; one more plan tells which.
        longer = _whole_population(function, np.vstack([x, x[:1]]), what, seed)
        return [part[:, :-1] for part in longer]
    return list(np.moveaxis(points, 2 if points.shape[1] == len(x) else 1, 0))


def _names(
    kind: str, given: Sequence[str] | None, count: int, prefix: str, first: int
) -> tuple[str, ...]:
    names = (
        tuple(given) if given is not None else tuple(f"{prefix}{first + n}" for n in range(count))
    )
    if len(names) != count:
        raise InputError(f"got {len(names)} {kind} names for {count} {kind}s")
    require_distinct(kind, names)
    return names


def _variables(bounds: Any, integer: Any, given_names: Sequence[str] | None) -> Variables:
    try:
        lower, upper = np.array(bounds, dtype=float).reshape(len(bounds), 2).T
    except (TypeError, ValueError):
        raise InputError("bounds must be a list of (min, max), one for each variable") from None
    names = _names("variable", given_names, len(lower), "x", 0)
    for index in np.flatnonzero(~np.isfinite(lower) | ~np.isfinite(upper))[:1]:
        raise InputError(f"variable {names[index]!r} needs finite bounds, not {bounds[index]!r}")
    flags = np.asarray(integer)
    if flags.dtype == bool and flags.shape in ((), lower.shape):
        return Variables(names, lower, upper, np.broadcast_to(flags, lower.shape).copy())
    if flags.dtype == bool or len(set(integer)) < len(integer):
        raise InputError("integer must have True or False for each variable, or distinct indices")
    whole = np.zeros(len(names), dtype=bool)
    for item in integer:
        if item not in names and item not in range(len(names)):
            raise InputError(f"integer: {unknown('variable', item, names)}")
        whole[names.index(item) if isinstance(item, str) else item] = True
    return Variables(names, lower, upper, whole)
