"""What PuLP's users hand in."""

import pulp
import pytest

from deap_fuzzy import InputError, Interval, LinearProblem
from deap_fuzzy.verification import exact, from_pulp, solve, verify
from tests.support import individual_class


@pytest.fixture
def shop():
    problem = pulp.LpProblem("shop", pulp.LpMaximize)
    chairs, spare = problem.add_variable("chairs", 0, 40), problem.add_variable("spare", 1, 2)
    tables = problem.add_variable("tables", 0)
    problem += 30 * chairs + 60 * tables
    problem += 2 * chairs + 5 * tables <= 200
    return problem, chairs, tables, spare


def test_plans_may_be_keyed_by_variables_and_leave_out_unused_ones(shop):
    problem, chairs, tables, spare = shop
    for plan in (
        {chairs: 40, tables: 24},
        {"tables": 24, "chairs": 40},
        {chairs: 40, tables: 24, spare: None},
        {chairs: 40, tables: 24, spare: 1},
    ):
        result = verify(problem, [plan])
        assert result.counts == {"optimal": 1} and result.exact.ideal == {"objective": 2640}
    assert verify(problem, [[24, 40]], variables=[tables, chairs]).passes()
    assert verify(problem, [[24, 1, 40]], variables=[tables, spare, chairs]).passes()
    with pytest.warns(UserWarning, match="taken to be chairs, tables,"):
        assert verify(problem, [[40, 24]]).passes()
    with pytest.raises(InputError, match="no value for tables"):
        verify(problem, [{chairs: 40, tables: None}])


@pytest.mark.parametrize("solved_before", [False, True])
def test_with_no_objective_the_verdict_is_on_feasibility(solved_before, tmp_path):
    problem = pulp.LpProblem("pick_one")
    picks = [problem.add_variable(f"pick{n}", cat="Binary") for n in range(2)]
    problem += pulp.lpSum(picks) == 1, "one"
    if solved_before:
        problem.solve(pulp.HiGHS(msg=False))
    scored = individual_class((1.0,))([1, 0])
    scored.fitness.values = (7,)
    assert verify(problem, [scored]).passes()
    result = verify(problem, [[1, 0], [1, 1]])
    assert [verdict.status for verdict in result.verdicts] == ["feasible", "infeasible"]
    assert "no objective" in str(result) and "optimal" not in str(result)
    result.write(tmp_path)
    assert exact(problem).counts == {"feasible": 1}
    assert solve(problem, seed=1, generations=2).counts == {"feasible": 2}
    problem += pulp.lpSum(picks) == 2, "both"
    assert exact(problem).exact.status == "infeasible"


@pytest.mark.parametrize("order", ["likely", "pessimistic", "optimistic", "lr", "three-point"])
def test_a_negative_variable_that_only_a_row_bounds(order):
    problem = LinearProblem()
    sales = problem.add_variable("net_sales", -50)
    problem += sales <= 100
    problem.maximize(Interval(40, 60) * sales)
    assert exact(problem, order=order).x.tolist() == [[100]]


@pytest.mark.parametrize("order", ["pessimistic", "optimistic"])
def test_free_variables_that_only_several_rows_bound_together(order):
    problem = pulp.LpProblem("diamond", pulp.LpMinimize)
    x, y = problem.add_variable("x0"), problem.add_variable("x1")
    problem += 10 * x + 2 * y
    for across, up in [(1, 1), (1, -1), (-1, 1), (-1, -1)]:
        problem += across * x + up * y <= 4
    result = exact(from_pulp(problem).with_spread(0.1), order=order)
    assert result.exact.complete and result.x[0] == pytest.approx([-4, 0])
