"""Small random models with parameters, and their answers by going through every scenario."""

import random
from fractions import Fraction
from itertools import product

from deap_fuzzy import LinearProblem, Parameter
from tests.brute_force import as_number


def likely(corners):
    return (corners[1] + corners[2]) / 2


class RandomModel:
    """A sum is a list of (number's corners, a multiple for each variable and for 1)."""

    def __init__(self, seed, objectives=1, binary=False, uncertain_rows=True):
        self.rng = rng = random.Random(seed)
        size = 5 if binary else 3
        self.bounds = [
            (0, 1) if binary else rng.choice([(0, 3), (-2, 2), (-3, 0)]) for _ in range(size)
        ]
        self.parameters = [self._corners() for _ in range(2)]
        self.weights = [rng.choice([-1, 1]) for _ in range(objectives)]
        self.objectives = [self._sum() for _ in self.weights]
        self.rows = [self._sum()[: None if uncertain_rows else 1] for _ in range(2)]
        self.limits = [rng.randint(2, 25 if uncertain_rows else 5) for _ in self.rows]

    def _corners(self):
        a, b, c, d = sorted(map(Fraction, self.rng.sample(range(-4, 8), 4)))
        return self.rng.choice([(a, a, d, d), (a, b, b, d), (a, b, c, d)])

    def _sum(self):
        rng, size = self.rng, len(self.bounds)
        dense = [[rng.randint(-2, 2) for _ in range(size + 1)] for _ in range(3)]
        own = [
            [int(at == place) for at in range(size + 1)] for place in rng.sample(range(size + 1), 2)
        ]
        numbers = [(Fraction(1),) * 4, *self.parameters, self._corners(), self._corners()]
        return list(zip(numbers, dense + own, strict=True))

    def problem(self):
        problem = LinearProblem()
        x = [problem.add_variable(f"x{i}", *ends, "integer") for i, ends in enumerate(self.bounds)]

        def written(terms):
            total = 0 * x[0]
            for place, (corners, multiples) in enumerate(terms):
                number = as_number(corners)
                if place in (1, 2):  # a parameter, written out in each of its terms
                    number = Parameter(f"p{place}", number)
                for multiple, variable in zip(multiples, [*x, 1], strict=True):
                    if multiple:
                        total += multiple * number * variable
            return total

        for weight, terms in zip(self.weights, self.objectives, strict=True):
            (problem.maximize if weight > 0 else problem.minimize)(written(terms))
        problem += written(self.rows[0]) <= self.limits[0]
        problem += -written(self.rows[1]) >= -self.limits[1]
        return problem

    def plans(self):
        return list(product(*(range(low, high + 1) for low, high in self.bounds)))

    def feasible(self, budget=None):
        return [
            plan
            for plan in self.plans()
            if all(
                corners_of(row, plan, budget)[3] <= limit
                for row, limit in zip(self.rows, self.limits, strict=True)
            )
        ]


def scenarios(terms, core=False, budget=None):
    """Each corner of the set of values that the numbers can take together."""
    ends = [corners[1:3] if core else corners[::3] for corners, _ in terms]
    if budget is None:
        return list(product(*map(set, ends)))
    budget, found = Fraction(budget), set()
    for shares in product({0, 1, budget % 1}, repeat=len(terms) - 1):
        if budget - 1 < sum(shares) <= budget or sum(shares) == len(shares) <= budget:
            choices = [
                {likely(corners) + share * (end - likely(corners)) for end in own}
                for (corners, _), own, share in zip(terms, ends, (0, *shares), strict=True)
            ]
            found.update(product(*choices))
    return list(found)


def values(terms, plan, cases):
    exposures = [sum(m * v for m, v in zip(each, (*plan, 1), strict=True)) for _, each in terms]
    # Halves and quarters are exact as floats.
    return [sum(n * e for n, e in zip(case, exposures, strict=True)) for case in cases]


_known = {}


def corners_of(terms, plan, budget=None):
    key = repr(terms), budget
    if key not in _known:
        both = (scenarios(terms, core, budget) for core in (False, True))
        _known[key] = [[list(map(float, case)) for case in cases] for cases in both]
    support, core = (values(terms, plan, cases) for cases in _known[key])
    return tuple(map(Fraction, (min(support), min(core), max(core), max(support))))
