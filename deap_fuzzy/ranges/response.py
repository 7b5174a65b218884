"""How a function's outputs respond to its parameters, for several plans at once."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from deap_fuzzy.aliases import Array, Values
from deap_fuzzy.errors import InputError
from deap_fuzzy.numbers.base import Uncertain, as_uncertain, from_points, points_of
from deap_fuzzy.numbers.kinds import Interval, Trapezoidal
from deap_fuzzy.numbers.points import CURVED_RANGE_POINTS, LEVELS, between, widen
from deap_fuzzy.ranges.boxes import QUICK, Boxes, Effort, Found, best_of
from deap_fuzzy.ranges.budget import least_within_budget
from deap_fuzzy.ranges.extremes import axis_marks, least
from deap_fuzzy.ranges.parameters import Parameters

# Takes a plan's index and a point in each row, and returns an array-valued number for each output.
Call: TypeAlias = Callable[[Array, Array], Sequence[Values]]

LOW, HIGH = 1.0, -1.0  # the sign that makes each end a minimum
# The levels that get a search of their own. At the last, a triangle is a point and tells nothing.
_ANCHORS = (0, len(LEVELS) // 2, len(LEVELS) - 2, len(LEVELS) - 1)
_MOST_COORDINATES = 2_000_000  # held at once, which bounds the memory


class Needs(NamedTuple):
    """What is wanted of one output: which ends, and whether at every level or only the widest."""

    sides: tuple[float, ...] = (LOW, HIGH)
    every_level: bool = True


class Response:
    """A function of some plans and parameters. Making one calls it at the likely values."""

    def __init__(
        self,
        call: Call,
        parameters: Parameters,
        plans: int,
        effort: Effort,
        budget: float | None = None,
    ) -> None:
        self._call, self._own, self._plans = call, parameters, plans
        self._effort, self._budget = effort, budget
        self._returned = list(call(np.arange(plans), np.tile(parameters.likely, (plans, 1))))
        self.likely: Array = np.array([_likely(value) for value in self._returned])
        self.parameters = parameters
        sizes = {len(points_of(value)) for value in self._returned}
        if len(parameters) and sizes - {1}:
            # Where an uncertain result falls within its own range is one more parameter.
            place = Interval(-2, 2) if sizes <= {1, 2} else Trapezoidal(-2, -1, 1, 2)
            self.parameters = Parameters(parameters.numbers | {"": place})

    def cut_end(self, level: float, side: float, cautious: bool = False) -> Array:
        """One end of each output's cut, with a column for each plan.

        If `cautious`, an end that lies inside the box is moved out by the error of its search.
        """
        if not len(self.parameters):
            cuts = [as_uncertain(value).cut(level) for value in self._as_returned()]
            return np.array([cut.lo if side == LOW else cut.hi for cut in cuts])
        outputs = np.arange(len(self.likely))
        ends = np.empty(self.likely.shape)
        for plans in self._batches(len(outputs)):
            boxes = self._boxes(plans, outputs, np.full(len(outputs), side))
            found = self._least(self._at_level(boxes, level), self._effort)
            values = found.value - found.error if cautious else found.value
            ends[:, plans] = values.reshape(len(plans), -1).T
        return np.asarray(side * np.minimum(ends, side * self.likely))

    def ranges(self, needs: Sequence[Needs] | None = None) -> list[Values]:
        """Each output's range. An end that is not needed is left at the likely value."""
        if not len(self.parameters):
            return self._as_returned()
        needs = [Needs()] * len(self.likely) if needs is None else needs
        wanted = [(output, side) for output, own in enumerate(needs) for side in own.sides]
        if not wanted:
            return list(self.likely)
        outputs, sides = map(np.array, zip(*wanted, strict=True))
        are_intervals = self.parameters.are_intervals
        curved = not are_intervals and any(own.every_level for own in needs)
        # By side, level, output and plan; the high side is negated, as its searches are.
        ends = np.stack([self.likely, -self.likely])[:, None].repeat(
            len(LEVELS) if curved else 2, 1
        )
        for plans in self._batches(len(wanted)):
            boxes = self._boxes(plans, outputs, sides)
            found = self._at_every_level(boxes) if curved else [self._least(boxes, self._effort)]
            for level, own in enumerate(found * 2 if are_intervals else found):
                ends[(boxes.sign == HIGH).astype(int), level, boxes.output, boxes.plan] = own.value
        # What a narrower cut reaches, every wider one does too.
        ends[:, -1] = np.minimum(ends[:, -1], [self.likely, -self.likely])
        lower, upper = np.minimum.accumulate(ends[:, ::-1], axis=1)
        points = np.concatenate([lower[::-1], self.likely[None], -upper]) + 0.0
        return [from_points(each) for each in points.swapaxes(0, 1)]

    def swings(self) -> list[dict[str, tuple[float, float]]]:
        """For each output of the first plan, its value with each parameter alone at either end."""
        own = self._own
        if not len(own):
            return [{} for _ in self.likely]
        alone = np.eye(len(own), dtype=bool)
        points = np.vstack([np.where(alone, end, own.likely) for end in own.cut(0.0)])
        returned = self._call(np.zeros(len(points), dtype=np.intp), points)
        ends = [_likely(value).reshape(2, -1).tolist() for value in returned]
        return [dict(zip(own.names, zip(*pair, strict=True), strict=True)) for pair in ends]

    def _as_returned(self) -> list[Values]:
        """Under a budget, a result that is uncertain of itself counts as one number."""
        if self._budget is None or self._budget >= 1:
            return self._returned
        return [
            from_points(between(likely, points_of(value), self._budget))
            for value, likely in zip(self._returned, self.likely, strict=True)
        ]

    def _evaluate(self, plans: Array, points: Array) -> Array:
        returned = self._call(plans, points[:, : len(self._own)])
        if len(returned) != len(self.likely):
            raise InputError(
                f"a function returned {len(self.likely)} values at the likely parameters, but "
                f"{len(returned)} at {self._own.describe(points[0, : len(self._own)])}"
            )
        if self.parameters is self._own:
            return np.column_stack([_likely(value) for value in returned])
        return np.column_stack([_within(value, points[:, -1]) for value in returned])

    def _batches(self, per_plan: int) -> list[Array]:
        size, effort = len(self.parameters), self._effort
        places = size * len(axis_marks(size, effort)) + effort.samples
        plans = max(1, _MOST_COORDINATES // (per_plan * places * size))
        return np.split(np.arange(self._plans), range(plans, self._plans, plans))

    def _boxes(self, plans: Array, outputs: Array, sides: Array) -> Boxes:
        count = len(plans) * len(outputs)
        lower, upper = (np.tile(end, (count, 1)) for end in self.parameters.cut(0.0))
        return Boxes(
            self._evaluate,
            self.parameters.likely,
            plans.repeat(len(outputs)),
            np.tile(outputs, len(plans)),
            np.tile(sides, len(plans)),
            lower,
            upper,
        )

    def _at_level(self, boxes: Boxes, level: float) -> Boxes:
        lower, upper = (np.tile(end, (len(boxes), 1)) for end in self.parameters.cut(level))
        return replace(boxes, lower=lower, upper=upper)

    @property
    def _binding_budget(self) -> float | None:
        budget = self._budget
        return budget if budget is not None and budget < len(self.parameters) else None

    def _least(self, boxes: Boxes, effort: Effort, hints: Array | None = None) -> Found:
        if self._budget == 0 or np.array_equal(boxes.lower, boxes.upper):
            value = boxes.sign * self.likely[boxes.output, boxes.plan]
            point = np.tile(boxes.likely, (len(boxes), 1))
            return Found(value, point, np.zeros(len(boxes)), np.ones(len(boxes), dtype=bool))
        if self._binding_budget is not None:
            return least_within_budget(boxes, effort, self._binding_budget)
        return least(boxes, effort, hints)

    def _at_every_level(self, widest: Boxes) -> list[Found]:
        boxes = [self._at_level(widest, level) for level in LEVELS.tolist()]
        found = [self._least(widest, self._effort)]
        for anchor in _ANCHORS[1:]:
            wider = len(found) - 1
            narrower = self._least(boxes[anchor], self._effort, found[wider].point[:, None])
            corner = boxes[wider].place_of(found[wider].point)
            same_corner = (corner == boxes[anchor].place_of(narrower.point)).all(axis=1)
            stays = same_corner & found[wider].is_monotone & narrower.is_monotone
            for level in range(wider + 1, anchor):
                found.append(self._between(boxes[level], corner, stays, found[-1], narrower))
            found.append(narrower)
        return found

    def _between(
        self, boxes: Boxes, corner: Array, stays: Array, wider: Found, narrower: Found
    ) -> Found:
        """A level between two that are known. Most need one call or none."""
        found = wider.take(np.arange(len(boxes)))
        outside = ((wider.point < boxes.lower) | (wider.point > boxes.upper)).any(axis=1)
        has_fraction = self._binding_budget is not None and self._binding_budget % 1 > 0
        if has_fraction:
            # The part of its way that one parameter may go shrinks with the cut.
            outside = np.ones(len(boxes), dtype=bool)
        found.value[outside] = np.inf
        if len(which := np.flatnonzero(outside & stays)):
            own = boxes.take(which)
            points = own.points(corner[which, None])
            found.value[which], found.point[which] = own.at_points(points)[:, 0], points[:, 0]
        if len(which := np.flatnonzero(outside & ~stays)):
            hints = np.stack([wider.point[which], narrower.point[which]], axis=1)
            own = boxes.take(which)
            if self._effort.searches_every_level or has_fraction:
                found.improve(which, self._least(own, QUICK, hints))
            else:
                points = np.clip(hints, own.lower[:, None], own.upper[:, None])
                found.point[which], found.value[which] = best_of(points, own.at_points(points))
        return found


def _likely(value: Values) -> Array:
    return np.asarray(value.likely if isinstance(value, Uncertain) else value)


def _within(value: Values, place: Array) -> Array:
    """A number's low end at -2, its core from -1 to 1, and its high end at 2."""
    points = widen(points_of(value), CURVED_RANGE_POINTS)
    last, middle = len(points) - 1, len(points) // 2
    position = np.interp(place, [-2, -1, 0, 1, 2], [0, middle - 1, middle, middle + 1, last])
    below, rows = np.minimum(position.astype(np.intp), last - 1), np.arange(len(place))
    return between(points[below, rows], points[below + 1, rows], position - below)
