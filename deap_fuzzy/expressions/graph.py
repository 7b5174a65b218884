"""A formula as a graph of a few operations, with the range of each node."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from deap_fuzzy.expressions import ranges
from deap_fuzzy.expressions.ranges import Range

# `step` is 1 where its argument is at most 0. `select` takes a step, then a value for 1 and for 0.
Operation = Literal[
    "input", "sum", "product", "power", "max", "step", "select",
    "exp", "log", "sin", "cos", "arctan", "abs", "floor",
]  # fmt: skip
Term = tuple[int, float]  # a node and its coefficient

_LONGEST_FLAT_SUM = 8  # longer sums stay whole, or adding n terms one by one would cost n²


class Node(NamedTuple):
    """`number` is a sum's constant, a power's exponent, or an input's place."""

    operation: Operation
    arguments: tuple[int, ...] = ()
    coefficients: tuple[float, ...] = ()
    number: float = 0.0


class Graph:
    """Nodes, each named by its place, which follows those of its arguments. Equal ones are one."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.ranges: list[Range] = []
        self.is_whole: list[bool] = []
        self.inputs: list[int] = []
        self._is_risky: list[bool] = []  # it, or a node below it, may be undefined
        self._places: dict[Node, int] = {}

    def input(self, low: float, high: float, is_whole: bool = False) -> int:
        """A new variable or parameter."""
        node = Node("input", number=len(self.inputs))
        self.inputs.append(self._stored(node, Range(float(low), float(high)), is_whole))
        return self.inputs[-1]

    def constant(self, value: float) -> int:
        return self.sum((), value)

    def value_of(self, node: int) -> float | None:
        """The node's value, if it is a constant."""
        own = self.nodes[node]
        return own.number if own.operation == "sum" and not own.arguments else None

    def sum(self, terms: Iterable[Term], constant: float = 0.0) -> int:
        merged: dict[int, float] = {}
        for node, factor in terms:
            own = self.nodes[node]
            if own.operation == "sum" and len(own.arguments) <= _LONGEST_FLAT_SUM:
                constant += factor * own.number
                for inner, coefficient in zip(own.arguments, own.coefficients, strict=True):
                    merged[inner] = merged.get(inner, 0.0) + factor * coefficient
            else:
                merged[node] = merged.get(node, 0.0) + factor
        arguments = tuple(sorted(node for node, factor in merged.items() if factor != 0))
        coefficients = tuple(float(merged[node]) for node in arguments)
        if coefficients == (1.0,) and constant == 0:
            return arguments[0]
        return self._added(Node("sum", arguments, coefficients, float(constant)))

    def flattened(self, root: int) -> int:
        """A sum in which no term is itself a sum, so that all that can cancel has."""
        factors, terms, constant = {root: 1.0}, [], 0.0
        for place in reversed(self.below([root])):
            node, factor = self.nodes[place], factors.pop(place, 0.0)
            if factor == 0:
                continue
            if node.operation != "sum":
                terms.append((place, factor))
                continue
            constant += factor * node.number
            for argument, coefficient in zip(node.arguments, node.coefficients, strict=True):
                factors[argument] = factors.get(argument, 0.0) + factor * coefficient
        return self.sum(terms, constant)

    def negative(self, node: int) -> int:
        return self.sum([(node, -1.0)])

    def difference(self, left: int, right: int) -> int:
        return self.sum([(left, 1.0), (right, -1.0)])

    def product(self, left: int, right: int) -> int:
        for one, other in ((left, right), (right, left)):
            if (factor := self.value_of(one)) is not None:
                return self.sum([(other, factor)])
        (left, left_factor), (right, right_factor) = self._unscaled(left), self._unscaled(right)
        if left == right:
            node = self.power(left, 2.0)
        else:
            node = self._added(Node("product", (min(left, right), max(left, right))))
        return self.sum([(node, left_factor * right_factor)])

    def power(self, base: int, exponent: float) -> int:
        if exponent in (0, 1):
            return base if exponent else self.constant(1.0)
        inner, factor = self._unscaled(base)
        if factor < 0 and not float(exponent).is_integer():
            inner, factor = base, 1.0
        node = self._added(Node("power", (inner,), number=float(exponent)))
        return self.sum([(node, factor**exponent)])

    def maximum(self, nodes: Iterable[int]) -> int:
        flat: set[int] = set()
        for node in nodes:
            own = self.nodes[node]
            flat.update(own.arguments if own.operation == "max" else [node])
        leader = max(flat, key=lambda node: self.ranges[node].low)
        rivals = {node for node in flat if self.ranges[node].high > self.ranges[leader].low}
        kept = tuple(sorted(rivals | {leader}))
        return kept[0] if len(kept) == 1 else self._added(Node("max", kept))

    def minimum(self, nodes: Iterable[int]) -> int:
        return self.negative(self.maximum(map(self.negative, nodes)))

    def apply(self, operation: Operation, node: int) -> int:
        """An operation of one argument."""
        low, high = self.ranges[node]
        if operation == "abs" and (low >= 0 or high <= 0):
            return node if low >= 0 else self.negative(node)
        if operation == "floor" and self.is_whole[node]:
            return node
        return self._added(Node(operation, (node,)))

    def opposite(self, condition: int) -> int:
        return self.sum([(condition, -1.0)], 1.0)

    def select(self, condition: int, if_true: int, if_false: int) -> int:
        """One of two values. The other may be undefined, as `sqrt(x)` is where `x < 0`."""
        if (truth := self.value_of(condition)) is not None:
            return if_true if truth else if_false
        if if_true == if_false:
            return if_true
        if_true = self._guarded(if_true, condition)
        if_false = self._guarded(if_false, self.opposite(condition))
        return self._added(Node("select", (condition, if_true, if_false)))

    def may_be_undefined(self, node: int) -> bool:
        """Whether a power or a logarithm can get an argument outside its domain, or a pole."""
        own = self.nodes[node]
        if own.operation not in ("power", "log"):
            return False
        low, high = self.ranges[own.arguments[0]]
        if own.operation == "log":
            return low <= 0
        return (low < 0 and not own.number.is_integer()) or (own.number < 0 and low <= 0 <= high)

    def below(self, roots: Iterable[int]) -> list[int]:
        """These nodes and all that they depend on, arguments first."""
        found = set(roots)
        pending = list(found)
        while pending:
            fresh = set(self.nodes[pending.pop()].arguments) - found
            found |= fresh
            pending += fresh
        return sorted(found)

    def substituted(self, roots: Sequence[int], replacements: Mapping[int, int]) -> list[int]:
        """The same formulas with some nodes replaced."""
        return self._rewritten(roots, lambda node, arguments: replacements.get(node))

    def _guarded(self, root: int, condition: int) -> int:
        """The formula, kept defined where the condition fails. A solver would rule those out."""

        def with_safe_argument(node: int, arguments: list[int]) -> int | None:
            if not self.may_be_undefined(node):
                return None
            is_negative_divisor = (
                self.nodes[node].number < 0 and self.ranges[arguments[0]].high <= 0
            )
            harmless = self.constant(-1.0 if is_negative_divisor else 1.0)
            safe = self._added(Node("select", (condition, arguments[0], harmless)))
            return self._rebuilt(self.nodes[node], [safe])

        return self._rewritten([root], with_safe_argument)[0] if self._is_risky[root] else root

    def _rewritten(
        self, roots: Sequence[int], rule: Callable[[int, list[int]], int | None]
    ) -> list[int]:
        new: dict[int, int] = {}
        for node in self.below(roots):
            own = self.nodes[node]
            arguments = [new[argument] for argument in own.arguments]
            replaced = rule(node, arguments)
            if replaced is None:
                unchanged = tuple(arguments) == own.arguments
                replaced = node if unchanged else self._rebuilt(own, arguments)
            new[node] = replaced
        return [new[root] for root in roots]

    def _rebuilt(self, node: Node, arguments: list[int]) -> int:
        match node.operation:
            case "sum":
                return self.sum(zip(arguments, node.coefficients, strict=True), node.number)
            case "product":
                return self.product(*arguments)
            case "power":
                return self.power(arguments[0], node.number)
            case "max":
                return self.maximum(arguments)
            case "select":
                truth = self.value_of(arguments[0])
                if truth is not None:
                    return arguments[1 if truth else 2]
                return self._added(Node("select", tuple(arguments)))
        return self.apply(node.operation, arguments[0])

    def _unscaled(self, node: int) -> Term:
        """A node without its constant factor, so that `2 * x * y` and `3 * x * y` share `x * y`."""
        own = self.nodes[node]
        if own.operation == "sum" and len(own.arguments) == 1 and own.number == 0:
            return own.arguments[0], own.coefficients[0]
        return node, 1.0

    def _added(self, node: Node) -> int:
        if node in self._places:
            return self._places[node]
        inner = [self.ranges[argument] for argument in node.arguments]
        own = ranges.of_operation(node.operation, inner, node.coefficients, node.number)
        has_one_value = own.low == own.high and math.isfinite(own.low)
        is_defined = node.operation not in ("power", "log") or inner[0].low == inner[0].high
        if node.arguments and has_one_value and is_defined:
            return self.constant(own.low)
        return self._stored(node, own, self._gives_whole_numbers(node))

    def _stored(self, node: Node, own: Range, is_whole: bool) -> int:
        self._places[node] = len(self.nodes)
        self.nodes.append(node)
        self.ranges.append(own)
        self.is_whole.append(is_whole)
        inherits_risk = any(self._is_risky[argument] for argument in node.arguments)
        self._is_risky.append(inherits_risk or self.may_be_undefined(self._places[node]))
        return self._places[node]

    def _gives_whole_numbers(self, node: Node) -> bool:
        if node.operation in ("step", "floor"):
            return True
        keeps_whole = node.operation in ("sum", "product", "max", "select", "abs")
        if not (keeps_whole or (node.operation == "power" and node.number > 0)):
            return False
        has_whole_numbers = all(each.is_integer() for each in (*node.coefficients, node.number))
        return has_whole_numbers and all(self.is_whole[each] for each in node.arguments)
