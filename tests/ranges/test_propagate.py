import doctest
import importlib
import math
import pickle

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from benchmarks.range_functions import FUNCTIONS, resonance, stepped_decay
from benchmarks.ranges import by_name, calls_for_a_range, dense_range, miss, monotone, peaked
from deap_fuzzy import InputError, Interval, Trapezoidal, Triangular, possibility, propagate, stack


def ends(number):
    return number.lo, number.hi


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_ends_are_within_a_hundredth_of_a_dense_search(name):
    function, bounds = FUNCTIONS[name]
    found = propagate(function, **by_name(function, [Interval(*each) for each in bounds]))
    assert miss(ends(found), dense_range(function, bounds)) < 0.01
    assert found.likely == pytest.approx(function(*np.mean(bounds, axis=1).tolist()))
    assert not found.proven


def test_a_stepped_decay_has_its_true_range():
    found = propagate(stepped_decay, rate=Interval(0.9, 1.1))
    assert (*ends(found), found.likely) == pytest.approx((0.989**500, 0.991**500, 0.99**500))


def test_scipy_gets_plain_floats_inside_the_range():
    def left(rate):
        assert type(rate) is float and 0.5 <= rate <= 2
        return solve_ivp(lambda _, y: -rate * y, (0, 1), [1.0], rtol=1e-6).y[0, -1]

    assert ends(propagate(left, rate=Interval(0.5, 2))) == pytest.approx(np.exp([-2, -0.5]), 1e-4)


@pytest.mark.parametrize("speed", [Interval(2, 8), Trapezoidal(2, 4, 6, 8), Triangular(2, 5, 8)])
def test_likely_is_the_function_at_the_likely_value(speed):
    time = propagate(lambda speed: 100 / speed, speed=speed)
    assert time.likely == 20 and pickle.loads(pickle.dumps(time)).likely == 20
    for level in (0, 0.25, 0.5, 1):
        cut = speed.cut(level)
        assert ends(time.cut(level)) == pytest.approx((100 / cut.hi, 100 / cut.lo))
    derived = [-time, 2 * time + 1, time + Triangular(0, 1, 5), np.log(time), stack([time, 1])[0]]
    assert [each.likely for each in derived] == pytest.approx([-20, 41, 21, math.log(20), 20])
    assert possibility(time, 12) == 0 and possibility(time, 20) == 1


@pytest.mark.parametrize("ratio", [Triangular(0.5, 1.4, 1.7), Trapezoidal(0.2, 0.6, 0.7, 1.5)])
def test_each_cut_is_the_range_over_the_parameters_cuts(ratio):
    damping = Triangular(0.02, 0.05, 0.1)
    found = propagate(resonance, ratio=ratio, damping=damping)
    for level in (0.1, 0.35, 0.55, 0.8, 0.9):
        true = dense_range(resonance, [ends(ratio.cut(level)), ends(damping.cut(level))])
        assert miss(ends(found.cut(level)), true) < 1e-3


@pytest.mark.parametrize("function", [monotone, peaked])
def test_the_calls_grow_about_linearly(function):
    few, many = (calls_for_a_range(function, Interval(np.zeros(n), 1)) for n in (10, 50))
    assert many < 8 * few


def test_fifty_parameters_reach_their_true_ends():
    box, slopes = Interval(np.zeros(50), 1), np.cos(np.arange(50)) / 50
    true = np.exp([slopes[slopes < 0].sum(), slopes[slopes > 0].sum()])
    assert ends(propagate(monotone, p=box)) == pytest.approx(true)
    assert propagate(peaked, p=box).hi == pytest.approx(1, abs=1e-4)


def test_several_results_and_fixed_parameters():
    total, gap = propagate(lambda a, b, c: (a + b, a - c), a=Interval(1, 2), b=Interval(0, 5), c=1)
    assert ends(total) == (1, 7) and ends(gap) == (0, 1)
    path = propagate(lambda rate: np.exp(-rate * np.arange(3)), rate=Interval(1, 2))
    assert path.lo == pytest.approx(np.exp([0, -2, -4])) and path.shape == (3,)
    assert ends(propagate(lambda **all: all["a"] * all["b"], a=Interval(-1, 2), b=3)) == (-3, 6)
    assert propagate(lambda a: a + 1, a=2).proven


def test_a_function_may_also_return_an_uncertain_number():
    found = propagate(lambda a: a * (1 - a) * Triangular(2, 4, 8), a=Interval(0.25, 1))
    assert ends(found) == pytest.approx((0, 2)) and found.cut(0.5).hi == pytest.approx(1.5)


def test_an_infinite_end_is_kept():
    found = propagate(lambda a: math.inf if a > 0.9 else a, a=Interval(0, 1))
    assert (*ends(found), found.likely) == (0, math.inf, 0.5)


def test_a_proven_range_holds_every_value():
    found = propagate(lambda a: a * (1 - a), True, a=Triangular(0, 0.3, 1))
    assert found.proven and 0.25 <= found.hi <= 0.2525 and -0.0025 <= found.lo <= 0
    assert pickle.loads(pickle.dumps(found)).proven and not (found + 1).proven


@pytest.mark.parametrize(
    "function",
    [
        lambda a: 9.0 if a == 0.123 else a,
        lambda a: a if a else 9.0,
        lambda a: math.sin(a),
        lambda a: max(a, 0.5),
        lambda a: a + 5 * np.exp(-(((a - 0.123456) / 1e-7) ** 2)),  # the search misses this peak
    ],
)
def test_branches_and_missed_peaks_are_never_proven(function):
    assert not propagate(function, True, a=Interval(0.1, 1)).proven


@pytest.mark.parametrize(
    ("function", "parameters", "message"),
    [
        (lambda a: a, {"a": 1, "b": Interval(1, 2)}, r"parameter 'b' = Interval\(1.0, 2.0\)"),
        (lambda a, rate: a, {"a": Interval(1, 2)}, "names 'rate', which is not given"),
        (lambda a, b: math.log(b), {"a": 3, "b": Interval(0, 2)}, "at b=0.0, a=3.0: ValueError"),
        (lambda a: math.nan if a == 2 else a, {"a": Interval(0, 2)}, "a=2.0: it returned NaN"),
        (lambda a: a**0.5, {"a": Interval(-1, 3)}, "a=-.*must return numbers"),
        (lambda a: a, {"a": (1, 2)}, "'a' is the tuple"),
        (lambda a: a, {"a": "high"}, "'a' must be a number"),
        (lambda a: a, {"a": Interval(0, math.inf)}, "'a' must have finite ends"),
    ],
)
def test_errors_name_the_parameter_and_its_value(function, parameters, message):
    with pytest.raises(InputError, match=message):
        propagate(function, **parameters)


@pytest.mark.parametrize("name", ["numbers.range", "ranges.propagation", "tools.propagation"])
def test_docstring_samples(name):
    failed, tried = doctest.testmod(importlib.import_module(f"deap_fuzzy.{name}"))
    assert tried and not failed
