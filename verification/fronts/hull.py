"""The corners of a two-column front's convex hull (Aneja and Nair).

For a continuous model they are the whole front, joined by straight lines. For any other model
they are proven points, and the hull bounds the rest.
"""

import heapq
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.verification.provers.base import Point, Prover
from deap_fuzzy.verification.provers.key_space import KeySpace
from deap_fuzzy.verification.provers.lexicographic import improved, tie_broken


@dataclass(frozen=True)
class Hull:
    """Proven points in order of the first key, and whether each link is a proven edge."""

    points: list[Point]
    proven: list[bool]

    def outline(self, space: KeySpace) -> Array:
        """A line of first keys that no feasible plan lies beyond."""
        corners = [point.keys[space.firsts] for point in self.points]
        line = corners[:1]
        for (left, right), proven in zip(pairwise(corners), self.proven, strict=True):
            line += [right] if proven else [np.minimum(left, right), right]
        return np.array(line)


def _normal(space: KeySpace, left: Point, right: Point) -> Array:
    first, second = space.firsts
    rise = right.keys - left.keys
    return np.asarray(space.unit(first) / rise[first] - space.unit(second) / rise[second])


def convex_hull(prover: Prover, left: Point, right: Point) -> Hull:
    """Split the widest link first, so that a hull that is cut short is still evenly spread."""
    space = prover.space
    first, second = space.firsts
    points, edges = [left, right], set[tuple[int, int]]()
    links = [(0.0, 0, 1)]
    while links and not prover.budget.spent:
        _, a, b = heapq.heappop(links)
        weights = _normal(space, points[a], points[b])
        found = prover.minimise(weights, near=points[a]).proven
        if found is None:
            continue
        tolerance = weights @ np.where(
            space.steps > 0, 1e-6 * space.steps, 0.1 * space.margin(found.keys)
        )
        inside = points[a].keys[first] < found.keys[first] < points[b].keys[first]
        inside &= points[a].keys[second] > found.keys[second] > points[b].keys[second]
        if not inside or weights @ found.keys >= weights @ points[a].keys - tolerance:
            edges.add((a, b))
        elif (corner := tie_broken(prover, found)) is not None:
            points.append(corner)
            for link in ((a, len(points) - 1), (len(points) - 1, b)):
                sides = points[link[1]].keys - points[link[0]].keys
                heapq.heappush(links, (float(sides[first] * sides[second]), *link))
    order = sorted(range(len(points)), key=lambda index: points[index].keys[first])
    return Hull([points[index] for index in order], [link in edges for link in pairwise(order)])


def tie_breaks_add_nothing(prover: Prover, hull: Hull) -> bool:
    """Whether the straight lines are proven to be the whole front under the tie-breaks too.

    A smaller spread can save a plan that matches an end of the front on one first key only, or
    that lies on an edge. Neither exists if no tie-break can be lowered there.
    """
    space = prover.space
    ends = hull.points[0], hull.points[-1]
    for column, end in zip(space.columns, ends, strict=True):
        for key in column[1:]:
            if improved(prover, end, [key], column[:1]) is not end:
                return False
    first = space.firsts[0]
    for left, right in pairwise(hull.points):
        normal, rise = _normal(space, left, right), right.keys - left.keys
        edge = [(normal, float(max(normal @ left.keys, normal @ right.keys)))]
        for key in (key for column in space.columns for key in column[1:]):
            weights = space.unit(key) - space.unit(first) * rise[key] / rise[first]
            if not space.is_linear[first]:  # the weight on it below may be negative
                return False
            lowest = prover.minimise(weights, near=left, cuts=edge).proven
            slack = 10 * np.abs(weights) @ space.margin(left.keys)
            if lowest is None or weights @ lowest.keys < weights @ left.keys - slack:
                return False
    return True
