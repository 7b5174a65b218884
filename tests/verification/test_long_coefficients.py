"""Integer models whose coefficients differ only in their last digits, against enumeration."""

import math
import operator
import random
from itertools import product

import numpy as np
import pytest

from deap_fuzzy import LinearProblem
from deap_fuzzy.verification import exact, verify

SENSES = {"<=": operator.le, ">=": operator.ge, "=": operator.eq}


def packing(profits, rows, divisor=1):
    """A binary model, and the profits of each feasible plan in Python's exact integers."""
    problem = LinearProblem()
    names = [problem.add_variable(f"x{n}", 0, 1, "integer").name for n in range(len(profits[0]))]
    for n, profit in enumerate(profits):
        problem.add_objective(f"f{n}", 1, dict(zip(names, profit, strict=True)))
    for n, (row, sense, side) in enumerate(rows):
        terms = {name: a / divisor for name, a in zip(names, row, strict=True)}
        problem.add_row(f"r{n}", terms, sense, side / divisor)

    def total(row, plan):
        return sum(map(operator.mul, row, plan))

    return problem.build(), {
        plan: tuple(total(profit, plan) for profit in profits)
        for plan in product((0, 1), repeat=len(names))
        if all(SENSES[sense](total(row, plan), side) for row, sense, side in rows)
    }


def assert_matches_enumeration(model, feasible):
    values = set(feasible.values())
    front = {v for v in values if not any(w != v and min(np.subtract(w, v)) >= 0 for w in values)}
    result = exact(model)
    assert result.exact.complete
    assert {feasible[tuple(x)] for x in result.exact.x.tolist()} == front
    plans = sorted(feasible, key=lambda plan: -sum(feasible[plan]))[:3]
    assert [verdict.status for verdict in verify(model, plans).verdicts] == [
        "optimal" if feasible[plan] in front else "dominated" for plan in plans
    ]


def test_weights_that_nearly_tie():
    weights = [10**8 + extra for extra in (8, 3, 8, 1, 3, 8, 2, 0)]
    model, feasible = packing(
        [[6, 600_000, 100_000, 1, 2, 6, 3, 3]], [(weights, "<=", 300_000_007)]
    )
    assert max(feasible.values()) == (700_000,)
    assert_matches_enumeration(model, feasible)


@pytest.mark.parametrize(
    ("base", "extras", "sense", "side", "profits", "best"),
    [
        (8 * 10**8, (6, 7, 0, 8, 7, 5), "=", 1_600_000_013, (22, 12, 20, 22, 16, 9), 38),
        (5 * 10**7, (7, 2, 5, 9, 1, 4), "<=", 100_000_010, (29, 1, 27, 13, 25, 20), 54),
        (5 * 10**8, (7, 0, 6, 9, 5, 0), "<=", 1_500_000_005, (21, 28, 23, 2, 27, 6), 61),
    ],
)
@pytest.mark.parametrize("divisor", [7 / 22 * 3.14159, math.pi])
def test_endless_decimals_that_nearly_tie(base, extras, sense, side, profits, best, divisor):
    model, feasible = packing([profits], [([base + n for n in extras], sense, side)], divisor)
    assert max(feasible.values()) == (best,)
    assert_matches_enumeration(model, feasible)


@pytest.mark.parametrize("seed", range(24))
def test_random_long_coefficients(seed):
    rng = random.Random(seed)

    def coefficients():
        large = rng.randint(1, 9) * 10 ** rng.randint(7, 10)
        return [rng.choice([1, 1, 1, 2, 0, -1]) * large + rng.randint(0, 9) for _ in range(7)]

    inside, rows = [rng.randint(0, 1) for _ in range(7)], []
    for sense in rng.choices(list(SENSES), k=rng.randint(1, 2)):
        row = coefficients()
        rows.append((row, sense, sum(map(operator.mul, row, inside))))
    profits = [coefficients() for _ in range(1 + seed % 2)]
    assert_matches_enumeration(*packing(profits, rows, rng.choice([1, 100, 10**6, math.e])))


def test_a_conflict_in_the_last_digit():
    weights = [10**11 + extra for extra in (2, 4, 6, 8)]
    rows = [(weights, "=", 2 * 10**11 + 7), ([1, 1, 1, 1], "<=", 3)]
    model, feasible = packing([[1, 2, 3, 4]], rows)
    result = exact(model).exact
    assert not feasible
    assert (result.status, result.conflict) == ("infeasible", ("r0",))


def test_a_huge_big_m_on_whole_units():
    problem = LinearProblem()
    made = problem.add_variable("made", 0, 3, "integer")
    opened = problem.add_variable("opened", 0, 1, "integer")
    problem.maximize(10 * made - 25 * opened, "profit")
    problem += made <= 1e12 * opened
    assert exact(problem).exact.ideal == {"profit": 5}
