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
_RANDOM_JOINERS = 8  # variables added to a part at each step, for models of many small pieces

_NEGLIGIBLE = 1e-11  # an entry of a direction below this is rounding error
_BOUND_NOISE = 1e-10  # relative; a coordinate this near to a bound is on it
_WHOLE_NOISE = 1e-9  # a step this near to a whole number is one
_LEAST_SPAN = 1e-9  # stands for the range of a fixed variable in a division
_LEAST_ROW_SCALE = 1e-12  # likewise for the largest coefficient of an empty row
TINY = 1e-300  # likewise for any other 0
# Steps of the slowest integer that are tried, in search of one that keeps the others whole too.
_MULTIPLES = (1, 2, 3, 4, 5, 6, 10)

# How well a coordinate suits the basis, beside 1 for one that can move both ways. The gaps are
# wide, so that a worse kind is taken only when the rows leave no choice.
_ON_A_BOUND = 1e-4  # it blocks half of the directions that it follows
_FIXED = 1e-8  # it blocks them all
_INTEGER_AMONG_REALS = 1e-6  # a further factor: following would make it fractional
_INTEGER_AMONG_INTEGERS = 1e-1  # milder, because only the rows' activities could follow instead
_BASIS_FACTORS = (0.1, 1.0)  # random, so that each call gives other edges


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
        self.span = np.maximum(region.span[self.columns], _LEAST_SPAN)
        block = region.rows.matrix
        if len(self.coordinates) < len(region.lower):
            block = block[rows][:, self.columns]
        point = region.points(plan[None])[0, self.coordinates]
        moves, self.owners = self._null_space(rng, block, point)
        self.directions = _cleaned(np.hstack([moves, (block @ moves.T).T]))

    def _null_space(self, rng: Generator, block: Any, point: Array) -> tuple[Array, Array]:
        """Moves of the variables that hold the tight rows, and the coordinate that owns each.

        Each tight row is an equation, `row @ x - activity = 0`, and makes one coordinate basic.
        Every other coordinate that is not fixed owns a move, and the basic ones follow it.
        """
        count = len(self.columns)
        inside = np.minimum(*self.leeway(point)) > 0
        tight = np.flatnonzero(~inside[count:])  # a slack row is its own basic variable
        unknowns = np.concatenate([np.arange(count), count + tight])
        if len(tight) == 0:
            return np.eye(count), unknowns
        equations = np.hstack([block[tight].toarray(), -np.eye(len(tight))])
        largest = np.abs(equations[:, :count]).max(axis=1, keepdims=True)
        equations /= np.maximum(largest, _LEAST_ROW_SCALE)

        basic, free = _random_basis(rng, equations, self._basis_preference(inside)[unknowns])
        can_move = (self.lower < self.upper)[unknowns]
        free = free[can_move[free]]
        moves = np.zeros((len(free), len(unknowns)))
        moves[np.arange(len(free)), free] = 1.0
        try:
            moves[:, basic] = -np.linalg.solve(equations[:, basic], equations[:, free]).T
        except np.linalg.LinAlgError:  # no edges this time; the next basis will differ
            return np.zeros((0, count)), np.zeros(0, dtype=np.intp)
        return _cleaned(moves[:, :count]), unknowns[free]

    def _basis_preference(self, inside: Array) -> Array:
        """How well each coordinate can follow the moves of others."""
        preference = np.where(self.lower < self.upper, _ON_A_BOUND, _FIXED)
        preference[inside] = 1.0
        all_whole = len(self.whole) == len(self.columns)
        preference[self.whole] *= _INTEGER_AMONG_INTEGERS if all_whole else _INTEGER_AMONG_REALS
        return preference

    def leeway(self, points: Array) -> tuple[Array, Array]:
        """How far each coordinate can fall and rise; 0 if it is on the bound but for rounding."""
        near = _BOUND_NOISE * (1 + np.abs(points))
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
        return np.asarray(1 / np.maximum(pace, TINY))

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
            fits = (np.abs(steps - np.rint(steps)) < _WHOLE_NOISE).all(axis=-1) & np.isinf(units)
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
    whole = np.floor(lengths / safe + _WHOLE_NOISE) * safe
    return np.where(units == 0, lengths, np.where(np.isinf(units), 0.0, whole))


def _random_basis(rng: Generator, equations: Array, preference: Array) -> tuple[Array, Array]:
    """One independent column for each equation, and the other columns.

    QR with pivoting takes the longest independent columns first, so each is scaled to a length
    that says how much it is preferred.
    """
    from scipy import linalg  # slow to import, and most searches never get here

    scales = preference * rng.uniform(*_BASIS_FACTORS, len(preference))
    scales /= np.maximum(np.linalg.norm(equations, axis=0), TINY)
    _, order = linalg.qr(equations * scales, mode="r", pivoting=True, check_finite=False)
    return order[: len(equations)], order[len(equations) :]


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
        neighbours = region.rows.matrix[_rows_of(region, chosen)].indices
        joiners = rng.integers(region.size, size=_RANDOM_JOINERS)
        frontier = np.setdiff1d(np.append(neighbours, joiners), chosen)
    while len(chosen) > 1 and len(_rows_of(region, chosen)) > MOST_ROWS:
        chosen = chosen[: len(chosen) // 2]
    return chosen, _rows_of(region, chosen)


def _rows_of(region: Region, variables: Array) -> Array:
    return np.unique(region.by_column[:, variables].indices)
