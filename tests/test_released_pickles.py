"""Pickles name modules and attributes. This one was written by the release of format 1."""

import pickle

import pytest

from deap_fuzzy import Interval, Trapezoidal, Triangular, optimize, tools
from deap_fuzzy.verification import verify
from tests.support import DATA


@pytest.fixture
def stored():
    return pickle.loads((DATA / "format-1" / "populations.pickle").read_bytes())


def test_an_interval_population_keeps_its_values_violations_and_order(stored):
    *evaluated, fresh = stored["intervals"]
    assert [one.fitness.values for one in evaluated] == [
        (Interval(28 * n, 38 * n), Interval(n * n, 2 * n * n)) for n in range(1, 7)
    ]
    assert [one.fitness.violation for one in evaluated] == [0, 0, 0, 0, 0, 2.5]
    assert not fresh.fitness.valid and str(fresh.fitness.order) == "pessimistic"
    assert sorted(one[0] for one in tools.selNSGA2(evaluated, 5)) == [1, 2, 3, 4, 5]
    assert stored["constrained"].violation == 3


def test_a_fuzzy_population_and_the_archives_go_on_working(stored):
    values = [one.fitness.values[0] for one in stored["fuzzy"]]
    assert values[:2] == [Triangular(1, 2, 4), Trapezoidal(1, 2, 3, 5)]
    assert (values[2].lo, values[2].likely, values[2].hi) == (1, 4, 16)
    stored["front"].update(stored["intervals"][:-1])
    stored["best"].update(stored["fuzzy"])
    assert sorted(one[0] for one in stored["front"]) == [1, 2, 3, 4, 5]
    assert list(stored["best"]) == [[0], [1]]


@pytest.mark.parametrize("name", ["function_result", "linear_result"])
def test_a_result_and_its_model_go_on_working(stored, name):
    result = stored[name]
    assert result.feasible and result.seed == 1 and len(result.logbook) > 0
    assert optimize(result.model, seed=1, generations=2).feasible
    assert verify(result.model, result).counts["infeasible"] == 0
