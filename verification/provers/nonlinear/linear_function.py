"""A function that turns out to be linear goes to the linear prover."""

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.expressions.evaluation import linear_form
from deap_fuzzy.modelling.linear import LinearModel, Objective
from deap_fuzzy.modelling.problem import LARGEST_NUMBER
from deap_fuzzy.modelling.rows import Constraints, Rows
from deap_fuzzy.numbers.base import from_points
from deap_fuzzy.numbers.kinds import KINDS
from deap_fuzzy.randomness import globals_restored
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.verification.provers.base import Point, Question
from deap_fuzzy.verification.provers.linear.prover import LinearProver
from deap_fuzzy.verification.provers.nonlinear.formulas import DISAGREEMENT, Formulas, agree
from deap_fuzzy.verification.provers.nonlinear.problem import problem_of


class LinearFunctionProver(LinearProver):
    """It proves things about the traced model, and rechecks plans with the real functions."""

    def objection(self, plans: Plans) -> str | None:
        traced = (self.keys(plans.x) + self.space.constants)[:, self.space.firsts]
        return None if agree(traced, plans.keys.leading) else DISAGREEMENT

    def _feasible_point(self, raw: Array, limits: Array) -> Point | None:
        point = super()._feasible_point(raw, limits)
        with globals_restored():
            broken = point is None or self.model.violations(point.x, self.question.tolerances)[0]
        return None if broken else point


def linear_function_prover(question: Question, formulas: Formulas) -> LinearFunctionProver | None:
    model, graph = formulas.model, formulas.graph
    if formulas.parameters:
        return None

    def forms(nodes: list[int]) -> Array | None:
        rows = [linear_form(graph, node, formulas.width) for node in nodes]
        if any(row is None or np.abs(row).max() > LARGEST_NUMBER for row in rows):
            return None
        return np.array(rows).reshape(len(nodes), formulas.width + 1)

    objectives = []
    for name, weight, number in zip(
        model.objective_names, model.weights, formulas.objectives, strict=True
    ):
        points = forms(list(number)) if len(number) in (1, *KINDS) else None
        if points is None or not _are_coefficients(points, model.variables.lower):
            return None
        objectives.append(
            Objective(name, weight, from_points(points[:, :-1]), from_points(points[:, -1]))
        )
    problem = problem_of(formulas, question.order)
    table = forms([*problem.at_most_zero, *problem.zero])
    if table is None:
        return None
    middle = (model.variables.lower + model.variables.upper)[None] / 2
    names = tuple(model.excess(model.variables.encoding.repair(middle), question.tolerances)[0])
    is_equality = np.arange(len(table)) >= len(problem.at_most_zero)
    limits = -table[:, -1]
    rows = Rows(
        names, sparse.csr_array(table[:, :-1]), np.where(is_equality, limits, -np.inf), limits
    )
    linear = LinearModel(model.variables, tuple(objectives), Constraints.of(rows), model.name)
    return LinearFunctionProver(question, linear)


def _are_coefficients(points: Array, lower: Array) -> bool:
    """Whether the points of a formula are those of uncertain coefficients times the variables."""
    is_uncertain = points[0, :-1] != points[-1, :-1]
    return bool((np.diff(points, axis=0) >= 0).all() and (lower[is_uncertain] >= 0).all())
