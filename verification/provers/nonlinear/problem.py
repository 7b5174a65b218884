"""A function model under an order, as formulas of the plan: keys to minimise, and constraints."""

from dataclasses import dataclass

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.expressions import arithmetic
from deap_fuzzy.expressions.arithmetic import Nodes
from deap_fuzzy.expressions.graph import Graph
from deap_fuzzy.numbers.base import as_uncertain, from_points
from deap_fuzzy.numbers.points import CUT_POINTS, LEVELS
from deap_fuzzy.orders import MostLikely, Order, ThreePoint
from deap_fuzzy.verification.provers.base import CannotProve
from deap_fuzzy.verification.provers.linear.keys import require_linear
from deap_fuzzy.verification.provers.nonlinear.extremes import Extremes
from deap_fuzzy.verification.provers.nonlinear.formulas import Formulas


@dataclass(frozen=True)
class Problem:
    graph: Graph
    extremes: Extremes
    keys: list[int]
    columns: tuple[tuple[int, ...], ...]  # places in `keys`: a first key, then its tie-breaks
    at_most_zero: list[int]
    zero: list[int]


def problem_of(formulas: Formulas, order: Order) -> Problem:
    require_linear(order)
    model, graph = formulas.model, formulas.graph
    if model.uncertainty_budget is not None:
        raise CannotProve("A function model with an uncertainty budget gets no proof.")
    extremes = Extremes(graph, formulas.parameters)
    widths = [len(column) for column in order.keys(as_uncertain(0.0))]
    keys, columns = list[int](), []
    for number, weight in zip(formulas.objectives, model.weights, strict=True):
        own = _keys(extremes, arithmetic.scaled(graph, number, -np.sign(weight)), order)
        for width in widths:
            column = [own.pop(0) for _ in range(width)]
            deciding = _deciding(graph, column)
            columns.append(tuple(len(keys) + level for level in deciding))
            keys += column
    is_uncertain = (
        len(number) > 1 or extremes.is_involved(number[0])
        for number in (*formulas.constraints, *formulas.equalities)
    )
    if model.method == "average" and any(is_uncertain):
        raise CannotProve("A function's constraints get no proof under the method average.")
    # `ranking` asks for the low, the likely and the high value, of which the last decides.
    level = model.level if model.method in ("worst", "ranking") else None
    return Problem(
        graph,
        extremes,
        keys,
        tuple(columns),
        [_constraint(extremes, number, level) for number in formulas.constraints],
        [_constraint(extremes, number, None) for number in formulas.equalities],
    )


def _keys(extremes: Extremes, cost: Nodes, order: Order) -> list[int]:
    graph = extremes.graph

    def table(points: Array) -> Array:
        columns = order.keys(as_uncertain(from_points(points)))
        return np.array([key for column in columns for key in column])

    has_parameters = any(map(extremes.is_involved, cost))
    points = _range_over_parameters(extremes, cost) if has_parameters else cost
    weights = arithmetic.linear_weights(table, len(points))
    keys = [arithmetic.combined(graph, points, row) for row in weights]
    if has_parameters and isinstance(order, MostLikely | ThreePoint):
        keys[0] = extremes.at_likely(_likely(graph, cost))
    return list(map(graph.flattened, keys))


def _range_over_parameters(extremes: Extremes, number: Nodes) -> Nodes:
    points = arithmetic.widened(extremes.graph, number, CUT_POINTS)
    lower = [extremes.end(points[n], level, False) for n, level in enumerate(LEVELS)]
    upper = [extremes.end(points[-1 - n], level, True) for n, level in enumerate(LEVELS)]
    return (*lower, *reversed(upper))


def _likely(graph: Graph, number: Nodes) -> int:
    return graph.sum([(number[(len(number) - 1) // 2], 0.5), (number[len(number) // 2], 0.5)])


def _constraint(extremes: Extremes, number: Nodes, worst_at_level: float | None) -> int:
    graph = extremes.graph
    if worst_at_level is None:
        return graph.flattened(extremes.at_likely(_likely(graph, number)))

    def upper_end(points: Array) -> Array:
        return np.asarray(as_uncertain(from_points(points)).cut(worst_at_level).hi)

    highest = arithmetic.combined(graph, number, arithmetic.linear_weights(upper_end, len(number)))
    return extremes.end(highest, worst_at_level, True)


def _deciding(graph: Graph, column: list[int]) -> list[int]:
    """The first key, and the tie-breaks that it does not already decide."""
    first = _direction(graph, column[0])
    return [0] + [
        level
        for level, key in enumerate(column[1:], 1)
        if graph.value_of(key) is None and _direction(graph, key) != first
    ]


def _direction(graph: Graph, node: int) -> dict[int, str]:
    """What is left of a formula without its constant and its scale."""
    own = graph.nodes[node]
    if own.operation != "sum":
        return {node: "1"}
    terms = zip(own.arguments, own.coefficients, strict=True)
    return {argument: f"{factor / own.coefficients[0]:.12g}" for argument, factor in terms}
