"""Schedules, fixed charges, lots and money, with a big M, against enumeration."""

from itertools import combinations

import numpy as np
import pytest

from deap_fuzzy import LinearProblem, Tolerances, optimize
from deap_fuzzy.verification import exact, solve, verify
from tests.verification.everyday_models import FAMILIES

BIG = [1e4, 1e5, 1e6, 1e7]


def two_jobs(big, kind="continuous", lengths=(0.75, 0.9)):
    problem = LinearProblem()
    a, b = (problem.add_variable(name, 0, 8, kind) for name in "ab")
    a_first = problem.add_variable("a_first", type="binary")
    problem += a + lengths[0] <= b + big * (1 - a_first), "a_then_b"
    problem += b + lengths[1] <= a + big * a_first, "b_then_a"
    problem.minimize(a + b + sum(lengths), "total")
    return problem


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(8))
def test_optima_and_verdicts_equal_enumeration(family, seed):
    case = family(seed, BIG[-1] if seed % 2 else BIG[seed // 2])
    result = exact(case.problem)
    assert result.exact.complete
    assert result.exact.ideal["cost"] == pytest.approx(case.optimum, rel=2e-8)
    expected = [(case.best, "optimal"), (case.worse, "dominated"), (case.cheat, "infeasible")]
    for plan, status in expected:
        if plan is not None:  # alone, so that no other plan helps
            assert verify(case.problem, [plan]).verdicts[0].status == status


@pytest.mark.parametrize("big", BIG)
@pytest.mark.parametrize("overlap", [0.75, 0.08, 1e-4, 1e-6])
def test_a_big_m_hides_no_overlap(big, overlap):
    (verdict,) = verify(two_jobs(big), [[0, 0.75 - overlap, 1]]).verdicts
    assert verdict.violations == {"a_then_b": pytest.approx(overlap, rel=0.01)}


@pytest.mark.parametrize("big", BIG)
def test_the_solver_and_the_search_return_no_overlap(big):
    assert exact(two_jobs(big)).x[0] == pytest.approx([0, 0.75, 1], abs=1e-8)
    result = solve(two_jobs(big), seed=1, generations=40)
    assert result.x[0] == pytest.approx([0, 0.75, 1], abs=1e-7) and result.passes()


def test_the_search_keeps_several_jobs_apart():
    lengths, problem = [0.75, 0.9, 1.3, 0.4], LinearProblem()
    starts = [problem.add_variable(f"s{job}") for job in range(4)]
    for i, j in combinations(range(4), 2):
        first = problem.add_variable(f"y{i}{j}", type="binary")
        problem += starts[i] + lengths[i] <= starts[j] + 1e7 * (1 - first)
        problem += starts[j] + lengths[j] <= starts[i] + 1e7 * first
    problem.minimize(sum(starts))
    plan = optimize(problem, seed=1, generations=60).x[0, :4]
    order = plan.argsort()
    assert (np.diff(plan[order]) >= np.take(lengths, order[:-1]) - 1e-7).all()


@pytest.mark.parametrize("kind", ["continuous", "integer"])
def test_a_wider_tolerance_is_not_a_share_of_m_either(kind):
    wide = Tolerances(feasibility=1e-3, integer_rows=1e-3)
    result = verify(two_jobs(1e7, kind, (3, 4)), [[0, 2, 1], [0, 3, 1]], tolerances=wide)
    assert [verdict.status for verdict in result.verdicts] == ["infeasible", "optimal"]
