"""NumPy's operations on symbolic numbers.

A number is a tuple of nodes, one for each of its ascending points, so a plain number has one. The
rules are those of `deap_fuzzy.numbers`, with a maximum wherever the ranges leave a sign open.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.expressions.graph import Graph, Operation
from deap_fuzzy.expressions.stops import Untraceable
from deap_fuzzy.numbers.points import CUT_POINTS, common_size, widen

Nodes = tuple[int, ...]
Rule = Callable[..., Nodes]  # of a graph and its operands


def linear_weights(function: Callable[[Array], Array], size: int) -> Array:
    """The matrix of a function that is linear in a number's points, which must ascend."""
    staircases = np.tril(np.ones((size, size)))
    return np.asarray(np.asarray(function(staircases)) @ np.linalg.inv(staircases))


def combined(graph: Graph, points: Sequence[int], weights: Array) -> int:
    noise = 1e-14  # what inverting the staircases leaves of a weight of 0
    return graph.sum(
        (p, w) for p, w in zip(points, weights.tolist(), strict=True) if abs(w) > noise
    )


@cache
def _widening(size: int, wider: int) -> Array:
    return linear_weights(partial(widen, size=wider), size)


def widened(graph: Graph, points: Nodes, size: int) -> Nodes:
    if len(points) in (1, size):
        return points * (size // len(points))
    return tuple(combined(graph, points, row) for row in _widening(len(points), size))


def matched(graph: Graph, *numbers: Nodes) -> list[Nodes]:
    size = common_size([len(points) for points in numbers])
    return [widened(graph, points, size) for points in numbers]


def _curved(graph: Graph, *numbers: Nodes) -> list[Nodes]:
    most = max(map(len, numbers))
    return [widened(graph, points, most if most <= 2 else CUT_POINTS) for points in numbers]


def _by_cut(graph: Graph, rule: Callable[..., tuple[int, int]], *numbers: Nodes) -> Nodes:
    """Apply a rule for intervals to each cut."""
    curved = _curved(graph, *numbers)
    cuts = [rule(*((p[i], p[-1 - i]) for p in curved)) for i in range(len(curved[0]) // 2)]
    return (*(low for low, _ in cuts), *(high for _, high in reversed(cuts)))


def plain(number: Nodes, what: str) -> int:
    if len(number) > 1:
        raise Untraceable(
            f"{what} of an uncertain number is not covered", "pass that number in parameters="
        )
    return number[0]


def add(graph: Graph, left: Nodes, right: Nodes) -> Nodes:
    pairs = zip(*matched(graph, left, right), strict=True)
    return tuple(graph.sum([(a, 1.0), (b, 1.0)]) for a, b in pairs)


def scaled(graph: Graph, number: Nodes, factor: float = 1.0, shift: float = 0.0) -> Nodes:
    points = number if factor >= 0 else number[::-1]
    return tuple(graph.sum([(point, factor)], shift) for point in points)


def subtract(graph: Graph, left: Nodes, right: Nodes) -> Nodes:
    return add(graph, left, scaled(graph, right, -1.0))


def multiply(graph: Graph, left: Nodes, right: Nodes) -> Nodes:
    if len(left) > 1 and len(right) > 1:
        return _by_cut(graph, partial(_interval_product, graph), left, right)
    points, (factor,) = (left, right) if len(right) == 1 else (right, left)
    low, high = graph.ranges[factor]
    if low >= 0 or high <= 0 or len(points) == 1:
        return tuple(graph.product(p, factor) for p in (points if low >= 0 else points[::-1]))
    # The middle of each cut moves with the factor, and its width with the factor's size.
    size, result = graph.apply("abs", factor), []
    for point, twin in zip(points, points[::-1], strict=True):
        middle = graph.product(graph.sum([(point, 0.5), (twin, 0.5)]), factor)
        offset = graph.product(graph.sum([(point, 0.5), (twin, -0.5)]), size)
        result.append(graph.sum([(middle, 1.0), (offset, 1.0)]))
    return tuple(result)


def _interval_product(graph: Graph, left: Nodes, right: Nodes) -> tuple[int, int]:
    if graph.ranges[left[0]].low >= 0 and graph.ranges[right[0]].low >= 0:
        return graph.product(left[0], right[0]), graph.product(left[1], right[1])
    corners = [graph.product(a, b) for a in left for b in right]
    return graph.minimum(corners), graph.maximum(corners)


def divide(graph: Graph, left: Nodes, right: Nodes) -> Nodes:
    if len(right) > 1:
        left, right = _curved(graph, left, right)
    return multiply(graph, left, _raised(graph, right, -1.0))


def absolute(graph: Graph, number: Nodes) -> Nodes:
    if len(number) == 1:
        return (graph.apply("abs", number[0]),)

    def of_cut(cut: Nodes) -> tuple[int, int]:
        low, high = cut
        least = graph.maximum([low, graph.negative(high), graph.constant(0.0)])
        return least, graph.maximum([graph.negative(low), high])

    return _by_cut(graph, of_cut, number)


def _raised(graph: Graph, base: Nodes, exponent: float) -> Nodes:
    if exponent == 1:
        return base
    if len(base) > 1 and exponent % 2 == 0:
        base = absolute(graph, base)
    (points,) = _curved(graph, base)
    return tuple(graph.power(p, exponent) for p in (points if exponent > 0 else points[::-1]))


def power(graph: Graph, base: Nodes, exponent: Nodes) -> Nodes:
    if len(exponent) == 1 and (number := graph.value_of(exponent[0])) is not None:
        return _raised(graph, base, number)
    if graph.ranges[base[0]].low <= 0:
        raise Untraceable(
            "a power has a varying exponent and a base that may be 0 or less",
            "give the base a lower bound above 0",
        )
    return _exp(graph, multiply(graph, exponent, _rising("log", graph, base)))


def extreme(graph: Graph, *numbers: Nodes, greatest: bool) -> Nodes:
    pick = graph.maximum if greatest else graph.minimum
    return tuple(map(pick, zip(*_curved(graph, *numbers), strict=True)))


def select(graph: Graph, condition: Nodes, if_true: Nodes, if_false: Nodes) -> Nodes:
    pairs = zip(*matched(graph, if_true, if_false), strict=True)
    return tuple(graph.select(truth(graph, condition)[0], a, b) for a, b in pairs)


def _rising(operation: Operation, graph: Graph, number: Nodes) -> Nodes:
    return tuple(graph.apply(operation, point) for point in _curved(graph, number)[0])


def _pointwise(rule: Rule) -> Rule:
    """The rule for a rising function of plain numbers, extended to uncertain ones."""
    return lambda graph, number: tuple(rule(graph, (p,))[0] for p in _curved(graph, number)[0])


def _of_plain(operation: Operation) -> Rule:
    return lambda graph, number: (graph.apply(operation, plain(number, operation)),)


def _at_most(graph: Graph, left: Nodes, right: Nodes) -> Nodes:
    excess = graph.difference(plain(left, "a comparison"), plain(right, "a comparison"))
    return (graph.apply("step", excess),)


def _equal(graph: Graph, left: Nodes, right: Nodes) -> Nodes:
    return multiply(graph, _at_most(graph, left, right), _at_most(graph, right, left))


def truth(graph: Graph, number: Nodes) -> Nodes:
    """1 where a number is not 0."""
    node = plain(number, "the truth")
    if graph.is_whole[node] and graph.ranges[node].low >= 0 and graph.ranges[node].high <= 1:
        return number
    return scaled(graph, _equal(graph, number, (graph.constant(0.0),)), -1.0, 1.0)


def _not(graph: Graph, number: Nodes) -> Nodes:
    return scaled(graph, truth(graph, number), -1.0, 1.0)


def _and(graph: Graph, left: Nodes, right: Nodes) -> Nodes:
    return multiply(graph, truth(graph, left), truth(graph, right))


def _or(graph: Graph, left: Nodes, right: Nodes) -> Nodes:
    return _not(graph, _and(graph, _not(graph, left), _not(graph, right)))


def _sign(graph: Graph, number: Nodes) -> Nodes:
    zero = (graph.constant(0.0),)
    return subtract(graph, _at_most(graph, zero, number), _at_most(graph, number, zero))


def _sinh(graph: Graph, number: Nodes, sign: float = -1.0) -> Nodes:
    rising, falling = _exp(graph, number), _exp(graph, scaled(graph, number, -1.0))
    return add(graph, scaled(graph, rising, 0.5), scaled(graph, falling, sign / 2))


def _tanh(graph: Graph, number: Nodes) -> Nodes:
    denominator = scaled(graph, _exp(graph, scaled(graph, number, 2.0)), shift=1.0)
    return scaled(graph, _raised(graph, denominator, -1.0), -2.0, 1.0)


def _arcsin(graph: Graph, number: Nodes) -> Nodes:
    cosine = _raised(graph, scaled(graph, _raised(graph, number, 2.0), -1.0, 1.0), 0.5)
    half_tangent = divide(graph, number, scaled(graph, cosine, shift=1.0))
    return scaled(graph, _rising("arctan", graph, half_tangent), 2.0)


def _hypot(graph: Graph, left: Nodes, right: Nodes) -> Nodes:
    return _raised(graph, add(graph, _raised(graph, left, 2.0), _raised(graph, right, 2.0)), 0.5)


def _truncated(graph: Graph, number: Nodes) -> Nodes:
    if graph.is_whole[number[0]] or graph.ranges[number[0]].low >= 0:
        return _floor(graph, number)
    return multiply(graph, _sign(graph, number), _floor(graph, absolute(graph, number)))


def _floor_divide(graph: Graph, left: Nodes, right: Nodes) -> Nodes:
    return _floor(graph, divide(graph, left, right))


_exp, _log = partial(_rising, "exp"), partial(_rising, "log")
_sin, _cos, _floor = _of_plain("sin"), _of_plain("cos"), _of_plain("floor")

RULES: dict[np.ufunc, Rule] = {
    np.add: add,
    np.subtract: subtract,
    np.multiply: multiply,
    np.divide: divide,
    np.power: power,
    np.float_power: power,
    np.negative: partial(scaled, factor=-1.0),
    np.positive: scaled,
    np.conjugate: scaled,
    np.absolute: absolute,
    np.fabs: absolute,
    np.reciprocal: partial(_raised, exponent=-1.0),
    np.square: partial(_raised, exponent=2.0),
    np.sqrt: partial(_raised, exponent=0.5),
    np.cbrt: _pointwise(lambda g, a: multiply(g, _sign(g, a), _raised(g, absolute(g, a), 1 / 3))),
    np.hypot: _hypot,
    np.maximum: partial(extreme, greatest=True),
    np.minimum: partial(extreme, greatest=False),
    np.exp: _exp,
    np.exp2: lambda g, a: _exp(g, scaled(g, a, math.log(2))),
    np.expm1: lambda g, a: scaled(g, _exp(g, a), shift=-1.0),
    np.log: _log,
    np.log2: lambda g, a: scaled(g, _log(g, a), 1 / math.log(2)),
    np.log10: lambda g, a: scaled(g, _log(g, a), 1 / math.log(10)),
    np.log1p: lambda g, a: _log(g, scaled(g, a, shift=1.0)),
    np.logaddexp: lambda g, a, b: _log(g, add(g, _exp(g, a), _exp(g, b))),
    np.sin: _sin,
    np.cos: _cos,
    np.tan: _pointwise(lambda g, a: divide(g, _sin(g, a), _cos(g, a))),
    np.arctan: partial(_rising, "arctan"),
    np.arcsin: _pointwise(_arcsin),
    np.arccos: lambda g, a: scaled(g, _pointwise(_arcsin)(g, a), -1.0, math.pi / 2),
    np.sinh: _pointwise(_sinh),
    np.cosh: _pointwise(partial(_sinh, sign=1.0)),
    np.tanh: _pointwise(_tanh),
    np.radians: partial(scaled, factor=math.pi / 180),
    np.deg2rad: partial(scaled, factor=math.pi / 180),
    np.degrees: partial(scaled, factor=180 / math.pi),
    np.rad2deg: partial(scaled, factor=180 / math.pi),
    np.sign: _sign,
    np.floor: _floor,
    np.ceil: lambda g, a: scaled(g, _floor(g, scaled(g, a, -1.0)), -1.0),
    np.rint: lambda g, a: a if g.is_whole[a[0]] else _floor(g, scaled(g, a, shift=0.5)),
    np.trunc: _truncated,
    np.floor_divide: _floor_divide,
    np.remainder: lambda g, a, b: subtract(g, a, multiply(g, b, _floor_divide(g, a, b))),
    np.less_equal: _at_most,
    np.greater_equal: lambda g, a, b: _at_most(g, b, a),
    np.less: lambda g, a, b: _not(g, _at_most(g, b, a)),
    np.greater: lambda g, a, b: _not(g, _at_most(g, a, b)),
    np.equal: _equal,
    np.not_equal: lambda g, a, b: _not(g, _equal(g, a, b)),
    np.logical_not: _not,
    np.logical_and: _and,
    np.logical_or: _or,
    np.invert: _not,
    np.bitwise_and: _and,
    np.bitwise_or: _or,
}
