"""What the solver can establish about a model, before any plan is looked at."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.errors import InputError
from deap_fuzzy.modelling.base import Model, Tolerances
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.numbers.base import as_uncertain
from deap_fuzzy.orders import Order
from deap_fuzzy.verification.fronts.front import Front, find_front
from deap_fuzzy.verification.solving.key_space import KeySpace, Point
from deap_fuzzy.verification.solving.linear_keys import NotLinear
from deap_fuzzy.verification.solving.optima import Optima, find_optima
from deap_fuzzy.verification.solving.solver import Solver

_EMPTY = np.zeros((0, 0))


@dataclass(frozen=True)
class Exact:
    """The `exact` part of result.json. The arrays hold first keys, which are costs to minimise."""

    status: str
    ideal: dict[str, float | None]
    complete: bool = False
    x: Array = field(default_factory=_EMPTY.copy)  # a plan for each proven point of the front
    points: Array = field(default_factory=_EMPTY.copy)
    segments: bool = False
    outline: Array | None = None
    floors: Array | None = None  # no plan is below these
    conflict: tuple[str, ...] = ()
    unbounded: tuple[str, str] | None = None
    note: str = ""
    sample: Array | None = None  # the evenly spread `points`, if the others crowd one end


@dataclass
class Truth:
    """A model's optima and as much of its front as has been asked for."""

    model: Model
    order: Order
    solver: Solver
    tolerances: Tolerances
    space: KeySpace | None = None
    optima: Optima = field(default_factory=lambda: Optima("none"))
    front: Front = field(default_factory=lambda: Front([]))
    relaxed: bool = False
    note: str = ""

    @classmethod
    def of(
        cls,
        model: Model,
        order: Order,
        solver: Solver,
        tolerances: Tolerances,
        relaxation: LinearModel | None = None,
    ) -> "Truth":
        truth = cls(model, order, solver, tolerances)
        linear = model if isinstance(model, LinearModel) else relaxation or model.relaxation
        if linear is None:
            truth.note = "The model is not linear and has no linear relaxation."
            return truth
        if not np.array_equal(np.sign(linear.weights), np.sign(model.weights)):
            raise InputError(
                "a relaxation needs the model's objectives, in the same order and directions"
            )
        try:
            truth.space = KeySpace(linear, order, solver, tolerances)
        except NotLinear as reason:
            truth.note = f"The solver cannot be used: {reason}."
            return truth
        truth.relaxed, truth.optima = linear is not model, find_optima(truth.space)
        if truth.relaxed and truth.optima.status == "unbounded":
            truth.disown("The relaxation is unbounded, so it gives no bound.")
        return truth

    def disown(self, reason: str) -> None:
        """Drop all that the solver said."""
        self.space, self.optima, self.note = None, Optima("none"), reason
        self.front = Front([])

    @property
    def hopeless(self) -> bool:
        return self.optima.status in ("infeasible", "unbounded")

    def find_front(
        self,
        seconds: float = math.inf,
        solves: float = math.inf,
        progress: Callable[[int], None] | None = None,
    ) -> None:
        if self.space is None or self.relaxed or self.optima.status != "optimal":
            return
        with self.solver.limited(seconds, solves):
            self.front = find_front(self.space, self.optima.points, progress)
        if self.order.floor(as_uncertain(0.0)) is not None:
            note = f"Under the order {self.order}, many more plans than these are not dominated."
            self.front = replace(self.front, complete=False, note=note)

    def floors(self) -> Array:
        """A proven floor under each key, without the constants."""
        assert self.space is not None
        floors = self.space.ideal.copy()
        for key, found in zip(self.space.firsts, self.optima.found, strict=False):
            floors[key] = max(floors[key], found.bound)
        return floors

    def summary(self) -> Exact:
        names, space, optima, front = (
            self.model.objective_names,
            self.space,
            self.optima,
            self.front,
        )
        if space is None or self.hopeless:
            return Exact(
                optima.status,
                dict.fromkeys(names),
                conflict=optima.conflict,
                unbounded=optima.unbounded,
                note=self.note,
            )
        firsts, constants = space.firsts, space.constants[space.firsts]
        ideal = self.model.natural(space.ideal[firsts] + constants).tolist()

        def first_keys(points: list[Point]) -> Array:
            keys = np.array([point.keys[firsts] for point in points]).reshape(-1, len(firsts))
            return np.asarray(keys + constants)

        return Exact(
            "bound" if self.relaxed and optima.status == "optimal" else optima.status,
            {
                name: value if math.isfinite(value) else None
                for name, value in zip(names, ideal, strict=True)
            },
            front.complete,
            np.array([point.x for point in front.points]).reshape(-1, len(self.model.variables)),
            first_keys(front.points),
            front.segments,
            None if front.outline is None else front.outline + constants,
            self.floors()[firsts] + constants,
            note=front.note,
            sample=None if front.sample is None else first_keys(front.sample),
        )
