"""Five objectives beside pymoo's NSGA-III, and two objectives with an equality.

Run: python -m benchmarks.many_objectives [five] [equality]
"""

import statistics
import sys
from typing import Any

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions
from scipy import optimize as scipy_optimize

from benchmarks.measuring import heading, row
from deap_fuzzy import FunctionModel, Interval, optimize
from deap_fuzzy.aliases import Array

OBJECTIVES, EVALUATIONS, SEEDS = 5, 30_000, (1, 2, 3)
VARIABLES = {"dtlz1": 9, "dtlz2": 14, "dtlz7": 24, "wfg4": 28, "wfg9": 28}
DIRECTIONS = get_reference_directions("das-dennis", OBJECTIVES, n_partitions=5)  # 126 of them


def _true_front(name: str, problem: Any) -> Array:
    rng = np.random.default_rng(0)
    if name == "dtlz7":  # the last variables are 0 on the front
        x = np.zeros((20_000, problem.n_var))
        x[:, : OBJECTIVES - 1] = rng.random((len(x), OBJECTIVES - 1))
        return np.asarray(moocore.filter_dominated(problem.evaluate(x)))[:2000]
    simplex = rng.dirichlet(np.ones(OBJECTIVES), 2000)
    if name == "dtlz1":
        return simplex / 2
    sphere = simplex / np.linalg.norm(simplex, axis=1, keepdims=True)
    return np.asarray(sphere if name == "dtlz2" else sphere * 2 * np.arange(1, OBJECTIVES + 1))


def _distances(name: str, seed: int) -> list[float]:
    """IGD+ of our archive and of theirs, then of 126 plans of ours and their last population."""
    problem = get_problem(name, n_var=VARIABLES[name], n_obj=OBJECTIVES)
    bounds = list(zip(problem.xl, problem.xu, strict=True))
    model = FunctionModel(problem.evaluate, (-1,) * OBJECTIVES, bounds, True, chunk_size=256)
    result = optimize(model, evaluations=EVALUATIONS, seed=seed)
    seen: list[Array] = []
    peer = minimize(
        problem,
        NSGA3(DIRECTIONS),
        ("n_eval", EVALUATIONS),
        seed=seed,
        callback=lambda algorithm: seen.append(algorithm.off.get("F")),
    )
    few = result.spread(len(DIRECTIONS)).plans.keys.leading
    front = _true_front(name, problem)
    span = np.ptp(front, axis=0)
    sets = result.plans.keys.leading, np.vstack(seen), few, peer.pop.get("F")
    return [moocore.igd_plus(points / span, ref=front / span) for points in sets]


def five() -> None:
    heading("IGD+", "Our archive", "NSGA-III's", "Ratio", "126 of ours", "Its last 126", "Ratio")
    for name in VARIABLES:
        runs = [_distances(name, seed) for seed in SEEDS]
        ours, theirs, few, last = map(statistics.median, zip(*runs, strict=True))
        row(name.upper(), ours, theirs, ours / theirs, few, last, few / last)


GAIN, RISK = np.array([0.04, 0.06, 0.08, 0.10, 0.12]), np.array([0.01, 0.02, 0.04, 0.08, 0.16])


def _least_risk(gain: float) -> float:
    """A point of the true front, from a convex quadratic program."""
    limits = [
        scipy_optimize.LinearConstraint(np.ones(5), 1, 1),
        scipy_optimize.LinearConstraint(100 * GAIN, 100 * gain),
    ]
    found = scipy_optimize.minimize(
        lambda x: RISK @ x**2, np.full(5, 0.2), bounds=[(0, 1)] * 5, constraints=limits, tol=1e-14
    )
    return float(found.fun)


def equality() -> None:
    gains = np.linspace(GAIN @ (1 / RISK) / (1 / RISK).sum(), GAIN.max(), 2000)
    front = np.column_stack([-gains, list(map(_least_risk, gains))])
    whole = moocore.hypervolume(front, ref=front.max(axis=0))

    def objectives(x: Array) -> tuple[Any, Array]:
        return x @ Interval(0.9 * GAIN, 1.1 * GAIN), x**2 @ RISK

    forms: dict[str, Any] = {
        "equalities": lambda x: x.sum(axis=1) - 1,
        "constraints": lambda x: abs(x.sum(axis=1) - 1),
    }
    heading("Shares that sum to 1, as", "Least share of the hypervolume")
    for form, function in forms.items():
        model = FunctionModel(objectives, (1, -1), [(0, 1)] * 5, True, **{form: function})
        found = [optimize(model, evaluations=20_000, seed=s).plans.keys.leading for s in SEEDS]
        least = min(moocore.hypervolume(points, ref=front.max(axis=0)) for points in found)
        row(f"`{form}`", f"{least / whole:.4f}")


if __name__ == "__main__":
    for part in (five, equality):
        if len(sys.argv) == 1 or part.__name__ in sys.argv:
            part()
