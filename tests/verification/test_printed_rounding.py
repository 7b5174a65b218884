import pytest

from deap_fuzzy import FunctionModel, LinearProblem, Tolerances
from deap_fuzzy.verification import verify


def thirds():
    """The best plan is 200/3 and 100/3."""
    problem = LinearProblem()
    x, y = problem.add_variable("x"), problem.add_variable("y")
    problem.maximize(3 * x + 2 * y, "profit")
    problem += 3 * x <= 200, "hours"
    problem += 3 * y <= 100, "wood"
    return problem


@pytest.mark.parametrize(
    ("plan", "tolerance"),
    [
        ([66.67, 33.33], 1e-4),
        ([66.6667, 33.3333], 1e-6),
        ([66.7, 0], 1e-3),
        ([66.68, 33.33], None),  # more than half a unit of the last digit
        ([66.7, 33.333], None),  # 33.333 shows that 66.7 is 66.700
        ([68, 33], None),
        ([67, 33], None),  # more likely meant as it stands
    ],
)
def test_only_rounding_is_called_rounding(plan, tolerance):
    result = verify(thirds(), [plan])
    (verdict,) = result.verdicts
    assert (verdict.status, verdict.passes_with_tolerance) == ("infeasible", tolerance)
    assert ("rounding" in str(result)) == (tolerance is not None)


def test_the_advice_names_the_excess_and_works():
    result = verify(thirds(), [[66.67, 33.33]])
    assert "hours by 0.01." in str(result) and "--tolerance 0.0001" in str(result)
    assert result.to_dict()["plans"][0]["passes_with_tolerance"] == 1e-4
    again = verify(thirds(), [[66.67, 33.33]], tolerances=Tolerances(feasibility=1e-4))
    assert again.passes(1e-4) and "lets hours be exceeded, by up to 0.01" in str(again)


def test_a_function_model_is_told_too():
    model = FunctionModel(sum, (1,), [(0, 2)] * 2, constraints=lambda x: x @ x - 1)
    verdicts = verify(model, [[0.707, 0.7075], [0.71, 0.71]]).verdicts
    assert [verdict.status for verdict in verdicts] == ["infeasible"] * 2
    assert [verdict.passes_with_tolerance for verdict in verdicts] == [None, 1e-2]
