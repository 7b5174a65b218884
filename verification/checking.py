"""`verify`, `bound` and `exact`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.decisions.compromise import as_linear
from deap_fuzzy.errors import InputError
from deap_fuzzy.modelling.base import Model, Tolerances, as_model
from deap_fuzzy.modelling.function import FunctionModel
from deap_fuzzy.modelling.submitted import Submitted
from deap_fuzzy.numbers import stack
from deap_fuzzy.orders.base import OrderLike, as_order
from deap_fuzzy.verification import assessment
from deap_fuzzy.verification.assessment import Check, Tick
from deap_fuzzy.verification.evaluated import Evaluated
from deap_fuzzy.verification.outcome import Verification
from deap_fuzzy.verification.pulp_problem import from_pulp
from deap_fuzzy.verification.recommendation import Wishes, recommend
from deap_fuzzy.verification.solving.solver import DEFAULT_SOLVER, Solver
from deap_fuzzy.verification.submissions import listed, submitted
from deap_fuzzy.verification.truth import Truth


def any_model(model: Any, variables: Sequence[Any] | None = None, named: bool = True) -> Model:
    """A model from one of ours or from a PuLP problem."""
    if hasattr(model, "numVariables"):
        return from_pulp(model, variables, named=named)
    if variables is not None:
        raise InputError("variables gives the order of a PuLP problem's variables; this is not one")
    return as_model(model)


def _own_order(plans: Any) -> OrderLike:
    """The order that the plans were selected under."""
    if hasattr(plans, "settings"):
        return as_order(plans.settings.order)
    first = plans[0] if isinstance(plans, list) and plans else None
    return getattr(getattr(first, "fitness", None), "order", "likely")


def verify(
    model: Any,
    plans: Any,
    *,
    order: OrderLike | None = None,
    check: Check = "all",
    variables: Sequence[Any] | None = None,
    relaxation: Any = None,
    solver: str = DEFAULT_SOLVER,
    time_limit: float | None = None,
    tolerances: Tolerances | None = None,
    wishes: Wishes | None = None,
    progress: Tick | None = None,
) -> Verification:
    """Check plans from anywhere against the exact solver.

    `model` is a model or a `pulp.LpProblem`, whose `variables` are then the genes in order.
    `plans` is a population, a hall of fame, an array, dicts by name, or a search's result. A stored
    fitness is recomputed and compared, and its order is the default. For a `FunctionModel`, a
    linear `relaxation` gives a bound.
    """
    assessment.require_check(check)
    if not isinstance(plans, Submitted) and not hasattr(plans, "runs"):
        plans = listed(plans)
    named = isinstance(plans, list) and bool(plans) and isinstance(plans[0], Mapping)
    checked, wishes = any_model(model, variables, named), wishes or Wishes()
    wishes.require_valid(checked)
    given = submitted(checked, plans)
    relaxed = None if relaxation is None else as_linear(any_model(relaxation), "a relaxation")
    engine = Solver(solver, assessment.DEFAULT_SECONDS if time_limit is None else time_limit)
    truth = Truth.of(
        checked, as_order(order or _own_order(plans)), engine, tolerances or Tolerances(), relaxed
    )
    evaluated = Evaluated.of(truth, given)
    assessment.front_for_checking(truth, time_limit, progress)
    choice = recommend(truth, evaluated.plans.feasible(), wishes)
    chosen = assessment.chosen_for_checking(evaluated.plans, check, choice)
    evaluated = assessment.with_verdicts(truth, evaluated, chosen, progress)
    return assessment.concluded("verify", truth, evaluated, choice)


def bound(relaxation: Any, population: Any, **options: Any) -> Verification:
    """Bound the gap of individuals whose model is not linear, from a linear relaxation of it.

    Their stored fitness and violation are taken on trust, and their genes may be of any kind: a
    plan here is just its place in `population`. `options` are those of `verify`.
    """
    relaxed = as_linear(any_model(relaxation), "a relaxation")
    fitnesses = [getattr(individual, "fitness", None) for individual in listed(population)]
    valid = [fitness for fitness in fitnesses if fitness is not None and fitness.valid]
    if not valid or len(valid) < len(fitnesses):
        raise InputError("bound needs evaluated individuals")
    values = [stack(column) for column in zip(*(fitness.values for fitness in valid), strict=True)]
    violations = np.array([getattr(fitness, "violation", 0.0) for fitness in valid])

    def places(x: Array) -> Array:
        return x[:, 0].astype(int)

    model = FunctionModel(
        lambda x: [value[places(x)] for value in values],
        valid[0].weights,
        [(0, len(valid) - 1)],
        vectorized=True,
        constraints={"violation": lambda x: violations[places(x)]},
        integer=True,
        names=["individual"],
        objective_names=relaxed.objective_names if len(relaxed.weights) == len(values) else None,
        name=relaxed.name,
    )
    options.setdefault("order", getattr(valid[0], "order", None))
    return verify(model, np.arange(len(valid))[:, None], relaxation=relaxed, **options)


def exact(
    model: Any,
    *,
    order: OrderLike = "likely",
    solver: str = DEFAULT_SOLVER,
    time_limit: float | None = None,
    tolerances: Tolerances | None = None,
    wishes: Wishes | None = None,
    progress: Tick | None = None,
) -> Verification:
    """The exact optimum, or a plan for each point of the exact front.

    Past `time_limit` seconds it returns what is proven, and `exact.complete` is false.
    """
    checked, wishes = any_model(model), wishes or Wishes()
    wishes.require_valid(checked)
    truth = Truth.of(
        checked, as_order(order), Solver(solver, time_limit), tolerances or Tolerances()
    )
    truth.find_front(
        progress=None if progress is None else lambda n: progress("exact front", n, None)
    )
    x, proven = truth.summary().x, bool(truth.front.points)
    if (
        not proven and not truth.relaxed and truth.optima.points
    ):  # the best found before time ran out
        x = np.unique([point.x for point in truth.optima.points], axis=0)
    evaluated = Evaluated.of(truth, Submitted(x)) if len(x) else Evaluated.nothing(truth)
    if proven:
        evaluated = Evaluated.trusted(evaluated.plans, "optimal")
    else:
        evaluated = assessment.with_verdicts(truth, evaluated, np.arange(len(x)), progress)
    choice = recommend(truth, evaluated.plans, wishes, proven=True)
    verification = assessment.concluded("exact", truth, evaluated, choice)
    if truth.front.cut_short:
        return replace(verification, exact=replace(verification.exact, status="limit"))
    return verification
