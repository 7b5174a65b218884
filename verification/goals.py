"""Goals that need a solver: the payoff table, the exact max-min, and soft constraints."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.decisions import Choice, compromise_model, max_min, relaxed_model
from deap_fuzzy.decisions.compromise import as_linear, aspect_objective
from deap_fuzzy.errors import InputError, RunError, listing, unknown
from deap_fuzzy.modelling.base import Tolerances
from deap_fuzzy.modelling.goals import KINDS, Goal
from deap_fuzzy.modelling.linear import LinearModel, Objective
from deap_fuzzy.orders import MostLikely
from deap_fuzzy.verification.solving.key_space import KeySpace, Point
from deap_fuzzy.verification.solving.optima import find_optima
from deap_fuzzy.verification.solving.solver import Solver

SOFT_METHODS = ("verdegay", "zimmermann", "werners", "tanaka")


def _space(model: LinearModel, objectives: Sequence[Objective], solver: Solver) -> KeySpace:
    crisp = replace(model, objectives=tuple(objectives), goals=())
    return KeySpace(crisp, MostLikely(), solver, Tolerances())


def _in_turn(space: KeySpace, point: Point, keys: Sequence[int]) -> Point:
    """From the optimum of the first key, improve each of the others without harming the earlier."""
    for place in range(1, len(keys)):
        point = space.improved(point, [keys[place]], keys[:place]) or point
    return point


def default_goal_names(model: LinearModel) -> list[str]:
    """The objectives, or the likely value, upside and risk of a single uncertain one."""
    only = model.objectives[0]
    if len(model.objectives) > 1 or not only.uncertain:
        return list(model.objective_names)
    return [f"{only.name}.{kind}" for kind in KINDS]


def payoff_table_goals(
    model: LinearModel, names: Sequence[str], solver: Solver
) -> tuple[Goal, ...]:
    space = _space(model, [aspect_objective(model, name) for name in names], solver)
    keys = space.firsts
    optima = {key: space.minimise(space.unit(key)).proven for key in keys}
    bounded = [key for key in keys if optima[key] is not None]
    rows = [
        _in_turn(space, point, [key, *(k for k in bounded if k != key)])
        for key, point in optima.items()
        if point
    ]
    # An unbounded figure, such as the upside, gets its best among plans no worse than the table's.
    for key in (key for key in keys if key not in bounded and rows):
        worst = np.max([row.keys for row in rows], axis=0)
        point = space.minimise(space.unit(key), space.limits(space.at_most(worst), bounded)).proven
        rows = [*rows, point] if point is not None else []
    if not rows or solver.spent:
        raise RunError(f"the payoff table of {model.name!r} has no proven optima; give the goals")
    figures = np.array([row.keys[keys] for row in rows]) + space.constants[keys]
    best, worst = figures.min(axis=0), figures.max(axis=0)
    worst = np.where(worst - best <= 1e-9 * np.abs(best), best, worst)
    ends = zip(
        names, space.model.natural(best).tolist(), space.model.natural(worst).tolist(), strict=True
    )
    return tuple(Goal(*each) for each in ends)


def payoff_goals(model: Any, names: Sequence[str] = (), solver: str = "HiGHS") -> tuple[Goal, ...]:
    """Goals from the payoff table: each figure's optimum, and its worst at the others' optima."""
    linear = as_linear(model, "a payoff table")
    return payoff_table_goals(linear, names or default_goal_names(linear), Solver(solver))


def best_compromise(model: LinearModel, goals: Sequence[Goal], solver: Solver) -> Array | None:
    """The proven max-min plan, and among those the best in total. None if there is no proof."""
    compromise = compromise_model(model, goals)
    total = np.zeros(len(compromise.variables))
    for goal in goals:
        if goal.best != goal.worst:
            total[:-1] += aspect_objective(model, goal.name).coefficients / (goal.best - goal.worst)
    space = _space(
        compromise, [*compromise.objectives, Objective("total memberships", 1.0, total)], solver
    )
    point = space.minimise(space.unit(space.firsts[0])).proven
    return None if point is None else _in_turn(space, point, space.firsts).x[:-1]


def exact_max_min(model: Any, goals: Sequence[Goal] = (), solver: str = "HiGHS") -> Choice:
    """Zimmermann's compromise, proven. Goals default to the model's, then to the payoff table's."""
    linear = as_linear(model, "the exact max-min")
    goals = tuple(goals) or linear.goals or payoff_goals(linear, solver=solver)
    x = best_compromise(linear, goals, Solver(solver))
    if x is None:
        raise RunError("no feasible plan reaches the worst value of every goal")
    choice = max_min(linear, x, goals)
    return replace(choice, exact_satisfaction=choice.satisfaction)


def _likely_optimum(model: LinearModel, objective: str, solver: Solver, level: float) -> float:
    relaxed = relaxed_model(model, level)
    space = _space(relaxed, [aspect_objective(relaxed, objective)], solver)
    optima = find_optima(space)
    if optima.status != "optimal":
        conflict = f" ({listing(optima.conflict)} conflict)" if optima.conflict else ""
        raise RunError(
            f"the goal for {objective!r} needs its optimum with the soft constraints at level "
            f"{level:g}, "
            f"but that model is {optima.status.replace('limit', 'not solved in time')}{conflict}"
        )
    return float(space.model.natural((space.ideal + space.constants)[:1]).item())


def soft_model(
    model: Any,
    method: str,
    *,
    level: float = 1.0,
    goals: Sequence[Goal] = (),
    solver: str = "HiGHS",
) -> LinearModel:
    """The crisp equivalent of a model with soft constraints, for the search and the solver alike.

    `verdegay` holds each soft constraint to `level`. The others maximise a common satisfaction,
    with a goal on each objective: given (`zimmermann`), between the optima with no and with full
    tolerance (`werners`), or as a share of the optimum with full tolerance (`tanaka`).
    """
    linear = as_linear(model, "a soft constraint")
    if method not in SOFT_METHODS:
        raise InputError(unknown("soft-constraint method", method, SOFT_METHODS))
    if not linear.constraints.tolerance.any():
        raise InputError(
            f"{method} needs a constraint with a tolerance, and {linear.name!r} has none"
        )
    if method == "verdegay":
        return relaxed_model(linear, level)
    if method == "zimmermann":
        if not (goals or linear.goals):
            raise InputError(
                f"zimmermann needs a goal, such as --goal {linear.objective_names[0]}=BEST:WORST"
            )
        return compromise_model(linear, goals or linear.goals, soft=True)
    engine, derived = Solver(solver), []
    for name, weight in zip(linear.objective_names, linear.weights, strict=True):
        best = _likely_optimum(linear, name, engine, 0.0)
        worst = (
            _likely_optimum(linear, name, engine, 1.0)
            if method == "werners"
            else best - np.sign(weight) * abs(best)
        )
        derived.append(Goal(name, best, float(worst) if (best - worst) * weight > 0 else best))
    return compromise_model(linear, derived, soft=True)
