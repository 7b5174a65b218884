"""Eight of COCO's BBOB functions, beside pycma's IPOP-CMA-ES and lq-CMA-ES.

Run: python -m benchmarks.bbob [large] [small] [--ours]
"""

import statistics
import sys
from collections.abc import Callable
from typing import Any

import cma
import cocoex
import numpy as np

from benchmarks.measuring import heading, row
from benchmarks.reaching import Reached, reaches
from deap_fuzzy import FunctionModel, optimize
from deap_fuzzy.aliases import Array

FUNCTIONS = (2, 3, 8, 10, 12, 15, 17, 21)
SEEDS = (1, 2, 3)  # each is also the number of the instance
PRECISION, PER_VARIABLE, SMALL_BUDGET = 1e-8, 2000, 300
_QUIET = {"bounds": [-5, 5], "verbose": -9, "verb_log": 0}


def _model(problem: Any, variables: int) -> FunctionModel:
    def values(x: Array) -> Array:
        return np.array([problem(plan) for plan in x])

    return FunctionModel(values, (-1,), [(-5, 5)] * variables, vectorized=True)


def _peer_error(
    method: Callable[..., Any], problem: Any, variables: int, budget: int, seed: int
) -> float:
    errors, rng = [], np.random.default_rng(seed)

    def counted(x: Array) -> float:
        value = float(problem(x))
        errors.append(value - problem.best_value())
        if len(errors) >= budget or errors[-1] <= PRECISION:
            raise Reached
        return value

    try:
        method(
            counted, lambda: rng.uniform(-4, 4, variables), 2, _QUIET | {"seed": seed}, restarts=9
        )
    except Reached:
        return float(min(errors))
    return float(min(errors))


def large() -> None:
    shown = 1 if "--ours" in sys.argv else 2
    heading("Function", "Variables", *("`auto`, runs solved", "IPOP-CMA-ES")[:shown])
    totals = np.zeros(2, dtype=int)
    for variables in (10, 20):
        budget = PER_VARIABLE * variables
        for function in FUNCTIONS:
            solved = np.zeros(2, dtype=int)
            for seed in SEEDS:
                problem = cocoex.BareProblem("bbob", function, variables, seed)
                goal = problem.best_value() + PRECISION
                solved[0] += reaches(_model(problem, variables), goal, budget, seed)
                if shown == 2:
                    solved[1] += (
                        _peer_error(cma.fmin2, problem, variables, budget, seed) <= PRECISION
                    )
            row(f"f{function}", variables, *solved[:shown].tolist())
            totals += solved
    row("all", "", *totals[:shown].tolist())


def small() -> None:
    heading("Function", "`auto`, median error", "lq-CMA-ES", "Ratio")
    for function in FUNCTIONS:
        ours, theirs = [], []
        for seed in SEEDS:
            problem = cocoex.BareProblem("bbob", function, 10, seed)
            result = optimize(_model(problem, 10), evaluations=SMALL_BUDGET, seed=seed)
            ours.append(float(result.plans.keys.leading[0, 0] - problem.best_value()))
            theirs.append(_peer_error(cma.fmin_lq_surr2, problem, 10, SMALL_BUDGET, seed))
        error, peer = statistics.median(ours), statistics.median(theirs)
        row(f"f{function}", error, peer, error / peer)


if __name__ == "__main__":
    for part in (large, small):
        if not {"large", "small"} & set(sys.argv) or part.__name__ in sys.argv:
            part()
