"""Whether a plan is optimal for every value of the objective's numbers, for some, or for none.

These are necessary and possible optimality (Inuiguchi and Sakawa, 1994).
"""

from typing import Literal

import numpy as np
from scipy.optimize import linprog

from deap_fuzzy.aliases import Array
from deap_fuzzy.verification.advice.regret.scenarios import Scenarios, why_no_regret
from deap_fuzzy.verification.provers.base import Question

Stability = Literal["every", "some", "none", "unknown"]

_SECONDS = 5.0  # this is an aside, and must not hold up the verdicts
_MOST_RIVALS = 200


def stability(question: Question, plan: Array) -> Stability | None:
    """None unless the model is linear with one uncertain objective. `some` is not `every`."""
    if why_no_regret(question.model):
        return None
    scenarios = Scenarios(question)
    with question.budget.limited(_SECONDS):
        return "unknown" if question.budget.spent else _stability(scenarios, plan)


def _stability(scenarios: Scenarios, plan: Array) -> Stability:
    """Try the scenario that is kindest to the plan beside the rivals met, until none beats it."""
    rivals: list[Array] = []
    scenario = _kindest_guess(scenarios, plan)
    for _ in range(_MOST_RIVALS):
        found = scenarios.best_in(scenario)
        if found.x is None or not _beats(scenarios, found.x, plan, scenario):
            if not found.proven:
                return "unknown"
            return "some" if rivals else _some_or_every(scenarios, plan, scenario)
        rivals.append(found.x)
        if (kindest := _kindest(scenarios, plan, rivals)) is None:
            break
        scenario = kindest
        if any(_beats(scenarios, rival, plan, scenario) for rival in rivals):
            return "none"
    return "unknown"


def _beats(scenarios: Scenarios, rival: Array, plan: Array, scenario: Array) -> bool:
    return bool(scenarios.costs(scenario) @ (plan - rival) > scenarios.tolerance(plan, rival))


def _kindest_guess(scenarios: Scenarios, plan: Array) -> Array:
    """Cheap where the plan has much of a variable, and dear where it has little."""
    least, most = scenarios.region.box
    return scenarios.worst_for((least + most) / 2, plan)


def _kindest(scenarios: Scenarios, plan: Array, rivals: list[Array]) -> Array | None:
    """The scenario in which the plan's greatest loss to these rivals is least."""
    widths = scenarios.up + scenarios.down
    slopes = np.array([scenarios.slopes(plan, rival) * widths for rival in rivals])
    losses = (plan - np.array(rivals)) @ scenarios.costs(-scenarios.down)
    # Each number counts from 0 at its low end to 1 at its high end, and each loss in tolerances.
    units = np.array([scenarios.tolerance(plan, rival) for rival in rivals])
    scale = max(float((np.abs(slopes).max(axis=1) / units).max()), 1.0) ** 0.5
    solution = linprog(
        np.append(np.zeros(len(widths)), 1.0),
        np.column_stack([slopes / (scale * units[:, None]), -np.ones(len(rivals))]),
        -losses / (scale * units),
        bounds=[(0, 1)] * len(widths) + [(None, None)],
    )
    return np.asarray(solution.x[:-1] * widths - scenarios.down) if solution.success else None


def _some_or_every(scenarios: Scenarios, plan: Array, kind: Array) -> Stability:
    """For a plan that is optimal in the `kind` scenario. The opposite one usually settles it."""
    opposite = scenarios.up - scenarios.down - kind
    rival = scenarios.best_in(opposite).x
    if rival is not None and _beats(scenarios, rival, plan, scenarios.worst_for(plan, rival)):
        return "some"
    regret = scenarios.regret(plan)
    if regret.value > scenarios.tolerance(plan, regret.rival):
        return "some"
    return "every" if regret.proven else "unknown"
