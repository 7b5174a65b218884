"""Giving the checked plans their regret, and recommending the plan with the least."""

import math
from dataclasses import dataclass, replace

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.decisions import Choice
from deap_fuzzy.modelling.submitted import Submitted
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.verification.advice.regret.least import RegretSearch
from deap_fuzzy.verification.advice.regret.scenarios import Regret, Scenarios
from deap_fuzzy.verification.judging import plan_checks
from deap_fuzzy.verification.judging.judged_plans import JudgedPlans
from deap_fuzzy.verification.judging.proofs import Proofs

METHOD = "least regret"
SEARCH_SECONDS = 40.0  # with no time limit; on 50 items a proof can take hours
_SHARE_OF_TIME = 0.8  # of a time limit; the rest is for the verdict on the plan that is found


@dataclass(frozen=True)
class Regrets:
    """Each plan's regret, or None if it was not checked, and that of the recommended plan.

    No feasible plan's greatest regret is below `floor`. If `proven`, `least` is the least.
    """

    by_plan: list[Regret | None]
    least: Regret
    floor: float
    proven: bool


def by_regret(
    proofs: Proofs, judged: JudgedPlans, time_limit: float | None, search: bool
) -> tuple[JudgedPlans, Choice, Regrets] | None:
    """None if there is no feasible plan. With `search`, the solver's plan is put first."""
    if proofs.has_no_optimum:
        return None
    budget, finder = proofs.question.budget, RegretSearch(Scenarios(proofs.question))
    seconds = SEARCH_SECONDS if search and time_limit is None else math.inf
    with budget.limited(min(seconds, budget.seconds_left * _SHARE_OF_TIME)):
        regrets = [
            None if verdict.status in ("unchecked", "infeasible") else finder.regret(plan)
            for plan, verdict in zip(judged.plans.x, judged.verdicts, strict=True)
        ]
        if search:
            finder.run()
    if (best := finder.best) is None:
        return None
    if search:
        others = np.flatnonzero((judged.plans.x != best.x).any(axis=1))
        judged = _with_first(proofs, best.x, judged, others)
        regrets = [best.regret, *(regrets[plan] for plan in others)]
    choice = Choice(METHOD, 1.0, judged.plans.x[0] if search else best.x)
    return judged, choice, Regrets(regrets, best.regret, best.floor, best.proven)


def _with_first(proofs: Proofs, plan: Array, judged: JudgedPlans, others: Array) -> JudgedPlans:
    first = JudgedPlans.recomputed(proofs.question, Submitted(plan[None]))
    verdict = plan_checks.verdict_on_choice(proofs, judged, Choice(METHOD, 1.0, plan))
    return replace(
        judged,
        plans=Plans.join([first.plans, judged.plans.take(others)]),
        verdicts=[verdict, *(judged.verdicts[other] for other in others)],
        computed=np.append(True, judged.computed[others]),
    )
