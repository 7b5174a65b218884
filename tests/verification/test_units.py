"""A verdict does not depend on the units in which a model counts its variables."""

import numpy as np
import pytest

from deap_fuzzy import Interval, LinearProblem, optimize
from deap_fuzzy.verification import exact, verify

UNITS = [1e-8, 1e-5, 1e-2, 1.0, 1e6]


def blend(unit, cap=None):
    """In units of `unit`, the cheapest blend is 2 of a and 1 of b, which costs 7."""
    problem = LinearProblem()
    a, b = problem.add_variable("a", 0, 2 * unit), problem.add_variable("b", 0, cap)
    problem.minimize(Interval(1, 3) / unit * a + 3 / unit * b, "cost")
    problem += a + b >= 3 * unit, "demand"
    problem += a + 2 * b <= 20 * unit, "room"
    return problem


@pytest.mark.parametrize("unit", UNITS)
def test_plans_that_miss_by_a_little_are_caught(unit):
    plans = unit * np.array([[2, 1], [2, 1.0001], [2, 0.9999], [2.0001, 1]])
    best, dearer, short, beyond = verify(blend(unit), plans).verdicts
    assert (best.status, dearer.status) == ("optimal", "dominated")
    assert dearer.gap == pytest.approx(0.0003 / 7.0003, rel=1e-4)
    assert (list(short.violations), list(beyond.violations)) == (["demand"], ["a upper bound"])


@pytest.mark.parametrize("unit", UNITS)
def test_the_solver_and_the_search_find_the_optimum(unit):
    for result in (exact(blend(unit)), optimize(blend(unit), seed=1, generations=20)):
        assert result.x[0] / unit == pytest.approx([2, 1])


@pytest.mark.parametrize("unit", UNITS)
def test_a_small_conflict_is_found(unit):
    result = exact(blend(unit, cap=0.999 * unit))
    assert (result.exact.status, result.exact.conflict) == ("infeasible", ("demand",))


def test_a_small_optimum_of_unbounded_variables():
    problem = LinearProblem()
    error = problem.add_variable("error")
    problem.minimize(error)
    problem += error >= 1e-5
    (verdict,) = verify(problem, [[1.001e-5]]).verdicts
    assert (verdict.status, verdict.gap) == ("dominated", pytest.approx(0.001 / 1.001))


def test_a_constant_that_cancels_most_of_the_objective():
    problem = LinearProblem()
    spent = problem.add_variable("spent", 1_000_001)
    problem.minimize(spent - 1_000_000, "overrun")
    best, worse = verify(problem, [[1_000_001], [1_000_001.05]]).verdicts
    assert (best.status, worse.status) == ("optimal", "dominated")
    assert worse.gap == pytest.approx(0.05 / 1.05)
