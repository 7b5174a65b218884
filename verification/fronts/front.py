"""Choosing the method that proves most about a model's front within the budget."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.verification.fronts import samples
from deap_fuzzy.verification.fronts.hull import Hull, convex_hull, tie_breaks_add_nothing
from deap_fuzzy.verification.fronts.staircase import Staircase
from deap_fuzzy.verification.fronts.zones import ZoneSearch
from deap_fuzzy.verification.provers.base import Point, Prover
from deap_fuzzy.verification.provers.dominance import distinct_front
from deap_fuzzy.verification.provers.key_space import KeySpace
from deap_fuzzy.verification.provers.lexicographic import efficient, improved

_HULL_SOLVES = 90
_SAMPLE_SOLVES = 90
_WEIGHTED_SUMS = 40
_END_SHARE = 0.1  # of the time


@dataclass(frozen=True)
class Front:
    """Proven non-dominated points, and what is known of the others."""

    points: list[Point]
    complete: bool = False
    segments: bool = False  # the front also holds the straight lines between neighbouring points
    outline: Array | None = None  # for two columns, first keys that no plan lies beyond
    cut_short: bool = False  # a method that could have completed it was stopped
    note: str = ""
    interrupted: bool = False  # by Ctrl-C
    corners: Array | None = None  # first keys; every plan's are at least those of one row
    sample: list[Point] | None = None  # the evenly spread points, if the others crowd one end


def _attains_ideal(prover: Prover, corner: Point) -> bool:
    """Whether one plan is best on every first key, and on each tie-break taken by itself."""
    space = prover.space
    if (space.below(corner.keys) > space.ideal)[space.firsts].any():
        return False
    if len(space.columns) == 1:
        return True
    ties = (
        (key, column[:level])
        for column in space.columns
        for level, key in enumerate(column)
        if level
    )
    return all(improved(prover, corner, [key], held) is corner for key, held in ties)


def find_front(
    prover: Prover, optima: list[Point], progress: Callable[[int], None] | None = None
) -> Front:
    """The front, starting from the optimum of each first key."""
    space = prover.space
    ends = []
    for point, key in zip(optima, space.firsts, strict=True):
        # The end of a curved front is a single plan, which is slow to prove alone.
        share = _END_SHARE if prover.is_curved and len(optima) > 1 else 1.0
        with prover.budget.limited(share * prover.budget.seconds_left):
            ends.append(efficient(prover, point, key))
    corners = [corner for corner in ends if corner is not None]
    is_countable = space.is_discrete[[key for column in space.columns for key in column]].all()
    if prover.is_curved and len(ends) > 1 and not is_countable:
        return _curved_front(prover, optima, ends, progress)
    if len(corners) < len(ends):
        return Front(distinct_front(space, corners), cut_short=True)
    if _attains_ideal(prover, corners[0]):
        return Front(corners[:1], complete=True)

    discrete, continuous = is_countable, prover.is_convex
    conflicting = len(corners) == 2 and all(
        other.keys[key] > space.at_most(best.keys)[key]
        for best, other, key in zip(corners, corners[::-1], space.firsts, strict=True)
    )
    if conflicting and continuous:
        return _continuous_front(prover, convex_hull(prover, *corners))

    known, outline = corners, None
    if (
        not discrete or prover.budget.is_limited
    ):  # then a spread of points matters more than a head start
        known, outline = _sampled(prover, corners, conflicting)
    if not discrete:
        note = "Only separate points of this front can be proven, because " + (
            "it is not a single line."
            if continuous
            else "it mixes integer and continuous variables."
        )
        return Front(distinct_front(space, known), outline=outline, note=note)

    search, interrupted = ZoneSearch(prover, known), False
    try:
        search.run(progress)
    except KeyboardInterrupt:
        interrupted = True
    if search.complete and not interrupted:
        return Front(distinct_front(space, search.points), complete=True)
    proven = [*known, *filter(search.is_proven, search.points[len(known) :])]
    return Front(
        distinct_front(space, proven),
        outline=outline,
        cut_short=True,
        interrupted=interrupted,
        sample=distinct_front(space, known),
    )


def _curved_front(
    prover: Prover,
    optima: list[Point],
    ends: list[Point | None],
    progress: Callable[[int], None] | None,
) -> Front:
    space, proven = prover.space, [end for end in ends if end is not None]
    if proven and _attains_ideal(prover, proven[0]):
        return Front(proven[:1], complete=True)
    floors = (space.ideal - space.margin(space.ideal))[space.firsts]
    stairs = Staircase(prover, floors, [a or b for a, b in zip(ends, optima, strict=True)])
    stairs.climb(progress)
    points = distinct_front(space, proven + stairs.points)
    return Front(points, outline=stairs.outline(), corners=stairs.corners)


def _sampled(
    prover: Prover, corners: list[Point], conflicting: bool
) -> tuple[list[Point], Array | None]:
    space, budget = prover.space, prover.budget
    if not conflicting:
        with budget.limited(budget.seconds_left / 2, math.inf):
            return corners + samples.weighted(prover, corners, _WEIGHTED_SUMS), None
    with budget.limited(budget.seconds_left / 2, _HULL_SOLVES):
        hull = convex_hull(prover, *corners)
    with budget.limited(budget.seconds_left * 0.8, _SAMPLE_SOLVES):
        return hull.points + samples.between(prover, hull.points), hull.outline(space)


def _continuous_front(prover: Prover, hull: Hull) -> Front:
    space = prover.space
    outline = hull.outline(space)
    if not all(hull.proven):
        return Front(hull.points, outline=outline, cut_short=True)
    if tie_breaks_add_nothing(prover, hull):
        return Front(_without_midpoints(space, hull.points), True, True, outline)
    note = (
        "The lines are exact, but plans with a smaller spread may lie on them or past their ends."
    )
    return Front(hull.points, False, True, outline, prover.budget.spent, note)


def _without_midpoints(space: KeySpace, points: list[Point]) -> list[Point]:
    """A solver may return a point inside an edge, which adds nothing to the front's description."""
    first, kept = space.firsts[0], points[:1]
    for point, following in pairwise(points[1:]):
        share = (point.keys - kept[-1].keys)[first] / (following.keys - kept[-1].keys)[first]
        on_line = kept[-1].keys + share * (following.keys - kept[-1].keys)
        if (np.abs(point.keys - on_line) > 1e-3 * space.margin(point.keys)).any():
            kept.append(point)
    return [*kept, points[-1]]
