"""The verdict on one feasible plan of a linear model."""

from dataclasses import dataclass, field

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.numbers.base import as_uncertain
from deap_fuzzy.verification.fronts.front import Front
from deap_fuzzy.verification.solving.dominance import compare, dominators
from deap_fuzzy.verification.solving.key_space import Found, KeySpace, Point


@dataclass(frozen=True)
class Verdict:
    """`status` is `optimal`, `dominated`, `infeasible`, `undecided` or `unchecked`.

    `gap` is given only when it is proven; `gap_bound` is a proven ceiling on it otherwise.
    `misreported` maps each objective whose stored value is wrong to that value.
    """

    status: str
    gap: float | None = None
    gap_bound: float | None = None
    better: Array | None = None
    violations: dict[str, float] = field(default_factory=dict)
    misreported: dict[str, float] = field(default_factory=dict)

    @property
    def most_gap(self) -> float | None:
        """The most that the gap can be, if that is known."""
        return self.gap_bound if self.gap is None else self.gap


def gap_weights(values: Array, ideal: Array) -> Array:
    """What a unit of improvement in each value adds to the gap."""
    scale = np.maximum(np.abs(values), np.where(np.isfinite(ideal), np.abs(ideal), 0.0))
    return np.asarray(1 / np.where(scale > 0, scale, 1.0))


def gap_ceiling(values: Array, floors: Array) -> float:
    """The most that the gap can be, if each ideal lies somewhere from its floor to the value.

    For one value that is the gap to the floor, unless the two differ in sign: an ideal that mirrors
    the value then gives more.
    """
    floors = np.where((values > 0) & (floors < -values), -values, floors)
    return float(np.maximum(values - floors, 0.0) @ gap_weights(values, floors))


class Judge:
    """Gives verdicts. `known` plans are feasible, and no verdict may contradict them."""

    def __init__(self, space: KeySpace, front: Front, known: Array, floors: Array) -> None:
        self.space, self.floors = space, floors  # proven floors under the first keys
        self.known = np.vstack([known, *(point.x for point in front.points)])
        self.known_keys = space.keys(self.known)
        self.has_floor = space.order.floor(as_uncertain(0.0)) is not None
        self.columns = (
            tuple(column[:1] for column in space.columns) if self.has_floor else space.columns
        )
        # A complete list of points answers every question without another solve.
        listed = front.complete and not front.segments and not self.has_floor
        self.front_keys = self.known_keys[len(known) :] if listed else None

    def _marks(self, plan: Point) -> Array:
        """What a rival must reach on each key."""
        space, marks = self.space, plan.keys.copy()
        if self.has_floor:
            for objective, key in zip(space.model.objectives, space.firsts, strict=True):
                cost = as_uncertain(-np.sign(objective.weight) * objective.at(plan.x[None]))
                marks[key] = np.ravel(space.order.floor(cost))[0] - space.constants[key]  # type: ignore[arg-type]
        return marks

    def verdict(self, x: Array) -> Verdict:
        space, firsts = self.space, self.space.firsts
        plan = Point(x, space.keys(x[None])[0])
        marks = self._marks(plan)
        weights = space.unit(*firsts) * gap_weights(
            marks + space.constants, space.ideal + space.constants
        )

        def gain(keys: Array) -> Array:
            return np.asarray(np.maximum(marks - keys, 0.0)[..., firsts] @ weights[firsts])

        beating = np.flatnonzero(dominators(space, self.known_keys, marks, self.columns))
        rivals = [
            Point(self.known[i], self.known_keys[i])
            for i in beating[np.argsort(-gain(self.known_keys[beating]), kind="stable")[:1]]
        ]
        proven = self._covered(marks)
        if not proven:
            found, proven = self._search(plan, marks, weights)
            # The solver cannot have proven its best if a known plan does better.
            slack = float(weights @ space.margin(marks)) + 1e-9
            best = max((gain(point.keys) for point in found), default=-1.0)
            proven = proven and all(gain(rival.keys) <= best + slack for rival in rivals)
            rivals = found + rivals
        better = max(rivals, key=lambda rival: float(gain(rival.keys)), default=None)
        if proven and better is None:
            return Verdict("optimal", 0.0)
        status, plan_x = ("undecided", None) if better is None else ("dominated", better.x)
        if proven and better is not None and np.isfinite(space.ideal[firsts]).all():
            return Verdict(status, float(gain(better.keys)), better=plan_x)
        values, floors = (marks + space.constants)[firsts], (self.floors + space.constants)[firsts]
        ceiling = gap_ceiling(values, floors) if np.isfinite(floors).all() else None
        return Verdict(status, None, ceiling, plan_x)

    def _covered(self, marks: Array) -> bool:
        """Whether the complete front holds the plan's point or one that dominates it."""
        if self.front_keys is None:
            return False
        return bool(
            (compare(self.space, self.front_keys, marks, self.columns) <= 0).all(axis=1).any()
        )

    def _search(self, plan: Point, marks: Array, weights: Array) -> tuple[list[Point], bool]:
        """Dominating plans, among them one of the largest gain, and whether that is proven."""
        space = self.space
        near = None if self.has_floor else plan
        limits = space.limits(space.at_most(marks), space.firsts)
        found, proven = self._branches(
            space.minimise(weights, limits, near=near), limits, marks, weights, near
        )
        if found or not proven or self.has_floor:
            return found, proven
        # No first key can improve, so only a tie-break can still decide.
        for level in space.levels()[1:]:
            limits = space.limits(space.at_most(marks), level, limits)
            tied = space.minimise(space.unit(*level) / space.size(marks), limits, near=plan)
            if tied.point is not None and self._dominates(tied.point, marks):
                return [tied.point], True
            if tied.proven is None:
                return [], False
        return [], True

    def _dominates(self, rival: Point, marks: Array) -> bool:
        return bool(dominators(self.space, rival.keys[None], marks, self.columns)[0])

    def _branches(
        self, best: Found, limits: Array, marks: Array, weights: Array, near: Point | None
    ) -> tuple[list[Point], bool]:
        """A rival that ties on a first key and loses the tie-break does not dominate.

        Then either some earlier key of that column is strictly better, or none is worse.
        """
        space, rival = self.space, best.point
        if rival is None or best.status != "optimal":
            usable = rival is not None and self._dominates(rival, marks)
            return [rival] if usable and rival else [], best.status == "infeasible"
        firsts_only = tuple(column[:1] for column in self.columns)
        if not (compare(space, rival.keys[None], marks, firsts_only) < 0).any():
            return [], True
        lost = np.flatnonzero(compare(space, rival.keys[None], marks, self.columns)[0] > 0)
        if len(lost) == 0:
            return [rival], True
        column, same = self.columns[lost[0]], space.at_most(marks)
        options = [(space.limits(same, column, limits), near)] + [
            (
                space.limits(space.below(marks), [key], space.limits(same, column[:level], limits)),
                None,
            )
            for level, key in enumerate(column[:-1])
        ]
        found, proven = list[Point](), True
        for narrower, inside in options:
            if np.array_equal(narrower, limits):  # the solver's plan slipped through a tolerance
                return found, False
            answer = space.minimise(weights, narrower, near=inside)
            more, sure = self._branches(answer, narrower, marks, weights, inside)
            found, proven = found + more, proven and sure
        return found, proven
