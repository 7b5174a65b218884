import copy
import math
import operator
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from deap_fuzzy import (
    AlphaCuts,
    BiFuzzy,
    InputError,
    Interval,
    Trapezoidal,
    Triangular,
    acceptability,
    credibility,
    narrowed,
    necessity,
    possibility,
    stack,
)

SAMPLES = [
    Interval(1, 2),
    Triangular(1, 2, 4),
    Trapezoidal(1, 2, 3, 5),
    BiFuzzy((1, 2, 3), 1, 2),
    Interval([1, 2], [3, 4]),
    Triangular(1, 2, 4) ** 2,
]
reals = st.floats(-50, 50).map(lambda value: round(value, 3))
shares = st.floats(0, 1)


@st.composite
def numbers(draw, values=reals):
    kind, count = draw(st.sampled_from([(Interval, 2), (Triangular, 3), (Trapezoidal, 4)]))
    return kind(*sorted(draw(st.lists(values, min_size=count, max_size=count))))


def inside(cut, share):
    return min(max(cut.lo + share * (cut.hi - cut.lo), cut.lo), cut.hi)


def assert_encloses(cut, value):
    slack = 1e-12 * max(1.0, abs(cut.lo), abs(cut.hi))
    assert cut.lo - slack <= value <= cut.hi + slack


levels = st.sampled_from([0.0, 0.25, 0.5, 1.0])
positive = numbers(st.floats(0.1, 9))


@pytest.mark.parametrize(
    "function", [operator.add, operator.sub, operator.mul, np.minimum, np.maximum]
)
@given(numbers(), numbers(), levels, shares, shares)
def test_binary_operations_enclose_every_value(function, a, b, level, s, t):
    x, y = inside(a.cut(level), s), inside(b.cut(level), t)
    for result in (function(a, b), function(a, y), function(x, b)):
        assert_encloses(result.cut(level), function(x, y))


@pytest.mark.parametrize("function", [operator.truediv, operator.pow])
@given(positive, positive, levels, shares, shares)
def test_quotients_and_powers_enclose_every_value(function, a, b, level, s, t):
    x, y = inside(a.cut(level), s), inside(b.cut(level), t)
    for left, right in ((a, -b), (a, -y), (x, -b)):
        assert_encloses(function(left, right).cut(level), function(x, -y))


@pytest.mark.parametrize(
    "function",
    [
        np.exp,
        np.abs,
        np.sin,
        np.cos,
        np.tanh,
        np.square,
        lambda v: v**3,
        lambda v: v**4,
        lambda v: np.log(abs(v) + 1),
        lambda v: np.sqrt(abs(v)),
    ],
)
@given(numbers(), levels)
def test_a_function_gives_its_true_range(function, a, level):
    cut, result = a.cut(level), function(a).cut(level)
    values = function(np.append(np.linspace(cut.lo, cut.hi, 20001), np.clip(0, cut.lo, cut.hi)))
    assert result.points == pytest.approx((values.min(), values.max()), rel=1e-9, abs=1e-5)


@pytest.mark.parametrize("function", [operator.add, operator.sub, operator.mul, operator.truediv])
@given(numbers(), positive)
def test_single_numbers_and_arrays_agree(function, a, b):
    assert function(a, b) == function(stack([a, a]), stack([b, b]))[1]
    assert function(a, -2.5) == function(stack([a]), np.array([-2.5]))[0]


def test_linear_results_keep_their_shape_and_nonlinear_ones_do_not():
    a = Triangular(1, 2, 4)
    assert repr(3 - 2 * a) == "Triangular(-5.0, -1.0, 1.0)"
    assert repr(a + Interval(0, 1)) == "Trapezoidal(1.0, 2.0, 3.0, 5.0)"
    assert isinstance(a * a, AlphaCuts) and (a * a).cut(0.5) == Interval(1.5**2, 3**2)
    assert (a * a).expected() == pytest.approx((7 / 3 + 28 / 3) / 2, rel=1e-3)


@pytest.mark.parametrize("shape", [(3,), (2, 3), (4, 2, 3)])
def test_products_of_arrays_enclose_sampled_values(shape):
    rng = np.random.default_rng(0)
    lows = rng.normal(size=shape), rng.normal(size=3), rng.normal(size=(3, 5))
    a, vector, matrix = (Interval(low, low + 1) for low in lows)
    x, y, z = (low + rng.random(low.shape) for low in lows)
    pairs = [
        (a @ vector, x @ y),
        (x @ vector, x @ y),
        (a @ y, x @ y),
        (np.dot(a, matrix), x @ z),
        (x @ matrix, x @ z),
        (vector @ matrix, y @ z),
        ((a * vector).sum(axis=-1), x @ y),
        (np.prod(a, axis=0), x.prod(axis=0)),
        (np.linalg.norm(a), np.linalg.norm(x)),
        (a.T.max(axis=0), x.T.max(axis=0)),
        (np.cumsum(a), np.cumsum(x)),
    ]
    for result, value in pairs:
        assert result.shape == value.shape
        assert np.all((result.lo <= value) & (value <= result.hi))


def test_indexing_broadcasting_and_joining():
    a = Triangular(np.arange(6).reshape(2, 3), 6, 7)
    assert a[1, 2] == Triangular(5, 6, 7) and a[:, [0, 2]].shape == (2, 2) and len(a) == 2
    assert (np.array([[1], [-1]]) * a)[1, 0] == Triangular(-7, -6, -3)
    assert np.where([True, False], a[:, 0], 9)[1] == 9
    assert np.concatenate([a, a], axis=1).shape == (2, 6)
    assert np.sum([Interval(1, 2), Interval(3, 5)]) == Interval(4, 7)
    assert np.array([1.0, -1.0]) @ np.array([Interval(1, 2), Interval(3, 5)]) == Interval(-4, -1)
    assert stack([1, Interval(2, 3)]) == Interval([1, 2], [1, 3])


def test_the_tea_papers_distance():
    distance = Interval(1, 3).distance(Interval(6, 10))
    assert (distance.centre, distance.radius) == (6, 3)


def test_membership_cuts_and_expected_values():
    a = Triangular(10, 20, 40)
    assert a.membership([5, 10, 15, 20, 35, 41]).tolist() == [0, 0, 0.5, 1, 0.25, 0]
    assert Interval(1, 2).membership(2) == 1 and Interval(1, 2).membership(2.01) == 0
    assert a.cut(0.3).points == pytest.approx((13, 34))
    assert a.expected(0.2) == pytest.approx((0.8 * 10 + 20 + 0.2 * 40) / 2)  # lemma 1
    assert Trapezoidal(0, 2, 4, 10).likely == 3


def test_bi_fuzzy_arithmetic_stays_bi_fuzzy():
    a = BiFuzzy((3.5, 6, 7.5), 5, 7)
    assert a.expected() == 6 + ((7 + 1.5) - (5 + 2.5)) / 4  # lemma 2
    assert 1 - 2 * a == BiFuzzy((-14, -11, -6), 14, 10)
    assert a - a == BiFuzzy((-4, 0, 4), 12, 12)


def test_pairwise_measures():
    a, b = Triangular(0, 2, 4), Triangular(1, 3, 5)
    assert (possibility(a, b), possibility(b, a)) == (1, 0.75)
    assert (necessity(a, b), necessity(b, a)) == (0.25, 0)
    assert credibility(a, b) + credibility(b, a) == 1
    assert necessity(Interval(0, 1), 1) == 1 and necessity(Interval(0, 1), 0.9) == 0
    assert acceptability(Interval(0, 4), Interval(3, 5)) == pytest.approx(2 / 3)


def test_narrowing_closes_in_on_the_true_range():
    def hump(p):
        return p * (1 - p)

    assert hump(Interval(0, 1)) == Interval(0, 1)
    tight = narrowed(hump, Interval(0, 1), splits=100)
    assert tight.lo == 0 and 0.25 <= tight.hi < 0.26
    assert 0.25 <= narrowed(hump, Triangular(0, 0.5, 1)).cut(0.5).hi < 0.27


def test_infinite_ends():
    assert Interval(0, math.inf) * 0 == 0
    assert Interval(math.inf, math.inf).radius == 0
    assert (1 / Interval(2, math.inf)) == Interval(0, 0.5)


@pytest.mark.parametrize("number", SAMPLES)
def test_numbers_are_immutable_and_survive_copying(number):
    for twin in (pickle.loads(pickle.dumps(number)), copy.deepcopy(number), copy.copy(number)):
        assert type(twin) is type(number) and twin == number and hash(twin) == hash(number)
    with pytest.raises(AttributeError):
        number.lo = 0


def test_an_array_is_copied_and_locked():
    ends = np.array([1.0, 2.0])
    number = Interval(ends, 5)
    ends[0] = 4
    assert number.lo[0] == 1 and not number.lo.flags.writeable


@pytest.mark.parametrize(
    ("action", "error", "message"),
    [
        (lambda: Interval(3, 1), InputError, r"\[3, 1\] is reversed"),
        (lambda: Triangular([0, 5], 2, 3), InputError, r"\[5, 2, 3\] at index 1 is reversed"),
        (lambda: Interval(math.nan, 1), InputError, "NaN"),
        (lambda: Interval("1", "2"), InputError, "real numbers"),
        (lambda: Interval(1, 2) + math.nan, InputError, "NaN"),
        (lambda: 1 / Interval(-1, 2), ZeroDivisionError, r"\[-1, 2\]: it holds zero"),
        (lambda: Interval(1, 2) / 0, ZeroDivisionError, "zero"),
        (lambda: np.log(Triangular(-1, 1, 2)), InputError, r"undefined below 0.*\[-1, 2\]"),
        (lambda: Interval(-1, 2) ** 0.5, InputError, "negative"),
        (lambda: Interval(1, 2).cut(1.5), InputError, "alpha"),
        (lambda: BiFuzzy((1, 2, 3), -1, 0), InputError, "spreads"),
        (lambda: max(Interval(1, 2), Interval(0, 3)), TypeError, "numpy.maximum"),
        (lambda: math.exp(Interval(1, 2)), TypeError, "NumPy"),
        (lambda: np.std(Interval([1, 2], 3)), TypeError, "std"),
    ],
)
def test_bad_input_names_the_value_and_the_cause(action, error, message):
    with pytest.raises(error, match=message):
        action()
