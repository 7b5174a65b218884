"""Many small minimisations over boxes of parameters, which advance side by side."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from deap_fuzzy.aliases import Array

# Takes a plan's index and a point in each row, and returns a column for each of its outputs.
Evaluate: TypeAlias = Callable[[Array, Array], Array]


class Effort(NamedTuple):
    """How hard to look. No figure here grows faster than the number of parameters."""

    axis_points: int  # shared among the axes
    least_axis_points: int  # on each axis
    samples: int  # spread over the whole box
    samples_per_parameter: int
    restarts: int  # further descents, from samples that beat their neighbours
    rescans: int  # further scans of the axes, through the best point
    iterations: int  # of one descent
    subsets: int  # under a budget, this many choices of parameters are all tried
    tolerance: float  # as a share of the spread of the values seen
    searches_every_level: bool = True  # if not, most levels try their neighbours' extreme points


QUICK = Effort(9, 5, 8, 0, 0, 0, 30, 6, 1e-6)
SEARCHING = QUICK._replace(searches_every_level=False)
THOROUGH = Effort(65, 9, 96, 4, 5, 3, 60, 40, 1e-7)


class Found(NamedTuple):
    """For each box, the least value found and the point that gives it."""

    value: Array
    point: Array
    error: Array  # how much lower the value may be close to the point
    is_monotone: Array  # whether all that was seen fits a monotone function

    def take(self, boxes: Array | slice) -> "Found":
        return Found(*(field[boxes] for field in self))

    def improve(self, boxes: Array, other: "Found") -> None:
        """Take over what is better in `other`, which has an entry for each of these boxes."""
        better = other.value < self.value[boxes]
        for mine, theirs in zip(self, other, strict=True):
            mine[boxes[better]] = theirs[better]


@dataclass(frozen=True)
class Boxes:
    """Each box asks for the least of `sign` times one output, for one plan.

    A place in a box is given in unit coordinates, from 0 at `lower` to 1 at `upper`.
    """

    evaluate: Evaluate
    likely: Array
    plan: Array
    output: Array
    sign: Array
    lower: Array
    upper: Array

    def __len__(self) -> int:
        return len(self.plan)

    def take(self, boxes: Array) -> Self:
        return replace(
            self,
            plan=self.plan[boxes],
            output=self.output[boxes],
            sign=self.sign[boxes],
            lower=self.lower[boxes],
            upper=self.upper[boxes],
        )

    def points(self, places: Array) -> Array:
        """The points at some places in each box. The ends of a box are met exactly."""
        lower, upper = self.lower[:, None], self.upper[:, None]
        return np.asarray(np.clip((1 - places) * lower + places * upper, lower, upper))

    def place_of(self, point: Array) -> Array:
        """The place in each box that is nearest to a point."""
        width = self.upper - self.lower
        return np.asarray(np.clip((point - self.lower) / np.where(width > 0, width, 1.0), 0, 1))

    def at(self, places: Array) -> Array:
        """The values at some places in each box, with a row for each box."""
        return self.at_points(self.points(places))

    def at_points(self, points: Array) -> Array:
        """Boxes of one plan often ask for the same point, which is then evaluated once."""
        count, per_box, size = points.shape
        rows = np.empty((count, per_box, size + 1))
        rows[..., 0], rows[..., 1:] = self.plan[:, None], points
        rows = rows.reshape(-1, size + 1)
        as_bytes = rows.view(np.dtype((np.void, rows.strides[0]))).ravel()
        _, first, source = np.unique(as_bytes, return_index=True, return_inverse=True)
        values = self.evaluate(rows[first, 0].astype(np.intp), rows[first, 1:])
        own = values[source.reshape(count, per_box), self.output[:, None]]
        return np.asarray(own * self.sign[:, None])

    def along_axes(self, place: Array, marks: Array) -> Array:
        """The values with one coordinate at a time moved to its marks: box, axis, mark."""
        count, size = place.shape
        marks = np.broadcast_to(marks, (count, size, marks.shape[-1]))
        moved = np.eye(size, dtype=bool)[:, None, :]
        places = np.where(moved, marks[..., None], place[:, None, None, :])
        return self.at(places.reshape(count, -1, size)).reshape(marks.shape)


def best_of(places: Array, values: Array) -> tuple[Array, Array]:
    """Each box's best place and its value. The first wins a tie."""
    boxes, best = np.arange(len(values)), values.argmin(axis=1)
    return places[boxes, best], values[boxes, best]
