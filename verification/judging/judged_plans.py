"""Plans with their verdicts. Objectives and feasibility are worked out afresh."""

from dataclasses import dataclass

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.submitted import Submitted
from deap_fuzzy.numbers.base import points_of
from deap_fuzzy.randomness import globals_restored, seed_globals
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.verification.judging.submissions import wrong_claims
from deap_fuzzy.verification.judging.verdicts import Verdict
from deap_fuzzy.verification.provers.base import Question


@dataclass(frozen=True)
class JudgedPlans:
    """Plans with recomputed objectives. Those of a plan that is not `computed` mean nothing."""

    plans: Plans
    verdicts: list[Verdict]
    computed: Array

    @classmethod
    def trusted(cls, plans: Plans, status: str = "unchecked") -> "JudgedPlans":
        verdict = Verdict(status, 0.0 if status == "optimal" else None)
        return cls(plans, [verdict] * len(plans), np.ones(len(plans), dtype=bool))

    @classmethod
    def nothing(cls, question: Question) -> "JudgedPlans":
        model, none = question.model, np.zeros(0)
        x, points = np.zeros((0, len(model.variables))), [none[None]] * len(model.weights)
        return cls.trusted(Plans.of(x, points, none, model.weights, question.order))

    @classmethod
    def recomputed(cls, question: Question, given: Submitted) -> "JudgedPlans":
        model, variables = question.model, question.model.variables
        x = variables.snapped(given.x, question.tolerances)
        inside = x
        if model.linear is None:  # a function may be undefined outside its bounds
            inside = np.clip(np.where(variables.integer, np.rint(x), x), *variables.whole_bounds())
        with globals_restored():
            seed_globals(0)
            values, broken = (
                model.objective_values(inside),
                model.violations(inside, question.tolerances),
            )
        if inside is not x:
            broken = [
                rows | bounds for rows, bounds in zip(broken, variables.violations(x), strict=True)
            ]
        # An infeasible individual's fitness is usually a penalty, not a claim.
        wrong = wrong_claims(
            model, [claim for claim in given.claims if not broken[claim.plan]], values
        )
        verdicts = [
            Verdict(
                "infeasible" if found else "unchecked",
                violations=found,
                misreported=wrong.get(plan, {}),
            )
            for plan, found in enumerate(broken)
        ]
        violation = np.array([sum(found.values()) for found in broken], dtype=float)
        plans = Plans.of(x, list(map(points_of, values)), violation, model.weights, question.order)
        return cls(plans, verdicts, (inside == x).all(axis=1))
