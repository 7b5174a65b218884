"""The ends of a formula's range over the parameters, as formulas of the plan alone."""

from dataclasses import dataclass, field
from itertools import islice, product

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.expressions.evaluation import evaluate, slope_range
from deap_fuzzy.expressions.graph import Graph
from deap_fuzzy.numbers import Uncertain

_MOST_CORNERS = 64
_INNER_POINTS = 64
_ZOOMS = 24  # halvings of the step, which reach the last digits that a proof needs
_MOST_ROWS = 200_000  # evaluated at once


@dataclass
class Extreme:
    """The greatest or least value of a formula that is not known to be monotone.

    In the graph it is the input `node`. A solver is given one of two formulas in its place.
    """

    node: int
    formula: int
    box: dict[int, tuple[float, float]]  # by the parameter's input node
    greatest: bool
    scenarios: list[int] = field(default_factory=list)  # the formula at values met so far
    _chosen: int | None = None

    def at_scenarios(self, graph: Graph) -> int:
        """For a solver that would like a less extreme value: this one is never more extreme."""
        if not self.scenarios:
            for end in (0, 1):
                self.add_scenario(graph, np.array([ends[end] for ends in self.box.values()]))
        return (graph.maximum if self.greatest else graph.minimum)(self.scenarios)

    def at_solvers_choice(self, graph: Graph) -> int:
        """For a solver that would like the extreme value, and so can pick the parameters."""
        if self._chosen is None:
            copies = {node: graph.input(*ends) for node, ends in self.box.items()}
            self._chosen = graph.substituted([self.formula], copies)[0]
        return self._chosen

    def add_scenario(self, graph: Graph, values: Array) -> bool:
        """Whether these values of the parameters are new."""
        fixed = dict(zip(self.box, map(graph.constant, values.tolist()), strict=True))
        (scenario,) = graph.substituted([self.formula], fixed)
        is_new = scenario not in self.scenarios
        self.scenarios += [scenario] * is_new
        return is_new

    def search(self, graph: Graph, x: Array) -> tuple[Array, Array]:
        """For each plan, the extreme value and the parameters that give it, by dense search."""
        low, high = np.array(list(self.box.values())).T
        corners = list(islice(product(*self.box.values()), _MOST_CORNERS))
        shares = np.random.default_rng(0).permuted(
            np.tile(np.linspace(0, 1, _INNER_POINTS), (len(low), 1)), axis=1
        )
        starts = np.vstack([*corners, high, low + shares.T * (high - low)])
        values, best = self._best_of(graph, x, np.broadcast_to(starts, (len(x), *starts.shape)))
        moves = np.vstack([np.zeros(len(low)), np.diag(high - low), np.diag(low - high)])
        for zoom in range(_ZOOMS):
            near = np.clip(best[:, None] + moves * 0.5**zoom, low, high)
            values, best = self._best_of(graph, x, near)
        return values, best

    def _best_of(self, graph: Graph, x: Array, candidates: Array) -> tuple[Array, Array]:
        count = candidates.shape[1]
        places = [int(graph.nodes[node].number) for node in self.box]
        scores = np.empty((len(x), count))
        for plans in np.array_split(np.arange(len(x)), len(x) * count // _MOST_ROWS + 1):
            inputs = np.zeros((len(plans) * count, max(places) + 1))
            inputs[:, : x.shape[1]] = np.repeat(x[plans], count, axis=0)
            inputs[:, places] = candidates[plans].reshape(-1, len(places))
            scores[plans] = evaluate(graph, [self.formula], inputs).reshape(-1, count)
        winners = np.arange(len(x)), (scores if self.greatest else -scores).argmax(axis=1)
        return scores[winners], candidates[winners]


class Extremes:
    """Makes formulas of the plan alone, and evaluates them."""

    def __init__(self, graph: Graph, parameters: dict[int, Uncertain]) -> None:
        self.graph, self.parameters = graph, parameters
        self.by_node: dict[int, Extreme] = {}
        self._ends: dict[tuple[object, ...], int] = {}
        self._directions: dict[int, dict[int, int]] = {}

    def is_involved(self, formula: int) -> bool:
        return bool(self._directions_of(formula))

    def at_likely(self, formula: int) -> int:
        likely = {node: self.graph.constant(p.likely) for node, p in self.parameters.items()}
        return self.graph.substituted([formula], likely)[0] if likely else formula

    def end(self, formula: int, level: float, greatest: bool) -> int:
        """The formula's greatest or least value over the parameters' cuts at a level."""
        graph, fixed, box = self.graph, {}, {}
        for node, direction in self._directions_of(formula).items():
            cut = self.parameters[node].cut(level)
            if direction or cut.lo == cut.hi:
                fixed[node] = graph.constant(cut.hi if (direction > 0) == greatest else cut.lo)
            else:
                box[node] = (cut.lo, cut.hi)
        (formula,) = graph.substituted([formula], fixed)
        if not box:
            return formula
        key = (formula, greatest, *box.items())
        if key not in self._ends:
            self._ends[key] = node = graph.input(*graph.ranges[formula])
            self.by_node[node] = Extreme(node, formula, box, greatest)
        return self._ends[key]

    def _directions_of(self, formula: int) -> dict[int, int]:
        """For each parameter in a formula: 1 if it always raises it, -1 if it lowers it, or 0."""
        if formula not in self._directions:
            used = self.parameters.keys() & self.graph.below([formula]) if self.parameters else ()
            slopes = {node: slope_range(self.graph, formula, node) for node in sorted(used)}
            self._directions[formula] = {
                node: 1 if low >= 0 else -1 if high <= 0 else 0
                for node, (low, high) in slopes.items()
            }
        return self._directions[formula]

    def within(self, roots: list[int]) -> list[Extreme]:
        below = self.graph.below(roots) if self.by_node else []
        return [self.by_node[node] for node in below if node in self.by_node]

    def values(self, roots: list[int], x: Array) -> Array:
        """A column for each formula, and a row for each plan."""
        inputs = np.zeros((len(x), len(self.graph.inputs)))
        inputs[:, : x.shape[1]] = x
        for extreme in self.within(roots) if len(x) else []:
            place = int(self.graph.nodes[extreme.node].number)
            inputs[:, place] = extreme.search(self.graph, x)[0]
        return evaluate(self.graph, roots, inputs)

    def relaxed(self, formula: int) -> int:
        """A formula for a solver to push down, whose least value is never above this one's."""
        if not self.by_node:
            return formula
        graph, replacements = self.graph, {}
        for extreme in self.within([formula]):
            is_pushed_down = slope_range(graph, formula, extreme.node).low >= 0
            if is_pushed_down == extreme.greatest:
                replacements[extreme.node] = extreme.at_scenarios(graph)
            else:
                replacements[extreme.node] = extreme.at_solvers_choice(graph)
        return graph.substituted([formula], replacements)[0]

    def learn_from(self, roots: list[int], plan: Array) -> bool:
        """Add the scenarios that are extreme for a plan, and say whether any is new."""
        learned = False
        for extreme in self.within(roots):
            if extreme.scenarios:
                learned |= extreme.add_scenario(
                    self.graph, extreme.search(self.graph, plan[None])[1][0]
                )
        return learned
