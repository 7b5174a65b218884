"""Orders, fronts and gaps in exact fractions, written from their definitions alone."""

import random
from fractions import Fraction
from itertools import product

from deap_fuzzy import Interval, LinearProblem, Trapezoidal, Triangular


def columns(order, corners, weight):
    """The quantities to minimise, for a trapezoid's four corners."""
    a, b, c, d = corners if weight < 0 else [-corner for corner in reversed(corners)]
    name, _, setting = order.partition(":")
    good, spread = Fraction(setting or "1/2"), (d - a) / 2
    return {
        "likely": [((b + c) / 2, spread)],
        "optimistic": [(a, d)],
        "pessimistic": [(d, a)],
        "hurwicz": [(good * a + (1 - good) * d, spread)],
        "expected": [(good * (a + b) / 2 + (1 - good) * (c + d) / 2, spread)],
        "lr": [(a,), (d,)],
        "cw": [((a + d) / 2,), (spread,)],
        "three-point": [((b + c) / 2,), (a,), (d,)],
        "certain": [(d, a)],
    }[name]


def standing(order, values, weights):
    return tuple(
        c for value, w in zip(values, weights, strict=True) for c in columns(order, value, w)
    )


def _pairs(order, mine, theirs):
    if order == "certain":
        return [(own[:1], other[1:]) for own, other in zip(mine, theirs, strict=True)]
    return list(zip(mine, theirs, strict=True))


def dominates(order, mine, theirs):
    pairs = _pairs(order, mine, theirs)
    return all(own <= other for own, other in pairs) and any(own < other for own, other in pairs)


def peeled_fronts(count, beats):
    """The paper's procedure: take out the non-dominated, and repeat."""
    left, fronts = list(range(count)), []
    while left:
        fronts.append([i for i in left if not any(beats(j, i) for j in left)])
        left = [i for i in left if i not in fronts[-1]]
    return fronts


def as_number(corners):
    a, b, c, d = map(float, corners)
    if a == d:
        return a
    if (a, c) == (b, d):
        return Interval(a, d)
    return Triangular(a, b, d) if b == c else Trapezoidal(a, b, c, d)


class SmallModel:
    """A random integer model with fractional, negative and tied coefficients, fully enumerated."""

    def __init__(self, seed, order="likely", objectives=2, size=3):
        rng = random.Random(seed)
        self.order = order
        unit = Fraction(1, rng.choice([1, 1, 2, 3, 10, 1000]))
        scale = Fraction(10) ** rng.choice([0, 0, 0, -6, 5])

        def coefficient():
            start = rng.randint(-3, 3)
            gaps = rng.choice([(0, 0, 0), (0, 2, 0), (0, 4, 0), (1, 0, 1), (1, 0, 2), (1, 2, 1)])
            return [unit * scale * (start + sum(gaps[:n])) for n in range(4)]

        self.bounds = [
            (low := rng.choice([0, 0, -1, -2]), low + rng.randint(1, 3)) for _ in range(size)
        ]
        self.weights = [rng.choice([1, -1]) for _ in range(objectives)]
        self.objectives = [[coefficient() for _ in range(size + 1)] for _ in range(objectives)]
        inside = [rng.randint(*bound) for bound in self.bounds]
        self.rows = []
        for sense in rng.choices(["<=", ">=", "="], [4, 4, 1], k=rng.randint(0, 2)):
            row = [unit * rng.randint(-4, 4) for _ in range(size)]
            slack = {"<=": 1, ">=": -1, "=": 0}[sense] * unit * rng.randint(0, 5)
            self.rows.append(
                (row, sense, sum(a * x for a, x in zip(row, inside, strict=True)) + slack)
            )
        self.plans = list(product(*(range(low, high + 1) for low, high in self.bounds)))
        self.feasible = {plan: self.standing(plan) for plan in self.plans if self.meets_rows(plan)}

    def meets_rows(self, plan):
        sides = [
            (sum(a * x for a, x in zip(row, plan, strict=True)), s, b) for row, s, b in self.rows
        ]
        return all({"<=": left <= b, ">=": left >= b, "=": left == b}[s] for left, s, b in sides)

    def standing(self, plan):
        values = [
            [
                sum(
                    c[n if x >= 0 else 3 - n] * x
                    for c, x in zip(coefficients, (*plan, 1), strict=True)
                )
                for n in range(4)
            ]
            for coefficients in self.objectives
        ]
        return standing(self.order, values, self.weights)

    def dominators(self, plan):
        own = self.feasible[plan]
        return [other for other, its in self.feasible.items() if dominates(self.order, its, own)]

    def front(self):
        return {own for plan, own in self.feasible.items() if not self.dominators(plan)}

    def gap(self, plan):
        ideal = [
            min(column[0] for column in same) for same in zip(*self.feasible.values(), strict=True)
        ]
        gains = [0]
        for rival in self.dominators(plan):
            pairs = _pairs(self.order, self.feasible[rival], self.feasible[plan])
            gains.append(
                sum(
                    (mark[0] - its[0]) / max(abs(mark[0]), abs(best))
                    for (its, mark), best in zip(pairs, ideal, strict=True)
                    if its[0] != mark[0]
                )
            )
        return float(max(gains))

    def model(self):
        problem = LinearProblem()
        names = [
            problem.add_variable(f"x{n}", *b, "integer").name for n, b in enumerate(self.bounds)
        ]
        for n, (weight, (*own, constant)) in enumerate(
            zip(self.weights, self.objectives, strict=True)
        ):
            terms = dict(zip(names, map(as_number, own), strict=True))
            problem.add_objective(f"f{n}", weight, terms, as_number(constant))
        for n, (row, sense, side) in enumerate(self.rows):
            problem.add_row(
                f"r{n}", dict(zip(names, map(float, row), strict=True)), sense, float(side)
            )
        return problem.build()
