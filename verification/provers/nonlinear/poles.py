"""Divisions and logarithms whose argument can reach 0.

A solver treats everything within 1e-9 of a pole as absent, and so can prove an optimum for a
formula that has none.
"""

from collections.abc import Callable

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.expressions.evaluation import evaluate, slope_range
from deap_fuzzy.expressions.graph import Graph
from deap_fuzzy.verification.provers.base import CannotProve

NEAR = 1e-7  # a plan this close to a pole may owe its place to the solver's own cut-off

# A proven floor under a formula, over plans that meet the constraints without poles.
Floor = Callable[[int], float]


def poles_in(graph: Graph, roots: list[int]) -> list[int]:
    return [
        place
        for place in graph.below(roots)
        if graph.may_be_undefined(place)
        and (graph.nodes[place].operation == "log" or graph.nodes[place].number < 0)
    ]


def require_harmless(graph: Graph, costs: list[int], others: list[int], floor: Floor) -> None:
    """Refuse a divisor that can change sign, and a pole that can take a cost to minus infinity."""
    unbounded = [cost for cost in costs if graph.ranges[cost].low == -np.inf]
    below_unbounded = set(poles_in(graph, unbounded))
    for place in poles_in(graph, [*costs, *others]):
        node = graph.nodes[place]
        (argument,), (low, high) = node.arguments, graph.ranges[node.arguments[0]]
        if node.operation == "log":  # in x log x, the slope on the logarithm vanishes with x
            pulls = any(slope_range(graph, cost, place).low > 0 for cost in unbounded)
            if pulls and floor(argument) < NEAR:
                raise _refusal("takes the logarithm of")
            continue
        pulls = place in below_unbounded
        changes_sign = low < 0 < high and node.number.is_integer()
        least = NEAR if pulls else 0.0
        if (
            (pulls or changes_sign)
            and floor(argument) < least
            and floor(graph.negative(argument)) < least
        ):
            raise _refusal("divides by")


def _refusal(action: str) -> CannotProve:
    return CannotProve(
        f"The function {action} a value that can reach 0 within the bounds, so there may be no "
        "best plan. To get a proof, keep that value away from 0 by a bound or a constraint."
    )


def is_near_a_pole(graph: Graph, cost: int, inputs: Array) -> bool:
    """Whether a cost may go on falling between a plan and a pole."""
    if graph.ranges[cost].low > -np.inf:
        return False
    arguments = [graph.nodes[place].arguments[0] for place in poles_in(graph, [cost])]
    return bool((np.abs(evaluate(graph, arguments, inputs[None])) < NEAR).any())
