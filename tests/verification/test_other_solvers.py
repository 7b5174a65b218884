"""Whichever solver is chosen, a proof is true."""

import pulp
import pytest

from deap_fuzzy import LinearProblem
from deap_fuzzy.verification import exact, verify
from deap_fuzzy.verification.provers.linear import solver
from deap_fuzzy.verification.provers.linear.program import Answer
from tests.verification.everyday_models import fixed_charge, schedule

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
OTHERS = [name for name in pulp.listSolvers(onlyAvailable=True) if name != "HiGHS"]


def fools_preprocessing():
    """CBC's preprocessing proves 9,600. The optimum is 10,086, at (200, 0, 200, 54)."""
    problem = LinearProblem()
    a, b = (problem.add_variable(name, 0, 200, "integer") for name in "ab")
    c, d = problem.add_variable("c", 0, 200), problem.add_variable("d", 0, 200, "integer")
    problem.maximize(24 * a - b + 24 * c + 9 * d, "gain")
    problem += 41 * a + 9 * b - 22 * d >= 653
    problem += -21 * a + 87 * d <= 527
    problem += 49 * a + 48 * b - 31 * c - 26 * d >= 1219
    return problem


@pytest.mark.parametrize("name", OTHERS)
def test_preprocessing_proves_no_false_optimum(name):
    result = verify(fools_preprocessing(), [[200, 0, 200, 0]], solver=name)
    assert result.exact.ideal == {"gain": 10086} and result.counts == {"dominated": 1}


@pytest.mark.parametrize("name", OTHERS)
def test_a_plan_of_few_digits_does_not_beat_the_true_optimum(name):
    problem = LinearProblem()
    tonnes = problem.add_variable("tonnes")
    problem += 3 * tonnes <= 20000
    problem.maximize(60 * tonnes - 400000)
    assert verify(problem, [[20000 / 3]], solver=name).counts == {"optimal": 1}


@pytest.mark.parametrize("name", OTHERS)
@pytest.mark.parametrize("sense", ["<=", "="])
def test_continuous_variables_stay_continuous(name, sense):
    problem = LinearProblem()
    x, y = problem.add_variable("x", 0, 10), problem.add_variable("y", 0, 10)
    problem.add_row("mix", {"x": 2, "y": 2}, sense, 7)
    problem.maximize(3 * x + 2 * y, "profit")
    result = exact(problem, solver=name)
    assert result.exact.ideal == {"profit": 10.5} and result.exact.complete
    assert ("only whole variables" in str(result)) == (name == "CPSAT")


@pytest.mark.parametrize("name", OTHERS)
@pytest.mark.parametrize("family", [schedule, fixed_charge])
def test_a_big_m_fools_none(name, family):
    case = family(1, 1e7)
    assert exact(case.problem, solver=name).exact.ideal["cost"] == pytest.approx(case.optimum)


@pytest.mark.parametrize("name", [name for name in OTHERS if name not in ("CPSAT", "GLOP")][:1])
def test_another_solver_can_overturn_a_proof(name, monkeypatch):
    honest = solver.Solver.solve

    def stops_short(self, program, *options, **named):
        if self.name == "HiGHS" and program.integer.any():
            return Answer("optimal", program.upper * [1, 0, 1, 0])
        return honest(self, program, *options, **named)

    monkeypatch.setattr(solver.Solver, "solve", stops_short)
    assert exact(fools_preprocessing(), solver=name).exact.status == "limit"
