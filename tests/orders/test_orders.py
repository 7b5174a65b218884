import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from deap import base
from deap import tools as deap_tools
from hypothesis import given
from hypothesis import strategies as st

from deap_fuzzy import Constrained, FuzzyFitness, InputError, Interval, Triangular, stack, tools
from deap_fuzzy.arrays.keys import Keys
from deap_fuzzy.arrays.ranking import first_front, ranks
from deap_fuzzy.orders import Order
from deap_fuzzy.orders.base import as_order
from tests import brute_force
from tests.support import ORDERS, individual_class, places, population

# Tenths make many ties that floating point would miss.
tenths = st.integers(-4, 4).map(lambda n: Fraction(n, 10))
corners = st.one_of(
    st.lists(tenths, min_size=4, max_size=4).map(sorted),
    st.lists(tenths, min_size=2, max_size=2).map(lambda ends: sorted(ends * 2)),
)


@st.composite
def populations(draw):
    weights = draw(st.lists(st.sampled_from([1.0, -1.0, 2.5]), min_size=1, max_size=3))
    values = draw(st.lists(st.tuples(*[corners] * len(weights)), min_size=1, max_size=12))
    violations = [draw(st.sampled_from([0, 0, 0, 1, 2])) for _ in values]
    return weights, values, violations


def individuals_of(order, weights, values, violations):
    numbers = [tuple(map(brute_force.as_number, own)) for own in values]
    return population(numbers, weights, violations, order=order)


@pytest.mark.parametrize("order", ORDERS)
@given(populations())
def test_sorting_equals_the_definition(order, drawn):
    weights, values, violations = drawn
    standings = [brute_force.standing(order, own, weights) for own in values]

    def beats(i, j):
        if violations[i] != violations[j]:
            return violations[i] < violations[j]
        return brute_force.dominates(order, standings[i], standings[j])

    expected = brute_force.peeled_fronts(len(values), beats)
    individuals = individuals_of(order, *drawn)
    for sort in (tools.sortNondominated, deap_tools.sortNondominated):
        assert list(map(places, sort(individuals, len(values)))) == expected
    columns = [
        stack(same) for same in zip(*(one.fitness.values for one in individuals), strict=True)
    ]
    keys = Keys.of(columns, weights, as_order(order), np.array(violations, float))
    assert [np.flatnonzero(ranks(keys) == n).tolist() for n in range(len(expected))] == expected
    assert first_front(keys).tolist() == expected[0]


@pytest.mark.parametrize("order", ORDERS)
@given(populations())
def test_dominance_is_irreflexive_transitive_and_agrees_with_comparison(order, drawn):
    fitnesses = [one.fitness for one in individuals_of(order, *drawn)]
    beats = np.array([[a.dominates(b) for b in fitnesses] for a in fitnesses])
    assert not beats.diagonal().any()
    assert not ((beats @ beats) & ~beats).any()
    assert all(fitnesses[i] > fitnesses[j] for i, j in np.argwhere(beats))


@pytest.mark.parametrize("order", ORDERS)
@given(st.lists(st.tuples(*[st.sampled_from([-2, 0, 0.5, 3, 1e9])] * 3), min_size=1, max_size=25))
def test_without_width_the_fronts_are_deaps(order, values):
    weights = (1.0, -1.0, -3.0)
    theirs = deap_tools.sortNondominated(
        population(values, weights, base=base.Fitness), len(values)
    )
    ours = tools.sortNondominated(population(values, weights, order=order), len(values))
    assert list(map(places, ours)) == list(map(places, theirs))


def test_rounding_error_ties_and_the_smaller_spread_wins():
    narrow, wide = population([(Interval(0.1, 0.1) + 0.2,), (Interval(0.2, 0.4),)], (-1.0,))
    assert narrow.fitness.dominates(wide.fitness)


def test_a_user_can_add_an_order():
    class Narrowest(Order):
        name = "narrowest"

        def keys(self, cost):
            return [(cost.radius, cost.likely)]

    for order in ("narrowest", Narrowest, Narrowest()):
        individuals = population([(Interval(0, 4),), (Interval(8, 9),)], (-1.0,), order=order)
        assert tools.selBest(individuals, 1) == [[1]]


@pytest.mark.parametrize(
    "twin_of", [base.Toolbox().clone, lambda one: pickle.loads(pickle.dumps(one))]
)
def test_a_fitness_survives_whole(twin_of):
    values = (3, Interval(1, 2), Triangular(1, 2, 4))
    (one,) = population([values], (1.0, -2.0, 1.0), [0.5], base=FuzzyFitness, order="hurwicz:0.2")
    one.fitness.notes = ["kept"]
    twin = twin_of(one).fitness
    assert (twin.values, twin.violation, twin.notes) == (values, 0.5, ["kept"])
    assert twin.wvalues == pytest.approx((3, -2 * 1.8, 1.6)) and {float} == set(
        map(type, twin.wvalues)
    )
    assert (
        twin == one.fitness and hash(twin) == hash(one.fitness) and isinstance(twin, base.Fitness)
    )
    del twin.values
    assert one.fitness.valid and not twin.valid and twin.violation == 0


def test_a_violation_travels_with_the_values():
    one = individual_class((1.0,))()
    one.fitness.values = pickle.loads(pickle.dumps(Constrained([Interval(1, 2)], 3.0)))
    assert one.fitness.violation == 3 and not one.fitness.feasible


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ((1,), "1 objective values for 2 weights"),
        (Interval(1, 2), "trailing comma"),
        ((1, math.nan), "objective 1 is NaN"),
        ((1, "2"), "not a number"),
        ((1, Interval([1, 2], 3)), "array"),
        ((1, Interval(-math.inf, math.inf)), "cannot rank"),
    ],
)
def test_bad_values_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        individual_class((1.0, -1.0))().fitness.values = values


def test_a_misspelt_order_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean 'pessimistic'"):
        individual_class((1.0,), order="pesimistic")()
