"""Code written for floats, run on uncertain numbers."""

import math

import numpy as np
import pytest

from deap_fuzzy import BiFuzzy, InputError, Interval, Triangular

P, Q = Interval(1, 2), Interval(1.5, 3)


def test_a_comparison_answers_when_the_ranges_settle_it():
    assert max(0, P) == P and min(P, Triangular(3, 4, 5)) == P
    assert (P > 0, P >= 1, P < 1, np.float64(3) > P) == (True, True, False, True)
    assert np.maximum([P, Q], 0).tolist() == [P, Q]
    assert np.median([P + 4, P, P + 2]) == P + 2


@pytest.mark.parametrize("action", [lambda: P > 1, lambda: P <= Q, lambda: math.exp(P)])
def test_otherwise_the_error_names_the_ways_out(action):
    with pytest.raises(TypeError, match=r"\.likely.*parameters="):
        action()


def test_an_array_compared_with_plain_numbers_gives_a_mask():
    row = Interval([0, 2, 4], [0, 3, 5])
    assert np.min(np.where(row == 0, np.inf, row)) == Interval(2, 3) and np.sum(row != 0) == 2
    assert (np.zeros(3) == row).tolist() == (row < 1).tolist() == [True, False, False]
    assert (row == row + 0) is True and (row != row + 1) is True
    assert (BiFuzzy(([0, 1], [0, 2], [0, 3]), 0, [0, 1]) == 0).tolist() == [True, False]


@pytest.mark.parametrize("name", ["arcsin", "arccos", "arctanh", "arcsinh", "cosh", "tanh"])
def test_a_function_gives_the_range_of_its_samples_also_in_a_list(name):
    function, number = getattr(np, name), Interval(-0.5, 0.75)
    samples = function(np.linspace(-0.5, 0.75, 6))
    assert function(number).points == pytest.approx((samples.min(), samples.max()))
    assert function([number, number])[1] == function(number)


def test_more_functions_and_keywords():
    assert (np.floor(Q), np.ceil(Q)) == (Interval(1, 3), Interval(2, 3))
    assert np.hypot(Interval(-3, 1), 4) == Interval(4, 5)
    assert np.clip(P, a_min=0, a_max=1.5) == np.clip(P, max=1.5) == Interval(1, 1.5)
    assert np.interp(P, [0, 1.5, 3], [0, 9, 0]) == Interval(6, 9)
    vector = Interval([-3, 4], [0, 4])
    norms = [np.linalg.norm(vector, order) for order in (1, 2, np.inf)]
    assert norms == [Interval(4, 7), Interval(4, 5), 4]
    with pytest.raises(InputError, match="above 1"):
        np.arcsin(P)
