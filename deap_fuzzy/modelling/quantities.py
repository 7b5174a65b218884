"""The uncertain numbers of an objective or of constraints, each with all that it multiplies."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.base import Variables
from deap_fuzzy.numbers.points import between


def coefficient_name(variable: str) -> str:
    return f"coefficient of {variable}"


@dataclass(frozen=True, eq=False)
class Quantities:
    """Number `k` is the trapezoid `corners[:, k]`, and multiplies `matrix[k] @ x + offset[k]`.

    That factor is its *exposure*. It belongs to the constraint `owner[k]`, taken as its left side
    less its right, or with owner 0 to an objective. The numbers of one owner vary independently.
    """

    names: tuple[str, ...]
    is_parameter: Array  # whether the user gave it its name
    corners: Array
    matrix: Any
    offset: Array
    owner: Array

    @classmethod
    def coefficients(
        cls, names: Sequence[str], corners: Array, column: Array, owner: Array
    ) -> "Quantities":
        """The uncertain ones among coefficients that each multiply one of the named variables."""
        kept = np.flatnonzero(corners[0] != corners[3])
        count, column = len(kept), column[kept]
        matrix = sparse.csr_array((np.ones(count), (np.arange(count), column)), (count, len(names)))
        own = tuple(coefficient_name(names[index]) for index in column.tolist())
        unnamed = np.zeros(count, dtype=bool)
        return cls(own, unnamed, corners[:, kept], matrix, np.zeros(count), owner[kept])

    @classmethod
    def constants(cls, name: str, corners: Array, sign: float, size: int) -> "Quantities":
        """The uncertain ones among numbers that are added with this sign, one for each owner."""
        owner = np.flatnonzero(corners[0] != corners[3])
        count = len(owner)
        matrix, unnamed = sparse.csr_array((count, size)), np.zeros(count, dtype=bool)
        return cls((name,) * count, unnamed, corners[:, owner], matrix, np.full(count, sign), owner)

    @classmethod
    def joined(cls, parts: Sequence["Quantities"]) -> "Quantities":
        return cls(
            tuple(name for part in parts for name in part.names),
            np.concatenate([part.is_parameter for part in parts]),
            np.hstack([part.corners for part in parts]),
            sparse.vstack([part.matrix for part in parts], format="csr"),
            np.concatenate([part.offset for part in parts]),
            np.concatenate([part.owner for part in parts]),
        )

    def where(self, chosen: Array) -> "Quantities":
        kept = np.flatnonzero(chosen)
        return Quantities(
            tuple(self.names[index] for index in kept.tolist()),
            self.is_parameter[kept],
            self.corners[:, kept],
            self.matrix[kept],
            self.offset[kept],
            self.owner[kept],
        )

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def likely(self) -> Array:
        return between(self.corners[1], self.corners[2], 0.5)

    def reach(self, level: float = 0.0) -> tuple[Array, Array]:
        """How far below and above its likely value each number can lie, in its cut at a level."""
        low, high = self._cut(level)
        return self.likely - low, high - self.likely

    def _cut(self, level: float) -> tuple[Array, Array]:
        corners = self.corners
        return between(corners[0], corners[1], level), between(corners[3], corners[2], level)

    def within(self, level: float) -> "Quantities":
        """Triangles that span the cuts at a level, with the same likely values."""
        low, high = self._cut(level)
        return replace(self, corners=np.stack([low, self.likely, self.likely, high]))

    def exposures(self, x: Array) -> Array:
        """What each number multiplies, with a plan in each row."""
        return np.asarray((self.matrix @ x.T).T + self.offset)

    def totals(self, amounts: Array, owners: int) -> tuple[Any, Array]:
        """For each owner, the coefficients and the constant of `amounts` times the exposures."""
        places = self.owner, np.arange(len(self))
        weights = sparse.csr_array((amounts, places), (owners, len(self)))
        return weights @ self.matrix, weights @ self.offset

    def signs(self, variables: Variables) -> Array:
        """1 or -1 for an exposure whose sign the bounds settle, and otherwise 0."""
        least, most = form_ranges(self.matrix, self.offset, *variables.whole_bounds())
        return np.where(least >= 0, 1.0, np.where(most <= 0, -1.0, 0.0))

    def can_cancel(self, variables: Variables) -> Array:
        """Whether a number has terms of opposite signs, so that their ranges do not add up."""
        above, below = (self.matrix > 0).astype(float), (self.matrix < 0).astype(float)
        positive, negative = variables.upper > 0, variables.lower < 0
        rises = (above @ positive + below @ negative > 0) | (self.offset > 0)
        falls = (above @ negative + below @ positive > 0) | (self.offset < 0)
        return np.asarray(rises & falls & (self.term_counts > 1))

    @property
    def term_counts(self) -> Array:
        return np.asarray(np.diff(self.matrix.indptr) + (self.offset != 0))

    def defining_arrays(self) -> list[Array]:
        matrix = self.matrix.sorted_indices()
        return [self.corners, matrix.indptr, matrix.indices, matrix.data, self.offset, self.owner]


def widened(matrix: Any, width: int) -> Any:
    """A sparse matrix with empty columns added."""
    matrix = sparse.csr_array(matrix)
    return sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), (matrix.shape[0], width))


def form_ranges(matrix: Any, offset: Array, lower: Array, upper: Array) -> tuple[Array, Array]:
    """The least and the greatest value of each `matrix[k] @ x + offset[k]` within bounds."""
    entries = matrix.tocoo()
    kept = entries.data != 0
    row, column, data = entries.row[kept], entries.col[kept], entries.data[kept]
    ends = np.sort([data * lower[column], data * upper[column]], axis=0)
    least, most = (offset + np.bincount(row, end, len(offset)) for end in ends)
    return least, most
