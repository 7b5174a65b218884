"""The lower bound on a recycling plan's cost, as the linear model that a prover asks for."""

import math

from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.modelling.problem import LinearProblem
from deap_fuzzy.models.templates.recycling.branching import branch_and_bound
from deap_fuzzy.models.templates.recycling.data import Recycling


def relaxation(data: Recycling) -> LinearModel:
    """A model whose optimum is the floor from `branch_and_bound`; infeasible if no plan is."""
    floor = branch_and_bound(data)
    problem = LinearProblem("recycling relaxation")
    cost = problem.add_variable("floor")  # no price is negative, so no cost is
    problem.add(cost >= floor if floor < math.inf else cost <= -1)
    problem.minimize(cost, "cost")
    return problem.build()
