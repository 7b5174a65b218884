import warnings

import pytest

from deap_fuzzy import InputWarning, Interval, LinearProblem, Parameter


def test_a_plain_number_taken_from_itself_draws_a_warning():
    problem, price = LinearProblem(), Interval(40, 60)
    x = problem.add_variable("x", 0, 100)
    with pytest.warns(InputWarning, match=r"takes \[12, 18\] from \[40, 60\].*Parameter"):
        problem.maximize(price * x - 0.3 * price * x)
    named = Parameter("price", price)
    with warnings.catch_warnings(action="error"):
        problem.maximize(named * x - 0.3 * named * x)
        problem.maximize(price * x - Interval(10, 12) * x)
