"""How close `propagate` comes to a dense search, and how many calls it spends.

Run it as `python -m benchmarks.ranges`.
"""

import inspect
from collections.abc import Sequence
from itertools import product

import numpy as np
from scipy.optimize import differential_evolution, minimize

from benchmarks.range_functions import FUNCTIONS, Bounds, Function
from deap_fuzzy import FunctionModel, Interval, Triangular, Uncertain, propagate
from deap_fuzzy.aliases import Array
from deap_fuzzy.orders import MostLikely, Order, Pessimistic

GRID_POINTS = {1: 1001, 2: 61, 3: 17}  # on each axis, by the number of parameters
POLISHED = 5


class Counted:
    def __init__(self, function: Function) -> None:
        self.function, self.calls = function, 0
        self.__signature__ = inspect.signature(function)

    def __call__(self, *arguments: object, **keywords: object) -> float:
        self.calls += 1
        return self.function(*arguments, **keywords)


def dense_range(function: Function, bounds: Bounds) -> tuple[float, float]:
    """The ends on a fine grid, after Nelder–Mead from its best points."""
    axes = [np.linspace(low, high, GRID_POINTS[len(bounds)]).tolist() for low, high in bounds]
    grid = list(product(*axes))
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
    return ends[0], ends[1]


def by_name(function: Function, numbers: Sequence[Uncertain]) -> dict[str, Uncertain]:
    return dict(zip(inspect.signature(function).parameters, numbers, strict=True))


def miss(found: tuple[float, float], true: tuple[float, float]) -> float:
    """The larger error of the two ends, as a share of the true width."""
    return max(abs(found[0] - true[0]), abs(found[1] - true[1])) / (true[1] - true[0])


def evolved_range(function: Function, bounds: Bounds) -> tuple[float, float]:
    def end(sign: int) -> float:
        return sign * float(
            differential_evolution(lambda p: sign * function(*p), bounds, rng=1).fun
        )

    return end(1), end(-1)


def accuracy() -> None:
    print("| Function | Miss | Calls | Miss of SciPy's DE | Its calls |\n|---|---|---|---|---|")
    for name, (function, bounds) in FUNCTIONS.items():
        true, ours, peer = dense_range(function, bounds), Counted(function), Counted(function)
        found = propagate(ours, **by_name(function, [Interval(*ends) for ends in bounds]))
        own_miss = miss((found.lo, found.hi), true)
        peer_miss = miss(evolved_range(peer, bounds), true)
        print(f"| {name} | {own_miss:.3%} | {ours.calls} | {peer_miss:.3%} | {peer.calls} |")


def monotone(p: Array) -> float:
    return float(np.exp(p @ np.cos(np.arange(len(p))) / len(p)))


def peaked(p: Array) -> float:
    offsets = p - np.linspace(0.2, 0.7, len(p))
    return 1 / float(1 + offsets @ offsets + offsets.sum() ** 2)


def calls_for_a_range(function: Function, number: Uncertain) -> int:
    counted = Counted(function)
    propagate(counted, p=number)
    return counted.calls


def calls_while_searching(function: Function, number: Uncertain, order: Order) -> int:
    counted = Counted(lambda x, p: function(p))
    model = FunctionModel(counted, (-1,), [(0, 1)], parameters={"p": number})
    model.for_search(order).objective_values(np.zeros((1, 1)))
    return counted.calls


def cost() -> None:
    print("| Function | Parameters | Searching, likely | Searching, pessimistic | Range | Fuzzy |")
    print("|---|---|---|---|---|---|")
    for function, size in product((monotone, peaked), (2, 10, 50)):
        interval, fuzzy = Interval(np.zeros(size), 1), Triangular(np.zeros(size), 0.4, 1)
        calls = [
            calls_while_searching(function, interval, o) for o in (MostLikely(), Pessimistic())
        ]
        calls += [calls_for_a_range(function, number) for number in (interval, fuzzy)]
        print(f"| {function.__name__} | {size} | {' | '.join(f'{each:,}' for each in calls)} |")


if __name__ == "__main__":
    accuracy()
    cost()
