"""A linear model's most likely values in pymoo, with the operators that its docs give each type."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.pm import PM
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.optimize import minimize

from deap_fuzzy import LinearModel
from deap_fuzzy.aliases import Array
from deap_fuzzy.numbers.base import as_uncertain


class _Linear(Problem):  # type: ignore[misc]
    def __init__(self, model: LinearModel) -> None:
        rows, (least, most) = model.rows, model.region.box
        equal, matrix = rows.lower == rows.upper, rows.matrix.toarray()
        above, below = np.isfinite(rows.upper) & ~equal, np.isfinite(rows.lower) & ~equal
        self.costs = np.array(
            [-o.weight * as_uncertain(o.coefficients).likely for o in model.objectives]
        )
        self.limits = (
            np.vstack([matrix[above], -matrix[below]]),
            np.append(rows.upper[above], -rows.lower[below]),
        )
        self.balances = matrix[equal], rows.upper[equal]
        counts = {"n_ieq_constr": len(self.limits[1]), "n_eq_constr": len(self.balances[1])}
        super().__init__(n_var=len(least), n_obj=len(self.costs), xl=least, xu=most, **counts)

    def _evaluate(self, x: Array, out: dict[str, Array], *_: Any, **__: Any) -> None:
        out["F"] = x @ self.costs.T
        for name, (matrix, sides) in (("G", self.limits), ("H", self.balances)):
            if len(sides):
                out[name] = x @ matrix.T - sides


class _Rounding(Repair):  # type: ignore[misc]
    def __init__(self, integer: Array) -> None:
        super().__init__()
        self.integer = integer

    def _do(self, problem: Any, x: Array, **_: Any) -> Array:
        return np.where(self.integer, np.rint(x), x)


def pymoo_front(model: LinearModel, evaluations: int, seed: int) -> Array:
    """The costs of every feasible plan that its NSGA-II or GA met, as our archive has them."""
    problem, integer = _Linear(model), model.variables.integer
    operators: dict[str, Any] = {}
    if integer.all() and problem.xl.min() == 0 and problem.xu.max() == 1:
        operators = {
            "sampling": BinaryRandomSampling(),
            "crossover": TwoPointCrossover(),
            "mutation": BitflipMutation(),
        }
    elif integer.any():
        operators = {
            "crossover": SBX(prob=1.0, eta=3.0),
            "mutation": PM(prob=1.0, eta=3.0),
            "repair": _Rounding(integer),
        }
    algorithm = (GA if problem.n_obj == 1 else NSGA2)(pop_size=100, **operators)
    found = [np.zeros((0, problem.n_obj))]

    def keep_feasible(running: Any) -> None:
        if running.off is not None and len(running.off):
            found.append(running.off.get("F")[running.off.get("feas")])

    minimize(problem, algorithm, ("n_eval", evaluations), seed=seed, callback=keep_feasible)
    return np.vstack(found)
