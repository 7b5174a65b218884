"""A graph's formulas as a SCIP model. PySCIPOpt is loaded on first use."""

import math
import operator
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.expressions.graph import Graph, Node

_LONG_PRODUCT = 5  # factors; SCIP's bounds on longer products are weak
_LARGEST_BOUND = 1e12  # a larger one does a solver's numerics more harm than good
_BOUND_PADDING = 1e-9  # relative; interval arithmetic here is not rounded outward
_DEEPEST = 30  # levels of one expression; PySCIPOpt walks it by recursion
# A variable whose size lies outside this is counted in other units, since tolerances are absolute.
_USUAL_SIZES = (0.1, 100.0)


@dataclass(frozen=True)
class Task:
    """Minimise `cost` until the gap is at most `absolute_gap`, or `relative_gap` of it."""

    graph: Graph
    cost: int
    at_most_zero: Sequence[int]
    zero: Sequence[int]
    absolute_gap: float
    relative_gap: float


class Style(NamedTuple):
    """One way to write a task. What SCIP proves at once in one, it may never prove in another."""

    expands_squares: bool  # this shows a quadratic's structure, but hides that a square is positive
    logs_of_products: bool
    feasibility: float  # a stricter tolerance gives a tighter bound, but more often breaks an LP
    names_every_formula: bool = False


class Writer:
    """Writes a task as a SCIP model.

    A shared formula gets a variable of its own: written out at each use, it has made SCIP call a
    feasible model infeasible. A branch admits both sides on its edge, so bounds stay true.
    """

    def __init__(self, task: Task, style: Style) -> None:
        import pyscipopt

        self.library, self.graph, self.style = pyscipopt, task.graph, style
        self.scip = pyscipopt.Model()
        self.scip.hideOutput()
        self.terms: dict[int, Any] = {}
        self.named: dict[int, tuple[Any, float]] = {}  # a node's variable, and the unit of that
        roots = [task.cost, *task.at_most_zero, *task.zero]
        nodes = self.graph.below(roots)
        uses = Counter(each for node in nodes for each in self.graph.nodes[node].arguments)
        depths: dict[int, int] = {}
        for place in nodes:
            node = self.graph.nodes[place]
            self.terms[place] = self._term(place, node)
            depths[place] = max((depths[each] for each in node.arguments), default=0)
            depths[place] += node.operation not in ("sum", "product")  # it keeps those flat
            is_shared = uses[place] > (
                0 if style.names_every_formula else 1
            ) and not self._is_linear(place)
            if is_shared or depths[place] > _DEEPEST:
                self._name(place)
            if place in self.named:
                depths[place] = 0
        for place in task.at_most_zero:
            self._require(self.terms[place], lambda term: term <= 0)
        for place in task.zero:
            self._require(self.terms[place], lambda term: term == 0)
        if self._is_linear(task.cost):
            self.scip.setObjective(self.terms[task.cost] + pyscipopt.Expr())
        else:
            least = self.graph.ranges[task.cost].low
            least -= _BOUND_PADDING * abs(least)
            cost = self.scip.addVar(lb=least if abs(least) < _LARGEST_BOUND else None)
            self.scip.addCons(self.terms[task.cost] <= cost)
            self.scip.setObjective(cost)

    def inputs_of(self, solution: Any) -> Array:
        values = [self.graph.ranges[place].low for place in self.graph.inputs]
        for number, place in enumerate(self.graph.inputs):
            if place in self.named:
                variable, unit = self.named[place]
                values[number] = unit * self.scip.getSolVal(solution, variable)
        return np.array(values)

    def _require(self, term: Any, relation: Any) -> None:
        is_number = isinstance(term, float)
        self.scip.addCons(relation(term + self.scip.addVar(ub=0.0) if is_number else term))

    def _is_linear(self, place: int) -> bool:
        return isinstance(self.terms[place], float | self.library.Expr)

    def _variable(self, place: int, whole: bool = False) -> Any:
        low, high = self.graph.ranges[place]
        size, unit = max(abs(low), abs(high)), 1.0
        if not whole and 0 < size < _USUAL_SIZES[0]:
            unit = 2.0 ** round(math.log2(size))
        if not whole and (least_size := max(low, -high)) > _USUAL_SIZES[1]:
            unit = 2.0 ** round(math.log2(least_size / _USUAL_SIZES[1]))
        if not whole and self.graph.nodes[place].operation != "input":
            low, high = low - _BOUND_PADDING * abs(low), high + _BOUND_PADDING * abs(high)
        low, high = low / unit, high / unit
        variable = self.scip.addVar(
            vtype="C" if not whole else "B" if (low, high) == (0, 1) else "I",
            lb=low if abs(low) < _LARGEST_BOUND else None,
            ub=high if abs(high) < _LARGEST_BOUND else None,
        )
        self.named[place] = variable, unit
        return unit * variable

    def _name(self, place: int) -> Any:
        """The node as a linear term, through a new variable if it is not one already."""
        if not self._is_linear(place):
            formula = self.terms[place]
            self.terms[place] = self._variable(place)
            variable, unit = self.named[place]
            self.scip.addCons(formula * (1 / unit) - variable == 0)
        return self.terms[place]

    def _general(self, place: int) -> Any:
        """PySCIPOpt multiplies polynomials out, unless they are general expressions."""
        return self.library.scip.buildGenExprObj(self.terms[place])

    def _when(self, switch: Any, state: bool, at_most_zero: Any) -> None:
        self.scip.addConsIndicator(at_most_zero <= 0, switch, activeone=state)

    def _term(self, place: int, node: Node) -> Any:
        match node.operation:
            case "input":
                return self._variable(place, self.graph.is_whole[place])
            case "sum":
                return self._sum(node)
            case "product" if self.style.logs_of_products and (powers := self._long_product(place)):
                logs = (power * self.library.log(self._general(base)) for base, power in powers)
                return self.library.exp(reduce(operator.add, logs))
            case "product":
                return self._general(node.arguments[0]) * self._general(node.arguments[1])
            case "power":
                return self._general(node.arguments[0]) ** node.number
            case "abs":
                return abs(self._general(node.arguments[0]))
            case "exp" | "log" | "sin" | "cos":
                return getattr(self.library, node.operation)(self._general(node.arguments[0]))
        return getattr(self, f"_{node.operation}")(place, *node.arguments)

    def _long_product(self, root: int) -> list[tuple[int, float]]:
        """The bases and exponents of a product of many positive factors, or else nothing."""
        powers, pending = defaultdict[int, float](float), [(root, 1.0)]
        while pending:
            place, power = pending.pop()
            node = self.graph.nodes[place]
            if self.graph.ranges[place].low <= 0:
                return []
            if node.operation == "product" and place not in self.named:
                pending += [(factor, power) for factor in node.arguments]
            elif node.operation == "power":
                pending.append((node.arguments[0], power * node.number))
            else:
                powers[place] += power
        return list(powers.items()) if len(powers) >= _LONG_PRODUCT else []

    def _sum(self, node: Node) -> Any:
        if not node.arguments:
            return node.number
        terms = list(zip(node.arguments, node.coefficients, strict=True))
        total = self.library.quicksum(c * self.terms[n] for n, c in terms if self._is_linear(n))
        total += node.number
        for place, coefficient in terms:
            if not self._is_linear(place):
                total = coefficient * self.terms[place] + total
        return total

    def _arctan(self, place: int, argument: int) -> Any:
        angle, library = self._variable(place), self.library
        self.scip.addCons(library.sin(angle) - self._general(argument) * library.cos(angle) == 0)
        return angle

    def _floor(self, place: int, argument: int) -> Any:
        whole = self._variable(place, whole=True)
        fraction = self._name(argument) - whole
        self.scip.addCons(fraction >= 0)
        self.scip.addCons(fraction <= 1)
        return whole

    def _step(self, place: int, argument: int) -> Any:
        self._variable(place, whole=True)
        switch, value = self.named[place][0], self._name(argument)
        self._when(switch, True, value)
        self._when(switch, False, float(self.graph.is_whole[argument]) - value)
        return switch

    def _select(self, place: int, condition: int, if_true: int, if_false: int) -> Any:
        switch, value = self.scip.addVar(vtype="B"), self._variable(place)
        self.scip.addCons(self._name(condition) - switch == 0)
        for state, option in ((True, if_true), (False, if_false)):
            difference = (value - self._name(option)) * (1 / self.named[place][1])
            self._when(switch, state, difference)
            self._when(switch, state, -difference)
        return value

    def _max(self, place: int, *arguments: int) -> Any:
        greatest = self._variable(place)
        switches = [self.scip.addVar(vtype="B") for _ in arguments]
        self.scip.addCons(self.library.quicksum(switches) == 1)
        for switch, argument in zip(switches, arguments, strict=True):
            surplus = (greatest - self._name(argument)) * (1 / self.named[place][1])
            self.scip.addCons(surplus >= 0)
            self._when(switch, True, surplus)
        return greatest
