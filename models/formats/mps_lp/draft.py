"""A crisp model while it is being read: what the MPS and LP readers share."""

import math
from array import array
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.errors import InputError, listing
from deap_fuzzy.modelling.base import Variables
from deap_fuzzy.modelling.linear import LinearModel, Objective
from deap_fuzzy.modelling.problem import LARGEST_NUMBER, NO_BOUND
from deap_fuzzy.modelling.rows import Constraints, Rows
from deap_fuzzy.models.parsing import limits
from deap_fuzzy.models.parsing.source import Source

_WRITTEN_INFINITY = 1e30  # how CPLEX, COIN and lp_solve write an absent side; SCIP has NO_BOUND


def text_of(source: Source) -> str:
    text = source.read_text()
    limits.require_within("lines", text.count("\n"), limits.SOLVER_FILE_LINES)
    return text


def require_in_range(what: str, value: float) -> float:
    if not abs(value) <= LARGEST_NUMBER:
        raise InputError(f"{what}, {value:g}, is not a number within ±{LARGEST_NUMBER:g}")
    return value


def unsupported(what: str) -> InputError:
    return InputError(f"{what} are not supported; write them with binary variables and linear rows")


def not_linear() -> InputError:
    return InputError("the model has quadratic or other nonlinear terms; use a FunctionModel")


@dataclass
class DraftObjective:
    name: str
    costs: dict[int, float] = field(default_factory=dict)
    constant: float = 0.0
    weight: float | None = None  # only in Gurobi's and CPLEX's multi-objective files


class Draft:
    """Variables and rows are numbered as they first appear. A bound is held only if stated."""

    def __init__(self) -> None:
        self.columns: dict[str, int] = {}
        self.lower: dict[int, float] = {}
        self.upper: dict[int, float] = {}
        self.integer: set[int] = set()
        self.rows: dict[str, int] = {}
        self.sides: list[tuple[float, float]] = []
        self.objectives: list[DraftObjective] = []
        self._entries = array("i"), array("i"), array("d")
        self._assumptions: dict[str, list[str]] = {}

    def assume(self, message: str, name: str = "") -> None:
        """Note a guess. All the names with one message share one warning, in place of its `{}`."""
        self._assumptions.setdefault(message, []).append(name)

    def column(self, name: str) -> int:
        """The number of a variable, which is added if it is new."""
        if name not in self.columns:
            limits.require_within("variables", len(self.columns) + 1, limits.VARIABLES)
            self.columns[name] = len(self.columns)
        return self.columns[name]

    def add_row(self, name: str, lower: float, upper: float) -> int:
        if name in self.rows:
            raise InputError(f"the constraint name {name!r} is used twice")
        limits.require_within("constraints", len(self.rows) + 1, limits.CONSTRAINTS)
        self.rows[name] = len(self.rows)
        self.sides.append((lower, upper))
        return self.rows[name]

    def add_entry(self, row: int, column: int, value: float) -> None:
        rows, columns, values = self._entries
        if value:
            rows.append(row)
            columns.append(column)
            values.append(value)
        if len(values) > limits.NON_ZEROS:
            limits.require_model_size(0, 0, len(values))

    def side(self, row: str, relation: str, value: float) -> float:
        """A right side within the limit, or infinite where the row has no such side."""
        lifts_limit = relation == ("<=" if value > 0 else ">=")
        if lifts_limit and math.isinf(value):
            return value
        if lifts_limit and (abs(value) == NO_BOUND or abs(value) >= _WRITTEN_INFINITY):
            self.assume(
                f"the right side of {{}} was taken as no limit; a limit lies within "
                f"±{LARGEST_NUMBER:g}",
                row,
            )
            return math.copysign(math.inf, value)
        return require_in_range(f"the right side of {row!r}", value)

    def set_bound(self, name: str, relation: str, value: float) -> None:
        """Bound a variable: `name <= value`, `name >= value` or `name = value`."""
        column = self.column(name)
        if abs(value) >= NO_BOUND:
            value = math.copysign(math.inf, value)
        changed = {">=": [self.lower], "<=": [self.upper], "=": [self.lower, self.upper]}
        for bounds in changed[relation]:
            earlier = bounds.get(column, value)
            if earlier != value and math.isfinite(earlier):
                self.assume("a bound of {} is given twice, so the later holds; remove one", name)
            bounds[column] = value

    def build(self, source: Source, sense: str) -> LinearModel:
        """The model, with a warning for each kind of guess that went into it."""
        count = len(self.columns)
        integer = np.zeros(count, dtype=bool)
        integer[list(self.integer)] = True
        lower, upper = _dense(self.lower, count, 0.0), _dense(self.upper, count, math.inf)
        variables = Variables(tuple(self.columns), lower, upper, integer)

        rows, columns, values = map(np.array, self._entries)
        matrix = sparse.csc_array((values, (rows, columns)), (len(self.rows), count))
        sides = np.array(self.sides, dtype=float).reshape(-1, 2).T
        constraints = Constraints.of(Rows(tuple(self.rows), matrix, sides[0], sides[1]))

        objectives = tuple(_objective(each, sense, count) for each in self.objectives)
        model = LinearModel(variables, objectives, constraints, source.name)
        for message, names in self._assumptions.items():
            source.warn(message.replace("{}", listing(dict.fromkeys(names))))
        if len(objectives) > 1 and any(each.weight is not None for each in self.objectives):
            taken = (f"{each.name} ({'max' if each.weight > 0 else 'min'})" for each in objectives)
            source.warn(
                f"{listing(taken)} were taken as separate objectives, so the answer is their whole "
                "front. Priorities and tolerances are not used, and of a weight only its sign. "
                "For one blend of them, write it as one objective"
            )
        return model


def _dense(stated: dict[int, float], count: int, default: float) -> Array:
    values = np.full(count, default)
    values[list(stated)] = list(stated.values())
    values += 0.0  # no negative zeros
    return values


def _objective(draft: DraftObjective, sense: str, count: int) -> Objective:
    direction = 1.0 if sense == "max" else -1.0
    if draft.weight is not None and draft.weight < 0:
        direction = -direction
    return Objective(draft.name, direction, _dense(draft.costs, count, 0.0), draft.constant)
