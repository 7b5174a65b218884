"""What a graph's formulas give for numbers, and which way they move."""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.expressions import ranges
from deap_fuzzy.expressions.graph import Graph, Node
from deap_fuzzy.expressions.ranges import ANY, Range

_FLAT = Range(0.0, 0.0)
_FUNCTIONS: dict[str, Callable[..., Array]] = {
    "product": np.multiply,
    "max": lambda *values: reduce(np.maximum, values),
    "step": lambda value: np.asarray(value <= 0, dtype=float),
    "select": np.where,
    "exp": np.exp,
    "log": np.log,
    "sin": np.sin,
    "cos": np.cos,
    "arctan": np.arctan,
    "abs": np.abs,
    "floor": np.floor,
}


def evaluate(graph: Graph, roots: Sequence[int], inputs: Array) -> Array:
    """A column for each root, from a column for each input. Undefined values are NaN."""
    values: dict[int, Array] = {}
    with np.errstate(all="ignore"):
        for place in graph.below(roots):
            node = graph.nodes[place]
            arguments = [values[argument] for argument in node.arguments]
            if node.operation == "input":
                values[place] = inputs[:, int(node.number)]
            elif node.operation == "sum":
                terms = map(np.multiply, node.coefficients, arguments)
                values[place] = sum(terms, np.full(len(inputs), node.number))
            elif node.operation == "power":
                values[place] = arguments[0] ** node.number
            else:
                values[place] = _FUNCTIONS[node.operation](*arguments)
    return np.array([values[root] for root in roots]).reshape(len(roots), len(inputs)).T


def linear_form(graph: Graph, root: int, width: int) -> Array | None:
    """The coefficients of the first `width` inputs and then the constant, if it has no others."""
    root, form = graph.flattened(root), np.zeros(width + 1)
    own, terms = graph.nodes[root], [(root, 1.0)]
    if own.operation == "sum":
        form[-1], terms = own.number, list(zip(own.arguments, own.coefficients, strict=True))
    for place, coefficient in terms:
        node = graph.nodes[place]
        if node.operation != "input" or node.number >= width:
            return None
        form[int(node.number)] = coefficient
    return form if np.isfinite(form).all() else None


def slope_range(graph: Graph, root: int, along: int) -> Range:
    """Bounds on a formula's slope along one input, everywhere. One sign proves it monotone."""
    slopes: dict[int, Range] = {}
    for place in graph.below([root]):
        node = graph.nodes[place]
        inner = [slopes[argument] for argument in node.arguments]
        if place == along:
            slopes[place] = Range(1.0, 1.0)
        elif all(slope == _FLAT for slope in inner):
            slopes[place] = _FLAT
        else:
            slopes[place] = _slope(node, [graph.ranges[each] for each in node.arguments], inner)
    return slopes[root]


def _slope(node: Node, values: list[Range], slopes: list[Range]) -> Range:
    match node.operation:
        case "sum":
            return ranges.weighted_sum(slopes, node.coefficients)
        case "product":
            parts = [ranges.product(values[0], slopes[1]), ranges.product(values[1], slopes[0])]
            return ranges.weighted_sum(parts, (1.0, 1.0))
        case "max":
            return ranges.hull(slopes)
        case "select":
            return ranges.hull(slopes[1:]) if slopes[0] == _FLAT else ANY
    return ranges.product(_outer_slope(node, values[0]), slopes[0])


def _outer_slope(node: Node, argument: Range) -> Range:
    match node.operation:
        case "power" if node.number > 0 or not argument.low < 0 < argument.high:
            return ranges.weighted_sum([ranges.power(argument, node.number - 1)], [node.number])
        case "exp":
            return ranges.of_operation("exp", [argument], (), 0.0)
        case "log":
            return ranges.power(Range(max(argument.low, 0.0), argument.high), -1.0)
        case "sin":
            return ranges.of_operation("cos", [argument], (), 0.0)
        case "cos":
            return ranges.weighted_sum([ranges.of_operation("sin", [argument], (), 0.0)], [-1.0])
        case "arctan":
            return Range(0.0, 1.0)
        case "abs":
            return Range(-1.0, 1.0)
        case "floor":
            return Range(0.0, np.inf)
        case "step":
            return Range(-np.inf, 0.0)
    return ANY
