"""Branch and bound over both phases of a recycling plan, for a floor under its cost."""

import math
from dataclasses import dataclass

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.models.templates.recycling.data import Recycling
from deap_fuzzy.models.templates.recycling.phases import Phases
from deap_fuzzy.models.templates.recycling.runs import span_counts

# Work is counted in rounds and never by the clock, so that the bound repeats.
_MOST_ROUNDS = 80  # a few seconds
_FEWEST_ROUNDS = 40  # until then boxes are wide, and a floor that stands still may yet rise
_STALL_ROUNDS, _STALL_GAIN = 5, 2e-4  # stop when so many rounds add less than this share
_ROUND_WORK = {False: 1500, True: 5000}  # spans in the boxes that a round splits, by `recycles`
_BOX_WORK = 4  # a box's linear program takes about as long as this many spans
_NARROW = 1e-4  # a box this narrow is not split: its floor is as good as a point's
# Of a side's width in choosing the cut; these did best over files with varied data.
_COUNT_WEIGHT, _SWITCH_WEIGHT = 2.0, 2.5
_HAIR = 1 + 1e-9  # cycles that fill the horizon exactly may pass it by rounding
_LEVELS = 13  # the phases' switches are matched on a grid of 2**13 cells


@dataclass
class _Boxes:
    """Boxes that cover every feasible choice for one phase, each with a floor under its cost.

    A row of `low` or `high` is a corner: the count of cycles, then the switch and the rates.
    """

    phases: Phases
    recycles: bool
    low: Array
    high: Array
    floors: Array

    def _spans(self) -> tuple[Array, Array, Array]:
        """Each box's cells as two runs of `2**level` cells: the level, and where each starts."""
        scale = (2**_LEVELS - 1) / self.phases.data.horizon
        first, last = ((side[:, 1] * scale).astype(np.intp) for side in (self.low, self.high))
        level = np.frexp(last - first + 1)[1] - 1
        return level, first, last + 1 - 2**level

    def floor_by_switch(self) -> Array:
        """For each cell, the least floor of the boxes that reach it."""
        level, *starts = self._spans()
        table = np.full((_LEVELS + 1, 2**_LEVELS), np.inf)
        for start in starts:
            np.minimum.at(table.reshape(-1), level * 2**_LEVELS + start, self.floors)
        for lower in reversed(range(_LEVELS)):
            half = 2**lower
            table[lower] = np.minimum(table[lower], table[lower + 1])
            table[lower, half:] = np.minimum(table[lower, half:], table[lower + 1, :-half])
        return np.asarray(table[0])

    def floors_with(self, other: Array) -> Array:
        """Each box's floor, plus the least over its cells of the other phase's floor by switch."""
        level, first, second = self._spans()
        table = np.tile(other, (_LEVELS + 1, 1))
        for lower in range(_LEVELS):
            half = 2**lower
            table[lower + 1, :-half] = np.minimum(table[lower, :-half], table[lower, half:])
        return np.asarray(self.floors + np.minimum(table[level, first], table[level, second]))

    def split_lowest(self, totals: Array) -> None:
        """Halve the boxes with the lowest totals, as many as one round's work allows."""
        budget, widths = _ROUND_WORK[self.recycles], self._widths()
        wide = np.flatnonzero((widths.max(axis=1) > _NARROW) & (totals < np.inf))
        if not len(wide):
            return
        lowest = wide[np.argsort(totals[wide], kind="stable")]
        spans = span_counts(self.low[lowest, 0], self.high[lowest, 0])
        work = (np.maximum.accumulate(spans) + _BOX_WORK) * np.arange(len(lowest))
        chosen = lowest[work <= budget]

        low, high = self.low[chosen], self.high[chosen]
        cut = np.eye(5, dtype=bool)[widths[chosen].argmax(axis=1)]
        below, above = (low + high) / 2, (low + high) / 2
        below[:, 0] = np.floor(np.sqrt(low[:, 0] * high[:, 0]))
        above[:, 0] = below[:, 0] + 1
        low = np.vstack([low, np.where(cut, above, low)])
        high = np.vstack([np.where(cut, below, high), high])
        floors = self.phases.floors(self.recycles, low, high)
        floors = np.fmax(floors, np.tile(self.floors[chosen], 2))

        kept = np.append(totals, floors) < np.inf
        kept[chosen] = False
        self.floors = np.append(self.floors, floors)[kept]
        self.low, self.high = np.vstack([self.low, low])[kept], np.vstack([self.high, high])[kept]

    def _widths(self) -> Array:
        """How much each side leaves open, as a share of the phase, the horizon or the inflow.

        A range of counts leaves open where in its phase a cycle lies, by up to one cycle.
        """
        low, high, horizon = self.low, self.high, self.phases.data.horizon
        fewest, switch, base, slope, recycling = low.T
        time = (switch + horizon) / 2 if self.recycles else high[:, 1] / 2
        inflow = np.maximum(base + slope * time + recycling, self.phases.market.least_demand)
        widths = high - low
        widths[:, 0] = (widths[:, 0] > 0) * _COUNT_WEIGHT / np.maximum(fewest, 1)
        widths[:, 1] *= _SWITCH_WEIGHT / horizon
        widths[:, 2:] /= inflow[:, None]
        widths[:, 3] *= time
        return np.asarray(widths)


def _first_boxes(phases: Phases, recycles: bool, counts: range) -> _Boxes:
    """Boxes for all of a phase's choices, and one for a phase that takes no time.

    Such a phase costs the same at any rates, even at those too slow for `Runs`, so one rate that
    meets the demand stands for them all.
    """
    ranges, horizon = phases.data.variables, phases.data.horizon
    t_u, boxes = ranges.t_u, []
    if recycles:
        rates = [(rate.min, rate.max) for rate in (ranges.v0, ranges.v1, ranges.p0)]
        boxes.append([(counts[0], counts[-1]), (0.0, horizon), *rates])
    else:
        rates = [(ranges.u0.min, ranges.u0.max), (ranges.u1.min, ranges.u1.max), (0.0, 0.0)]
        for m in counts:
            if m > 0 and m * t_u.min <= horizon * _HAIR:
                switches = min(m * t_u.min, horizon), min(m * t_u.max, horizon)
                boxes.append([(m, m), switches, *rates])
    if recycles or counts[0] * t_u.min == 0:
        point = (counts[0], horizon if recycles else 0.0, phases.market.peak_demand, 0.0, 0.0)
        boxes.append([(value, value) for value in point])
    low, high = np.moveaxis(np.array(boxes, dtype=float), -1, 0)
    return _Boxes(phases, recycles, low, high, phases.floors(recycles, low, high))


def branch_and_bound(data: Recycling, rounds: int = _MOST_ROUNDS) -> float:
    """A floor under the cost of every feasible plan.

    A plan lies in one box of each phase, and both reach the cell of its switch. So it costs at
    least the fixed cost plus the least, over the cells, of the two phases' floors there. Each
    round halves the boxes that hold this down; the result is valid after any number of rounds,
    and is infinite if no plan is feasible.
    """
    m, n = (
        range(math.ceil(count.min), math.floor(count.max) + 1)
        for count in (data.variables.m, data.variables.n)
    )
    if not m or not n or m[0] * data.variables.t_u.min > data.horizon * _HAIR:
        return math.inf
    phases = Phases(data)
    first, last = _first_boxes(phases, False, m), _first_boxes(phases, True, n)
    floors: list[float] = []
    for _ in range(rounds):
        for boxes, other in ((first, last), (last, first)):
            totals = boxes.floors_with(other.floor_by_switch())
            boxes.split_lowest(totals)
        floors.append(phases.fixed_cost + float(totals.min(initial=math.inf)))
        if floors[-1] == math.inf or _stalled(floors):
            break
    return phases.fixed_cost + float((first.floor_by_switch() + last.floor_by_switch()).min())


def _stalled(floors: list[float]) -> bool:
    if len(floors) < _FEWEST_ROUNDS:
        return False
    return floors[-1] - floors[-1 - _STALL_ROUNDS] < _STALL_GAIN * floors[-1]
