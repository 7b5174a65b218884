"""`exact`: the optimum or the front, with no search."""

from dataclasses import replace

import numpy as np

from deap_fuzzy.modelling.base import Tolerances
from deap_fuzzy.modelling.submitted import Submitted
from deap_fuzzy.orders.base import OrderLike, as_order
from deap_fuzzy.verification.advice.recommendation import Wishes, recommend
from deap_fuzzy.verification.advice.regret.scenarios import require_regret
from deap_fuzzy.verification.judging import plan_checks
from deap_fuzzy.verification.judging.doubts import warn_of_doubts
from deap_fuzzy.verification.judging.judged_plans import JudgedPlans
from deap_fuzzy.verification.judging.proofs import Proofs, Tick, budget_for
from deap_fuzzy.verification.provers.base import DEFAULT_SOLVER, Question
from deap_fuzzy.verification.provers.linear.solver import solver_name
from deap_fuzzy.verification.pulp_problem import Verifiable, any_model
from deap_fuzzy.verification.result import Verification


def exact(
    model: Verifiable,
    *,
    order: OrderLike = "likely",
    solver: str = DEFAULT_SOLVER,
    time_limit: float | None = None,
    tolerances: Tolerances | None = None,
    wishes: Wishes | None = None,
    regret: bool = False,
    trace: bool = True,
    progress: Tick | None = None,
) -> Verification:
    """The exact optimum, or a plan for each point of the exact front.

    Past `time_limit` seconds it returns what is proven, and `exact.complete` is false. With
    `regret`, the plan whose greatest regret is least comes first and is recommended.
    A function gets some seconds by default, and is traced for a proof unless `trace` is false.
    """
    checked, wishes = any_model(model), wishes or Wishes()
    wishes.require_valid(checked)
    if regret:
        require_regret(checked)
    warn_of_doubts(checked)
    question = Question(
        checked,
        as_order(order),
        budget_for(checked, time_limit, linear=None),
        tolerances or Tolerances(),
        solver_name(solver),
        trace=trace,
    )
    proofs = Proofs(question, progress)
    proofs.find_front(progress)
    judged = _judged_plans(proofs, progress)
    choice = recommend(proofs, judged.plans, wishes, proven=True)
    verification = Verification.of("exact", proofs, judged, choice, regret, time_limit)
    if proofs.front.cut_short:
        return replace(verification, exact=replace(verification.exact, status="limit"))
    return verification


def _judged_plans(proofs: Proofs, tick: Tick | None) -> JudgedPlans:
    """The proven points of the front, or else the best plans found before time ran out."""
    question = proofs.question
    if proofs.front.points:
        proven = JudgedPlans.recomputed(question, Submitted(proofs.summary().x))
        return JudgedPlans.trusted(
            proven.plans, "optimal" if question.model.has_objective else "feasible"
        )
    if proofs.bounds_only or not proofs.optima.points:
        return JudgedPlans.nothing(question)
    x = np.unique([point.x for point in proofs.optima.points], axis=0)
    best_so_far = JudgedPlans.recomputed(question, Submitted(x))
    return plan_checks.with_verdicts(proofs, best_so_far, np.arange(len(x)), tick)
