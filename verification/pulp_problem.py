"""A user's own PuLP problem as a model. The problem is only read."""

import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Protocol, TypeAlias

import pulp

from deap_fuzzy.errors import InputError, InputWarning, listing
from deap_fuzzy.modelling.base import Model, as_model
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.modelling.problem import LinearProblem, ModelLike

_SENSES = {pulp.LpConstraintLE: "<=", pulp.LpConstraintGE: ">=", pulp.LpConstraintEQ: "="}
_DUMMY = "__dummy"  # PuLP adds it when it solves a problem with a constant objective


class PulpProblem(Protocol):
    """A `pulp.LpProblem`, whose class differs between PuLP 3 and 4."""

    def numVariables(self) -> int: ...


Verifiable: TypeAlias = ModelLike | PulpProblem


def _terms(expression: Any) -> dict[str, float]:
    if isinstance(expression, pulp.LpVariable):
        return {expression.name: 1.0}
    return {v.name: float(value) for v, value in expression.items() if v.name != _DUMMY}


def _natural(name: str) -> list[int | str]:
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]


def _in_gene_order(found: list[Any], named: bool) -> list[Any]:
    """PuLP 3 lists variables alphabetically, x10 before x2, and PuLP 4 as they were made."""
    if len({tuple(_natural(variable.name)[::2]) for variable in found}) <= 1:
        return sorted(found, key=lambda variable: _natural(variable.name))
    if not named:
        warnings.warn(
            f"the genes are taken to be {listing(variable.name for variable in found)}, in that "
            "order; pass variables=[...] to say which they are",
            InputWarning,
            stacklevel=4,
        )
    return found


def from_pulp(
    problem: Any,
    variables: Sequence[Any] | Mapping[Any, Any] | None = None,
    objectives: Mapping[str, tuple[Any, str]] | None = None,
    *,
    named: bool = False,
) -> LinearModel:
    """The model of a `pulp.LpProblem`.

    `variables` gives the order of the genes; `named` says that plans will name them instead.
    `objectives`, as `{name: (expression, "max" or "min")}`, replaces the problem's one objective.
    """
    if (
        getattr(problem, "has_sos", lambda: False)()
        or getattr(problem, "sos1", None)
        or getattr(problem, "sos2", None)
    ):
        raise InputError("special ordered sets are not supported")
    if objectives is None:
        if problem.objective is None:
            raise InputError("the PuLP problem has no objective")
        sense = "max" if problem.sense == pulp.LpMaximize else "min"
        objectives = {
            getattr(problem.objective, "name", None) or "objective": (problem.objective, sense)
        }
    found = {variable.name: variable for variable in problem.variables()}
    if len(found) < len(problem.variables()):
        raise InputError("two variables of the PuLP problem have the same name")
    for expression, _ in objectives.values():
        own = (
            [expression]
            if isinstance(expression, pulp.LpVariable)
            else [v for v, _ in expression.items()]
        )
        found |= {variable.name: variable for variable in own}
    found.pop(_DUMMY, None)
    if variables is None:
        ordered = _in_gene_order(list(found.values()), named)
    else:
        given = variables.values() if isinstance(variables, Mapping) else variables
        ordered = [found.get(each, each) if isinstance(each, str) else each for each in given]
        if missing := found.keys() - {getattr(variable, "name", None) for variable in ordered}:
            raise InputError(f"variables leaves out {listing(sorted(missing))}")

    built = LinearProblem(problem.name or "model")
    for variable in ordered:
        kind = "continuous" if variable.cat == pulp.LpContinuous else "integer"
        built.add_variable(variable.name, variable.lowBound, variable.upBound, kind)
    for name, (expression, sense) in objectives.items():
        if sense not in ("max", "min"):
            raise InputError(f"objective {name!r}: the sense is 'max' or 'min', not {sense!r}")
        constant = float(getattr(expression, "constant", 0.0))
        built.add_objective(name, 1.0 if sense == "max" else -1.0, _terms(expression), constant)
    for number, row in enumerate(problem.constraints(), 1):
        built.add_row(
            row.name or f"_C{number}", _terms(row), _SENSES[row.sense], -float(row.constant)
        )
    return built.build()


def any_model(
    model: Verifiable, variables: Sequence[Any] | None = None, named: bool = True
) -> Model:
    """A model from one of ours or from a PuLP problem."""
    if hasattr(model, "numVariables"):
        return from_pulp(model, variables, named=named)
    if variables is not None:
        raise InputError("variables gives the order of a PuLP problem's variables; this is not one")
    return as_model(model)
