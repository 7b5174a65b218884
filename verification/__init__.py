"""Exact optima, exact fronts, verdicts and reports, through PuLP."""

from deap_fuzzy.verification.checking import bound, exact, verify
from deap_fuzzy.verification.goals import exact_max_min, payoff_goals, soft_model
from deap_fuzzy.verification.outcome import Verification
from deap_fuzzy.verification.pulp_problem import from_pulp
from deap_fuzzy.verification.recommendation import Wishes
from deap_fuzzy.verification.reporting.stored import load_result
from deap_fuzzy.verification.searching import solve

__all__ = [
    "Verification",
    "Wishes",
    "bound",
    "exact",
    "exact_max_min",
    "from_pulp",
    "load_result",
    "payoff_goals",
    "soft_model",
    "solve",
    "verify",
]
