"""Calling a user's function on symbols, to get its formulas."""

import pickle
import random
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.expressions.arithmetic import Nodes
from deap_fuzzy.expressions.branches import Paths
from deap_fuzzy.expressions.graph import Graph
from deap_fuzzy.expressions.isolation import run_isolated
from deap_fuzzy.expressions.stops import Untraceable
from deap_fuzzy.expressions.symbols import Symbol, as_items, nodes_of, wrapped
from deap_fuzzy.fitness import Constrained


class Call(NamedTuple):
    """A function, and the input nodes of each parameter that it takes as a keyword."""

    function: Callable[..., Any]
    parameters: Mapping[str, Array]


class Layout(NamedTuple):
    """How a function gets a plan, whose columns are the graph's first inputs."""

    names: Sequence[str]
    by_name: bool
    vectorized: bool


def trace(
    graph: Graph, layout: Layout, calls: Sequence[Call], seconds: float
) -> tuple[Graph, list[list[Nodes]]]:
    """The grown graph, and for each call the numbers that it returns. Raises `TraceFailed`."""

    def work() -> tuple[Graph, list[list[Nodes]]]:
        paths, before = Paths(graph), _random_state()
        results = [_on_every_path(paths, layout, call) for call in calls]
        if _random_state() != before:
            raise Untraceable("it draws random numbers, so a plan has no one value")
        return graph, results

    return run_isolated(work, seconds)


def _random_state() -> bytes:
    return pickle.dumps((random.getstate(), np.random.get_state()))


def _on_every_path(paths: Paths, layout: Layout, call: Call) -> list[Nodes]:
    def symbols(nodes: Array) -> Any:
        items = as_items([Symbol(paths, (node,)) for node in nodes.ravel().tolist()])
        return wrapped(items.reshape((1, *nodes.shape) if layout.vectorized else nodes.shape))

    def once() -> list[Nodes]:
        columns = np.array(paths.graph.inputs[: len(layout.names)])
        plan = symbols(columns)
        if layout.by_name:
            plan = {name: symbols(columns[n, ...]) for n, name in enumerate(layout.names)}
        keywords = {name: symbols(nodes) for name, nodes in call.parameters.items()}
        returned = call.function(plan, **keywords)
        if isinstance(returned, Constrained):
            raise Untraceable("it returns Constrained, whose violation a proof would leave out")
        parts = returned if isinstance(returned, tuple | list) else [returned]
        return [nodes_of(paths, item) for part in parts for item in as_items(part).flat]

    return paths.merged(once)
