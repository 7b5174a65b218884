"""How close `propagate` comes to a dense search, and how many calls it spends.

Run it as `python -m benchmarks.ranges`.
"""

import inspect
from itertools import product

import numpy as np
from scipy.optimize import differential_evolution, minimize

from benchmarks.range_functions import FUNCTIONS
from deap_fuzzy import FunctionModel, Interval, Triangular, propagate
from deap_fuzzy.orders import MostLikely, Pessimistic

GRID_POINTS = {1: 1001, 2: 61, 3: 17}  # on each axis, by the number of parameters
POLISHED = 5


class Counted:
    def __init__(self, function):
        self.function, self.calls = function, 0
        self.__signature__ = inspect.signature(function)

    def __call__(self, *arguments, **keywords):
        self.calls += 1
        return self.function(*arguments, **keywords)


def dense_range(function, bounds):
    """The ends on a fine grid, after Nelder–Mead from its best points."""
    grid = list(product(*(np.linspace(*ends, GRID_POINTS[len(bounds)]).tolist() for ends in bounds)))
    values = np.array([function(*point) for point in grid])
    ends = []
    for sign in (1, -1):
        polished = [
            minimize(
                lambda point, sign=sign: sign * function(*point.tolist()),
                grid[start],
                method="Nelder-Mead",
                bounds=bounds,
            ).fun
            for start in np.argsort(sign * values)[:POLISHED]
        ]
        ends.append(sign * min(*polished, (sign * values).min()))
    return tuple(ends)


def by_name(function, numbers):
    return dict(zip(inspect.signature(function).parameters, numbers, strict=True))


def miss(found, true):
    """The larger error of the two ends, as a share of the true width."""
    return np.abs(np.subtract(found, true)).max() / (true[1] - true[0])


def evolved_range(function, bounds):
    def end(sign):
        return sign * differential_evolution(lambda p: sign * function(*p), bounds, rng=1).fun

    return end(1), end(-1)


def accuracy():
    print("| Function | Miss | Calls | Miss of SciPy's DE | Its calls |\n|---|---|---|---|---|")
    for name, (function, bounds) in FUNCTIONS.items():
        true, ours, peer = dense_range(function, bounds), Counted(function), Counted(function)
        found = propagate(ours, **by_name(function, [Interval(*ends) for ends in bounds]))
        own_miss = miss((found.lo, found.hi), true)
        peer_miss = miss(evolved_range(peer, bounds), true)
        print(f"| {name} | {own_miss:.3%} | {ours.calls} | {peer_miss:.3%} | {peer.calls} |")


def monotone(p):
    return float(np.exp(p @ np.cos(np.arange(len(p))) / len(p)))


def peaked(p):
    offsets = p - np.linspace(0.2, 0.7, len(p))
    return 1 / (1 + offsets @ offsets + offsets.sum() ** 2)


def calls_for_a_range(function, number):
    counted = Counted(function)
    propagate(counted, p=number)
    return counted.calls


def calls_while_searching(function, number, order):
    counted = Counted(lambda x, p: function(p))
    model = FunctionModel(counted, (-1,), [(0, 1)], parameters={"p": number})
    model.for_search(order).objective_values(np.zeros((1, 1)))
    return counted.calls


def cost():
    print("| Function | Parameters | Searching, likely | Searching, pessimistic | Range | Fuzzy |")
    print("|---|---|---|---|---|---|")
    for function, size in product((monotone, peaked), (2, 10, 50)):
        interval, fuzzy = Interval(np.zeros(size), 1), Triangular(np.zeros(size), 0.4, 1)
        calls = [calls_while_searching(function, interval, o) for o in (MostLikely(), Pessimistic())]
        calls += [calls_for_a_range(function, number) for number in (interval, fuzzy)]
        print(f"| {function.__name__} | {size} | {' | '.join(f'{each:,}' for each in calls)} |")


if __name__ == "__main__":
    accuracy()
    cost()
