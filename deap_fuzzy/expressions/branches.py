"""Following every way through a function's `if` statements."""

from collections.abc import Callable

from deap_fuzzy.expressions import arithmetic
from deap_fuzzy.expressions.arithmetic import Nodes
from deap_fuzzy.expressions.graph import Graph
from deap_fuzzy.expressions.stops import Untraceable

MOST_PATHS = 256  # calls of one function
_TOO_MANY = (
    f"its branches and loops on values make more than {MOST_PATHS} paths",
    "write np.where, np.maximum or np.minimum for `if`, and give loops a fixed length",
)


class Paths:
    """Calls a function once for each path, and merges what the calls return."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._planned: list[bool] = []
        self._taken: dict[int, bool] = {}  # by condition, in the order met
        self._known = 1  # paths that have been followed or must be

    def decide(self, condition: int) -> bool:
        """Which way the present call goes at a condition."""
        if (truth := self.graph.value_of(condition)) is not None:
            return bool(truth)
        if (opposite := self.graph.opposite(condition)) in self._taken:
            return not self._taken[opposite]
        if condition not in self._taken:
            depth = len(self._taken)
            if depth >= len(self._planned):
                self._known += 1
                if self._known > MOST_PATHS:
                    raise Untraceable(*_TOO_MANY)
            self._taken[condition] = self._planned[depth] if depth < len(self._planned) else True
        return self._taken[condition]

    def merged(self, call: Callable[[], list[Nodes]]) -> list[Nodes]:
        """What `call` returns, as formulas that hold on every path."""
        self._known = 1
        return self._from(call, [])

    def _from(self, call: Callable[[], list[Nodes]], planned: list[bool]) -> list[Nodes]:
        self._planned, self._taken = planned, {}
        results = call()
        new_conditions = list(self._taken)[len(planned) :]
        for depth, condition in reversed(list(enumerate(new_conditions))):
            others = self._from(call, [*planned, *[True] * depth, False])
            if len(others) != len(results):
                raise Untraceable("its branches return different numbers of values")
            results = [
                arithmetic.select(self.graph, (condition,), own, other)
                for own, other in zip(results, others, strict=True)
            ]
        return results
