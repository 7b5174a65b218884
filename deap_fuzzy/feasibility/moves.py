"""Variation that keeps feasible plans feasible. None of it reads an objective."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.feasibility.edges import TINY, Edges, in_units
from deap_fuzzy.modelling.region import Region

# A basis costs a factorisation, so plans share a few, and on a large model just one.
_BASES = 3
_LARGE_MODEL = 500  # variables
_TRIES = 4  # edges for each plan, because at a vertex many are blocked
_TO_BOUND_SHARE = 0.5  # of moves, because a linear model's best plans lie on bounds

_APPROACH_STEPS = 6  # variation changes few genes, and a step can settle one
_UNCHANGED_WEIGHT = 0.02  # of a gene that variation left alone, so that it gives way
_LEAST_GAIN = 1e-12  # less is rounding error


def _groups(rng: Generator, x: Array, region: Region) -> Iterator[tuple[Array, Edges]]:
    """A few bases, each with the plans whose bounds are most like those of its own plan."""
    count = min(len(x), _BASES if region.size < _LARGE_MODEL else 1)
    anchors = rng.choice(len(x), count, replace=False)
    on_bound = (x == region.least) | (x == region.most)
    nearest = (on_bound[:, None] != on_bound[anchors]).sum(axis=2).argmin(axis=1)
    for group in np.unique(nearest):
        edges = Edges(rng, region, x[anchors[group]])
        if len(edges.owners):
            yield np.flatnonzero(nearest == group), edges


def along_edges(rng: Generator, x: Array, region: Region, step: float = 1.0) -> Array:
    """Move each plan along a random edge: to the first bound, or up to `step` of the way."""
    moved = np.array(x, dtype=float)
    for members, edges in _groups(rng, x, region):
        points = region.points(x[members])[:, edges.coordinates]
        directions, room, units = _open_edges(rng, edges, points)
        to_bound = rng.random(len(members)) < _TO_BOUND_SHARE
        share = np.where(to_bound, 1.0, step * rng.random(len(members)) ** 2)  # mostly short
        length = np.minimum(np.maximum(in_units(share * room, units), units), room)
        change = length[:, None] * directions[:, : len(edges.columns)]
        moved[np.ix_(members, edges.columns)] += change
    return region.tidy(moved)


def _open_edges(rng: Generator, edges: Edges, points: Array) -> tuple[Array, Array, Array]:
    """For each point, a random direction with room if one is found, that room, and its unit."""
    down, up = edges.leeway(points)
    plans = np.arange(len(points))
    tried = rng.integers(len(edges.owners), size=(len(points), _TRIES))
    owners = plans[:, None], edges.owners[tried]
    can_fall, can_rise = down[owners] > 0, up[owners] > 0
    rises = can_rise & (~can_fall | (rng.random(tried.shape) < 0.5))
    directions = edges.directions[tried] * np.where(rises, 1.0, -1.0)[..., None]
    room = edges.limits(down[:, None], up[:, None], directions).min(axis=2)
    units = edges.units(directions)
    room = in_units(np.where(np.isinf(room), edges.reach(directions), room), units)
    first_open = plans, (room > 0).argmax(axis=1)
    return directions[first_open], room[first_open], units[first_open]


def approach(rng: Generator, children: Array, parents: Array, region: Region) -> Array:
    """For each infeasible child, walk from its feasible parent along edges toward it.

    The genes that variation changed count most, so the others give way to them.
    """
    repaired = region.tidy(children)
    broken = np.flatnonzero(~region.feasible(repaired) & region.feasible(parents))
    if len(broken) == 0:
        return repaired
    targets, reached = repaired[broken], parents[broken].copy()
    for members, edges in _groups(rng, reached, region):
        block = np.ix_(members, edges.columns)
        points = region.points(reached[members])[:, edges.coordinates]
        reached[block] = _approached(edges, points, targets[block])
    repaired[broken] = region.tidy(reached)
    return repaired


def _approached(edges: Edges, points: Array, targets: Array) -> Array:
    """Greedy steps that each cut the weighted squared distance to the targets."""
    count = len(edges.columns)
    moves, units = edges.directions[:, :count], edges.units(edges.directions)
    weights = np.where(points[:, :count] != targets, 1.0, _UNCHANGED_WEIGHT)
    curvature = np.maximum(weights @ (moves**2).T, TINY)
    plans = np.arange(len(points))[:, None]
    blocked = np.tile(np.isinf(units), (len(points), 1))
    for _ in range(_APPROACH_STEPS):
        down, up = edges.leeway(points)
        # Along each edge the distance is a parabola, and `wanted` is the step to its lowest point.
        wanted = (weights * (targets - points[:, :count])) @ moves.T / curvature
        wanted = np.clip(wanted, -down[:, edges.owners], up[:, edges.owners])
        # Only the most promising edges are worth testing against every bound.
        promise = np.where(blocked, 0.0, wanted**2 * curvature)
        tried = np.argsort(-promise, axis=1, kind="stable")[:, :_TRIES]
        wanted = wanted[plans, tried]
        directions = edges.directions[tried] * np.sign(wanted)[..., None]
        room = edges.limits(down[:, None], up[:, None], directions).min(axis=2)
        length = in_units(np.minimum(np.abs(wanted), room), units[tried])
        gain = length * (2 * np.abs(wanted) - length) * curvature[plans, tried]
        blocked[plans, tried] |= length == 0
        best = plans[:, 0], gain.argmax(axis=1)
        if gain.max() < _LEAST_GAIN:
            break
        points = points + length[best][:, None] * directions[best]
    return points[:, :count]
