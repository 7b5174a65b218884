"""The whole front of a model whose keys depend on integer variables only, for any objectives.

What the points found so far do not dominate is a union of zones, each an upper limit on every key
(Klamroth, Lacour and Vanderpooten). One solve finds a point in a zone or proves the zone empty.
The front is complete when no zone is left.
"""

from collections.abc import Callable
from itertools import product

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.verification.provers.base import Point, Prover


class ZoneSearch:
    def __init__(self, prover: Prover, known: list[Point]) -> None:
        self.prover = prover
        self.space = space = prover.space
        self.points: list[Point] = []
        self.zones = space.anywhere[None]
        self.empty = np.zeros((0, space.count))  # limits that no feasible plan meets
        self.stuck = False  # some zone got no answer
        self._lead = space.firsts[0]
        self._lead_values: set[float] = set()
        for key in space.firsts:
            self._learn_empty(space.limits(space.below(space.ideal), [key]))
        for point in known:
            self._add(point)

    @property
    def complete(self) -> bool:
        return len(self.zones) == 0 and not self.stuck

    def run(self, progress: Callable[[int], None] | None = None) -> None:
        space = self.space
        others = [key for level in space.levels() for key in level if key != self._lead]
        while len(self.zones) and not self.prover.budget.spent:
            # The loosest zone first: what is proven about it covers the most others.
            loosest = np.lexsort(self.zones[:, [self._lead, *others[::-1]]].T)[-1]
            self._explore(self.zones[loosest])
            if progress is not None:
                progress(len(self.points))

    def _explore(self, zone: Array) -> None:
        space, lead = self.space, self._lead
        limits = zone.copy()
        limits[lead] = np.inf  # then the solve is nearly always feasible, which is quicker
        found = self.prover.minimise(space.unit(lead), limits)
        point = found.proven
        if found.status == "infeasible":
            self._learn_empty(limits)
        elif point is not None:
            self._learn_empty(space.limits(space.below(point.keys), [lead], limits))
            if space.below(point.keys)[lead] < zone[lead]:
                self._add(self._pushed(point, limits))
        left = (self.zones == zone).all(axis=1)
        if left.any():
            self.stuck = True
            self.zones = self.zones[~left]

    def _pushed(self, point: Point, limits: Array) -> Point:
        """Where many plans share a value of the leading key, jump to the best of them."""
        space, lead = self.space, self._lead
        if point.keys[lead] not in self._lead_values:
            return point
        weights = space.unit(*space.firsts[1:]) / space.size(point.keys)
        held = space.limits(space.at_most(point.keys), [lead], limits)
        return self.prover.minimise(weights, held, near=point).point or point

    def _learn_empty(self, limits: Array) -> None:
        self.empty = np.vstack([self.empty, limits])
        self.zones = self.zones[~(self.zones <= limits).all(axis=1)]

    def _is_empty(self, limits: Array) -> bool:
        return bool((limits <= self.empty).all(axis=1).any())

    def _add(self, point: Point) -> None:
        """Cut out all that a point dominates: in each column, some level worse and none better."""
        self.points.append(point)
        self._lead_values.add(point.keys[self._lead])
        space = self.space
        no_better, worse = space.below(point.keys), space.at_most(point.keys)
        for levels in product(*(range(len(column)) for column in space.columns)):
            apex = np.full(space.count, -np.inf)
            for column, level in zip(space.columns, levels, strict=True):
                apex[list(column[: level + 1])] = no_better[list(column[: level + 1])]
                if level < len(column) - 1:
                    apex[column[level]] = worse[column[level]]
            self._cut_out(apex)

    def _cut_out(self, apex: Array) -> None:
        """Remove from the zones every key vector that exceeds `apex` everywhere."""
        hit = (apex < self.zones).all(axis=1)
        cut, kept = self.zones[hit], self.zones[~hit]
        for key in np.flatnonzero(np.isfinite(apex)) if len(cut) else ():
            pieces = cut.copy()
            pieces[:, key] = apex[key]
            for piece in np.unique(pieces, axis=0)[::-1]:  # a container sorts after its contents
                if not (piece <= kept).all(axis=1).any() and not self._is_empty(piece):
                    kept = np.vstack([kept, piece])
        self.zones = kept

    def is_proven(self, point: Point) -> bool:
        """Whether it is already known that nothing dominates a point."""
        space, held = self.space, self.space.firsts
        same, better = space.at_most(point.keys), space.below(point.keys)
        for level in space.levels():
            for key in level:
                if not self._is_empty(space.limits(better, [key], space.limits(same, held))):
                    return False
            held = [*held, *level]
        return True
