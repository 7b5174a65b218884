"""`solve`: search, then check."""

from dataclasses import replace
from typing import Any

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.decisions import compromise_model
from deap_fuzzy.errors import InputError
from deap_fuzzy.modelling.base import Tolerances
from deap_fuzzy.modelling.goals import Goal
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.modelling.submitted import Submitted
from deap_fuzzy.search.optimize import Interrupted, Search, optimize
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.result import Result
from deap_fuzzy.verification import assessment
from deap_fuzzy.verification.assessment import Check, Tick
from deap_fuzzy.verification.checking import any_model
from deap_fuzzy.verification.evaluated import Evaluated
from deap_fuzzy.verification.outcome import Verification
from deap_fuzzy.verification.quality import run_statistics
from deap_fuzzy.verification.recommendation import Wishes, recommend
from deap_fuzzy.verification.solving.solver import DEFAULT_SOLVER, Solver
from deap_fuzzy.verification.truth import Truth


def solve(
    model: Any,
    *,
    check: Check = 100,
    hybrid: bool = False,
    max_gap: float | None = None,
    solver: str = DEFAULT_SOLVER,
    time_limit: float | None = None,
    tolerances: Tolerances | None = None,
    wishes: Wishes | None = None,
    checking_progress: Tick | None = None,
    **search: Any,
) -> Verification:
    """Search with `optimize`, whose arguments these include, and check `check` well-spread plans.

    With `hybrid`, the solver seeds the search and replaces each checked plan that it can beat.
    `max_gap` is what counts as success for each of several runs. After Ctrl-C in the search, the
    plans so far come back unchecked, with `search.interrupted` set.
    """
    assessment.require_check(check)
    checked, wishes = any_model(model), wishes or Wishes()
    wishes.require_valid(checked)
    if hybrid and not isinstance(checked, LinearModel):
        raise InputError("hybrid needs a linear model")
    running = {name: search.pop(name) for name in ("map", "workers", "progress") if name in search}
    prepared = Search(checked, assisted=hybrid, **search)
    engine = Solver(solver, assessment.DEFAULT_SECONDS if time_limit is None else time_limit)
    truth = Truth.of(checked, prepared.settings.order, engine, tolerances or Tolerances())
    if truth.hopeless:
        return assessment.concluded("solve", truth, Evaluated.nothing(truth), None)
    if hybrid:
        assessment.front_for_checking(truth, time_limit, checking_progress)
        prepared.add_initial(_solver_plans(truth))
    try:
        with engine.paused():
            result = prepared.run(**running)
    except Interrupted as stop:
        return _unchecked(truth, stop.result, wishes)
    try:
        if not hybrid:
            assessment.front_for_checking(truth, time_limit, checking_progress)
        verification = _checked(truth, result, check, wishes, checking_progress)
    except KeyboardInterrupt:
        return _unchecked(truth, replace(result, interrupted=True), wishes)
    leading, seeds = (
        [run.plans.keys.leading for run in result.runs],
        [run.seed for run in result.runs],
    )
    return replace(verification, runs=run_statistics(verification.exact, leading, seeds, max_gap))


def _solver_plans(truth: Truth) -> Array:
    points = truth.front.points or truth.optima.points
    return np.array([point.x for point in points]).reshape(-1, len(truth.model.variables))


def _unchecked(truth: Truth, result: Result, wishes: Wishes) -> Verification:
    truth.solver.stop()
    choice = recommend(truth, result.plans, wishes)
    return replace(
        assessment.concluded("solve", truth, Evaluated.trusted(result.plans), choice), search=result
    )


def _checked(
    truth: Truth, result: Result, check: Check, wishes: Wishes, tick: Tick | None
) -> Verification:
    def compromiser(model: LinearModel, goals: tuple[Goal, ...]) -> Array:
        with truth.solver.paused():
            return optimize(compromise_model(model, goals), seed=result.seed).x[:1, :-1]

    assisted = result.settings.assisted
    plans = _polished(truth, result.plans, check, tick) if assisted else result.plans
    # The search's own word on feasibility is not taken where it is cheap to ask again.
    recheck = isinstance(truth.model, LinearModel) and len(plans) > 0
    evaluated = Evaluated.of(truth, Submitted(plans.x)) if recheck else Evaluated.trusted(plans)
    choice = recommend(truth, evaluated.plans.feasible(), wishes, compromiser, proven=assisted)
    chosen = assessment.chosen_for_checking(evaluated.plans, check, choice)
    evaluated = assessment.with_verdicts(truth, evaluated, chosen, tick)
    return replace(assessment.concluded("solve", truth, evaluated, choice), search=result)


def _polished(truth: Truth, plans: Plans, check: Check, tick: Tick | None) -> Plans:
    """The search's plans, merged with the solver's and with what beats each checked one."""
    with truth.solver.limited(truth.solver.seconds_left / 2):
        verdicts = assessment.judged(
            truth, plans, assessment.chosen_for_checking(plans, check, None), tick
        )
    x = np.vstack([_solver_plans(truth), *(v.better for v in verdicts if v.better is not None)])
    if len(x) == 0:
        return plans
    return Plans.join([Evaluated.of(truth, Submitted(x)).plans.feasible(), plans]).front()
