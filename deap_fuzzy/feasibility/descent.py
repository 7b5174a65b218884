"""A mutation that follows downhill edges, pivoting at each bound as the simplex method does."""

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.feasibility.edges import Edges, in_units
from deap_fuzzy.modelling.region import Region

_FLAT = 1e-10  # a slope below this share of the largest price is rounding error
_SHORTEST_EDGE = 1e-12  # keeps a division by an edge's length finite
_ARRIVAL_NOISE = 1e-9  # a step that is short by less than this share has reached its bound
_SMALLEST_PIVOT = 1e-7  # dividing by less would ruin the other directions
_PIVOT_FACTORS = (1, 2)  # a large pivot is accurate, and a random choice among them cannot cycle


def descend(rng: Generator, plan: Array, cost: Array, region: Region, moves: int) -> Array:
    """The plans met on up to `moves` downhill edges: one partway along each, and its end."""
    walk = _Walk(rng, region, plan, cost)
    most_points = 2 * moves
    # Pivots that go nowhere are needed to leave a degenerate vertex, but must not go on for ever.
    row_count = len(walk.edges.coordinates) - len(walk.edges.columns)
    for _ in range(most_points + row_count):
        if len(walk.met) >= most_points or not walk.follow_an_edge():
            break
    columns = walk.edges.columns
    plans = np.tile(plan, (len(walk.met), 1))
    for row, point in zip(plans, walk.met, strict=True):
        row[columns] = point[: len(columns)]
    return region.tidy(plans)


class _Walk:
    """A point that moves downhill, with the edges that leave it and the points `met` so far."""

    def __init__(self, rng: Generator, region: Region, plan: Array, cost: Array) -> None:
        self.rng = rng
        self.edges = edges = Edges(rng, region, plan)
        self.point = region.points(plan[None])[0, edges.coordinates]
        self.met: list[Array] = []
        moves = edges.directions[:, : len(edges.columns)]
        self.slopes = moves @ cost[edges.columns]  # the change in cost along each edge
        self.lengths = np.maximum(np.linalg.norm(moves, axis=1), _SHORTEST_EDGE)
        self.flat = _FLAT * np.abs(cost).max()
        self.abandoned = np.zeros(len(self.slopes), dtype=bool)

    def follow_an_edge(self) -> bool:
        """Go down one edge and pivot at its end. False if no edge leads down."""
        down, up = self.edges.leeway(self.point)
        edge = self._downhill_edge(down, up)
        if edge is None:
            return False
        direction = self.edges.directions[edge] * -np.sign(self.slopes[edge])
        limits = self.edges.limits(down, up, direction)
        room = limits.min()
        if room > 0 and self._move(direction, room) < room * (1 - _ARRIVAL_NOISE):
            self.abandoned[edge] = True  # whole steps stop short of the bound, or there is none
        else:
            self._pivot(edge, direction, blockers=np.flatnonzero(limits <= room))
        return True

    def _downhill_edge(self, down: Array, up: Array) -> int | None:
        """A random edge that lowers the cost, more likely a steep one."""
        owners = self.edges.owners
        owner_can_move = np.where(self.slopes < 0, up[owners], down[owners]) > 0
        is_sloped = np.abs(self.slopes) > self.flat
        downhill = np.flatnonzero(owner_can_move & is_sloped & ~self.abandoned)
        if len(downhill) == 0:
            return None
        steepness = np.abs(self.slopes[downhill]) / self.lengths[downhill]
        return int(downhill[(steepness * self.rng.random(len(downhill))).argmax()])

    def _move(self, direction: Array, room: float) -> float:
        """Go as far as the room and whole numbers allow, and return how far that was."""
        unit = self.edges.units(direction)
        farthest = np.asarray(room) if room < np.inf else self.edges.reach(direction)
        length = in_units(farthest, unit)
        if length > 0:
            partway = in_units(length * self.rng.random(), unit)
            self.met.append(self.point + partway * direction)
            self.point = self.point + length * direction
            self.met.append(self.point)
        return float(length)

    def _pivot(self, edge: int, direction: Array, blockers: Array) -> None:
        """Hand the edge to one of the coordinates that have come to a bound."""
        edges = self.edges
        sizes = np.abs(direction[blockers]) * self.rng.uniform(*_PIVOT_FACTORS, len(blockers))
        blocker = int(blockers[sizes.argmax()])
        if abs(direction[blocker]) < _SMALLEST_PIVOT:
            self.abandoned[edge] = True
        elif blocker != edges.owners[edge]:
            self.slopes[edge] /= edges.directions[edge, blocker]
            others, amounts = edges.pivot(edge, blocker)
            self.slopes[others] -= amounts * self.slopes[edge]
            length = np.linalg.norm(edges.directions[edge, : len(edges.columns)])
            self.lengths[edge] = max(length, _SHORTEST_EDGE)
