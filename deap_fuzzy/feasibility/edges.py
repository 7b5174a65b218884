"""Directions that keep every equality: one variable moves, and the basic ones follow."""

from typing import Any

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.region import Region

# Directions are dense, so a larger model gets them for one connected part at a time.
MOST_VARIABLES = 2000
MOST_ROWS = 2000
PART_VARIABLES = 500
_NEGLIGIBLE = 1e-11
_MULTIPLES = (1, 2, 3, 4, 5, 6, 10)


class Edges:
    """The directions of a random basis at one plan.

    Row `k` of `directions` raises coordinate `owners[k]` by one and leaves the other owners alone.
    Its columns are the region's `coordinates`: `columns` of the plan, then row activities.
    """

    def __init__(self, rng: Generator, region: Region, plan: Array) -> None:
        self.columns, rows = _part(rng, region)
        self.coordinates = np.concatenate([self.columns, region.size + rows])
        self.lower, self.upper = region.lower[self.coordinates], region.upper[self.coordinates]
        self.whole = np.flatnonzero(region.integer[self.columns])
        self.span = np.maximum(region.span[self.columns], 1e-9)
        block = region.rows.matrix
        if len(self.coordinates) < len(region.lower):
            block = block[rows][:, self.columns]
        point = region.points(plan[None])[0, self.coordinates]
        moves, self.owners = self._null_space(rng, block, point)
        self.directions = _cleaned(np.hstack([moves, (block @ moves.T).T]))

    def _null_space(self, rng: Generator, block: Any, point: Array) -> tuple[Array, Array]:
        from scipy import linalg  # slow to import, and most searches never get here

        count = len(self.columns)
        inside = np.minimum(*self.leeway(point)) > 0
        tight = np.flatnonzero(~inside[count:])  # a slack row is its own basic variable
        candidates = np.concatenate([np.arange(count), count + tight])
        if len(tight) == 0:
            return np.eye(count), candidates
        system = np.hstack([block[tight].toarray(), -np.eye(len(tight))])
        system /= np.maximum(np.abs(system[:, :count]).max(axis=1, keepdims=True), 1e-12)
        preference = np.where(inside, 1.0, np.where(self.lower < self.upper, 1e-4, 1e-8))
        preference[self.whole] *= 1e-1 if len(self.whole) == count else 1e-6
        weights = preference[candidates] * rng.uniform(0.1, 1.0, len(candidates))
        weights /= np.maximum(np.linalg.norm(system, axis=0), 1e-300)
        order = linalg.qr(system * weights, mode="r", pivoting=True, check_finite=False)[1]
        basic, free = order[: len(tight)], order[len(tight) :]
        free = free[(self.lower < self.upper)[candidates[free]]]
        moves = np.zeros((len(free), len(candidates)))
        moves[np.arange(len(free)), free] = 1.0
        try:
            moves[:, basic] = -np.linalg.solve(system[:, basic], system[:, free]).T
        except np.linalg.LinAlgError:
            return moves[:0, :count], free[:0]
        return _cleaned(moves[:, :count]), candidates[free]

    def leeway(self, points: Array) -> tuple[Array, Array]:
        """How far each coordinate can fall and rise; 0 if it is on the bound but for rounding."""
        near = 1e-10 * (1 + np.abs(points))
        down, up = points - self.lower, self.upper - points
        return np.where(down > near, down, 0.0), np.where(up > near, up, 0.0)

    @staticmethod
    def limits(down: Array, up: Array, directions: Array) -> Array:
        """How far each coordinate lets a point travel along a direction."""
        leeway, speed = np.where(directions > 0, up, down), np.abs(directions)
        limits = np.full(leeway.shape, np.inf)
        np.divide(leeway, speed, out=limits, where=speed > 0)
        return limits

    def reach(self, directions: Array) -> Array:
        """A length that crosses the region's box, for a direction that meets no bound."""
        pace = (np.abs(directions[..., : len(self.columns)]) / self.span).max(axis=-1)
        return np.asarray(1 / np.maximum(pace, 1e-300))

    def units(self, directions: Array) -> Array:
        """The shortest step that keeps integers whole: 0 if any step does, infinite if none."""
        if len(self.whole) == 0:
            return np.zeros(directions.shape[:-1])
        speeds = np.abs(directions[..., self.whole])
        slowest = speeds.min(axis=-1, where=speeds > 0, initial=np.inf)
        units = np.where(np.isinf(slowest), 0.0, np.inf)
        for multiple in _MULTIPLES:
            if np.isfinite(units).all():
                break
            steps = speeds * (multiple / slowest)[..., None]
            fits = (np.abs(steps - np.rint(steps)) < 1e-9).all(axis=-1) & np.isinf(units)
            units = np.where(fits, multiple / slowest, units)
        return units

    def pivot(self, edge: int, blocker: int) -> tuple[Array, Array]:
        """Give an edge to the coordinate that blocks it. Returns the edges changed, and how."""
        directions = self.directions
        directions[edge] /= directions[edge, blocker]
        others = np.flatnonzero(directions[:, blocker])
        others = others[others != edge]
        amounts = directions[others, blocker]
        support = np.flatnonzero(directions[edge])
        block = np.ix_(others, support)
        directions[block] = _cleaned(
            directions[block] - amounts[:, None] * directions[edge, support]
        )
        self.owners[edge] = blocker
        return others, amounts


def in_units(lengths: Array, units: Array) -> Array:
    """The longest steps up to `lengths` that are whole numbers of units."""
    safe = np.where((units > 0) & np.isfinite(units), units, 1.0)
    whole = np.floor(lengths / safe + 1e-9) * safe
    return np.where(units == 0, lengths, np.where(np.isinf(units), 0.0, whole))


def _cleaned(values: Array) -> Array:
    values[np.abs(values) < _NEGLIGIBLE] = 0.0
    return values


def _part(rng: Generator, region: Region) -> tuple[Array, Array]:
    """Variables and every row they touch: all of them, or those around a random variable."""
    count = len(region.rows.names)
    if region.size <= MOST_VARIABLES and count <= MOST_ROWS:
        return np.arange(region.size), np.arange(count)
    chosen = np.zeros(0, dtype=np.intp)
    frontier = rng.integers(region.size, size=1)
    while len(chosen) < PART_VARIABLES and len(frontier):
        chosen = np.concatenate([chosen, rng.permutation(frontier)])[:PART_VARIABLES]
        touched = np.unique(region.by_column[:, chosen].indices)
        strangers = rng.integers(region.size, size=8)  # for models that fall into small pieces
        frontier = np.setdiff1d(np.append(region.rows.matrix[touched].indices, strangers), chosen)
    while (
        len(rows := np.unique(region.by_column[:, chosen].indices)) > MOST_ROWS and len(chosen) > 1
    ):
        chosen = chosen[: len(chosen) // 2]
    return chosen, rows
