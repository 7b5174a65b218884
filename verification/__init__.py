"""Exact optima, exact fronts, verdicts and reports."""

from deap_fuzzy.verification.advice.goals import exact_max_min, payoff_goals
from deap_fuzzy.verification.advice.recommendation import Wishes
from deap_fuzzy.verification.advice.soft_constraints import soft_model
from deap_fuzzy.verification.exact import exact
from deap_fuzzy.verification.provers.base import Prover, register_prover
from deap_fuzzy.verification.provers.linear.prover import LinearProver
from deap_fuzzy.verification.provers.linear.relaxation import RelaxationProver
from deap_fuzzy.verification.provers.nonlinear.prover import NonlinearProver
from deap_fuzzy.verification.pulp_problem import from_pulp
from deap_fuzzy.verification.reporting.stored import load_result
from deap_fuzzy.verification.result import Verification
from deap_fuzzy.verification.solve import solve
from deap_fuzzy.verification.verify import bound, verify

register_prover(RelaxationProver)
register_prover(NonlinearProver)
register_prover(LinearProver)

__all__ = [
    "Prover",
    "Verification",
    "Wishes",
    "bound",
    "exact",
    "exact_max_min",
    "from_pulp",
    "load_result",
    "payoff_goals",
    "register_prover",
    "soft_model",
    "solve",
    "verify",
]
