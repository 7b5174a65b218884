"""Proven points of a curved front, and corners that bound all of it.

Each solve finds the least first objective under limits on the others (Haimes's ε-constraint
method). Even if it is cut short, its bound shows that a box of keys holds no plan. What is left
outside those boxes is everything above some corners.
"""

import heapq
from collections.abc import Callable, Iterator

import moocore
import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.verification.provers.base import Found, Point, Prover
from deap_fuzzy.verification.provers.lexicographic import efficient

_MOST_STEPS = 100
_SHARE_OF_A_STEP = 0.1  # of the time that is left, so that one hard step cannot take it all


class Staircase:
    """Every feasible plan's first keys are at least those of one of the `corners`."""

    def __init__(self, prover: Prover, floors: Array, ends: list[Point]) -> None:
        self.prover, self.firsts = prover, prover.space.firsts
        self.points: list[Point] = []
        self.corners = floors[None]
        self._ends = np.array([end.keys[self.firsts] for end in ends])

    def climb(self, progress: Callable[[int], None] | None) -> None:
        budget = self.prover.budget
        steps = self._halving() if len(self.firsts) == 2 else self._scattered()
        for _ in range(_MOST_STEPS):
            with budget.limited(_SHARE_OF_A_STEP * budget.seconds_left):
                if budget.spent or next(steps, None) is None:
                    break
            if progress is not None:
                progress(len(self.points))

    def outline(self) -> Array | None:
        """For two objectives, the line through the corners."""
        if len(self.firsts) != 2:
            return None
        across, up = self.corners[self.corners[:, 0].argsort()].T
        return np.column_stack([np.repeat(across, 2)[1:], np.repeat(up, 2)[:-1]])

    def _halving(self) -> Iterator[Found]:
        """Halve the stretch whose ends are furthest apart, again and again."""
        (left, top), (right, bottom) = self._ends
        width, height = right - left, top - bottom
        stretches = [(0.0, left, top, right, bottom)] if width > 0 and height > 0 else []
        while stretches:
            _, left, top, right, bottom = heapq.heappop(stretches)
            middle = (top + bottom) / 2
            found = self._step(np.array([middle]))
            across, up = (left, middle) if found.point is None else found.point.keys[self.firsts]
            for part in ((left, top, across, middle), (across, min(up, middle), right, bottom)):
                area = (part[2] - part[0]) / width * (part[1] - part[3]) / height
                if area > 0:
                    heapq.heappush(stretches, (-area, *part))
            yield found

    def _scattered(self) -> Iterator[Found]:
        low, high = self._ends.min(axis=0)[1:], self._ends.max(axis=0)[1:]
        rng = np.random.default_rng(0)
        while True:
            yield self._step(rng.uniform(low, high))

    def _step(self, ceilings: Array) -> Found:
        prover, (lead, *others) = self.prover, self.firsts
        limits = prover.space.anywhere.copy()
        limits[others] = ceilings
        found = prover.minimise(prover.space.unit(lead), limits)
        bound = np.inf if found.status == "infeasible" else found.bound
        self._rule_out(np.append(bound, ceilings))
        if (point := efficient(prover, found.proven, lead)) is not None:
            self.points.append(point)
        return found

    def _rule_out(self, top: Array) -> None:
        """No plan is below `top` on every key, so each is at least `top` on one of them."""
        is_below = (self.corners < top).all(axis=1)
        parts = [self.corners[~is_below]]
        for key in np.flatnonzero(np.isfinite(top)):
            parts.append(self.corners[is_below].copy())
            parts[-1][:, key] = top[key]
        corners = np.vstack(parts)
        self.corners = corners[moocore.is_nondominated(corners)]
