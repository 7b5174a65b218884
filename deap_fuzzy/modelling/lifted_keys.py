"""An order's keys as forms of a lifting, for objectives whose terms' ranges do not add up."""

import math

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.lifting import Forms, Lifting
from deap_fuzzy.modelling.objective import CORNER_SIDES, JointRange
from deap_fuzzy.numbers import Trapezoidal
from deap_fuzzy.orders import Order

_CANCELLED = 1e-13  # a sum this small beside its terms is rounding error


def corner_weights(order: Order, weight: float) -> list[Array]:
    """For each column of a linear order, each key's weights on the corners of an objective."""
    steps = Trapezoidal(*np.tril(np.ones((4, 4))))  # number i has 1 from corner i on, else 0
    tables = [np.array(column, dtype=float) for column in order.keys(steps)]
    on_cost = [-np.diff(table, axis=1, append=0.0) for table in tables]
    return [-table[:, ::-1] if weight > 0 else table for table in on_cost]


def _sum(terms: Array) -> Array:
    total = terms.sum(axis=0)
    return np.where(np.abs(total) > _CANCELLED * np.abs(terms).sum(axis=0), total, 0.0)


class LiftedObjective:
    """Writes weighted sums of one objective's corners as forms, to be minimised.

    A corner is the likely value and a margin, which is convex. So a key that counts margins as harm
    stays a linear program, and one that *rewards* a margin needs binary switches.
    """

    def __init__(self, joint: JointRange) -> None:
        self.joint = joint
        self._sizes = np.array([[margins.rise, margins.fall] for margins in joint.margins])

    def _margin_weights(self, weights: Array) -> Array:
        """The weight on each corner's margin. Equal margins count at the first of them."""
        signed, merged = weights * CORNER_SIDES, np.zeros((4, 4))
        for corner, sizes in enumerate(self._sizes):
            same = [np.allclose(sizes, other, rtol=_CANCELLED, atol=0) for other in self._sizes]
            merged[corner, same.index(True)] = signed[corner] * sizes.any()
        return _sum(merged)

    def _kinks(self, weights: Array) -> Array:
        """With no budget, the weight on the negative part of each exposure."""
        return _sum((weights * CORNER_SIDES)[:, None] * self._sizes.sum(axis=1))

    def _rewarded(self, weights: Array) -> Array:
        """For each number, whether this key gains if the number's push is overstated."""
        if self.joint.budget == math.inf:
            return self._kinks(weights) < 0
        return np.full(len(self.joint.quantities), (self._margin_weights(weights) < 0).any())

    def is_convex(self, weights: Array) -> bool:
        return not self._rewarded(weights).any()

    def with_convex_tie_breaks(self, column: Array) -> Array:
        """Keys that rank alike. Adding the first key to a tie-break often cancels its reward."""
        first, *others = column
        ties = [
            key + first if not self.is_convex(key) and self.is_convex(key + first) else key
            for key in others
        ]
        return np.array([first, *ties])

    def forms(self, lifting: Lifting, keys: Array) -> list[Forms]:
        """A form for each row of weights. At its least, it has the key's true value."""
        joint, quantities = self.joint, self.joint.quantities
        pinned = np.any([self._rewarded(key) for key in keys], axis=0)
        if joint.budget == math.inf:
            wanted = np.any([self._kinks(key) for key in keys], axis=0)
        else:
            wanted = np.full(len(quantities), any(self._margin_weights(k).any() for k in keys))
        negative_parts = lifting.negative_parts(quantities, wanted, pinned)
        coefficients, constant = joint.objective.likely
        likely = sparse.csr_array(np.append(constant, coefficients)[None])
        if joint.budget == math.inf:
            margins = [self._all_pushes(lifting, key, negative_parts) for key in keys]
        else:
            margins = self._largest_pushes(lifting, keys, negative_parts)
        return [
            _tidy_total(lifting, [_sum(key) * likely, *parts])
            for key, parts in zip(keys, margins, strict=True)
        ]

    def _all_pushes(self, lifting: Lifting, key: Array, negative_parts: Forms) -> list[Forms]:
        quantities = self.joint.quantities
        slopes = _sum((key * CORNER_SIDES)[:, None] * self._sizes[:, 0])
        exposures = lifting.forms(quantities.matrix, quantities.offset)
        return [
            sparse.csr_array(slopes[None]) @ exposures,
            sparse.csr_array(self._kinks(key)[None]) @ negative_parts,
        ]

    def _largest_pushes(
        self, lifting: Lifting, keys: Array, negative_parts: Forms
    ) -> list[list[Forms]]:
        joint, weights = self.joint, np.array([self._margin_weights(key) for key in keys])
        parts: list[list[Forms]] = [[] for _ in keys]
        for margins, own in zip(joint.margins, weights.T, strict=True):
            pushes = lifting.pushes(margins, negative_parts)
            if (own > 0).any():
                form = lifting.at_least_largest(pushes, joint.budget)
                for key in np.flatnonzero(own > 0).tolist():
                    parts[key].append(own[key] * form)
            if (own < 0).any():
                least, most = lifting.ranges(joint.quantities)
                ceilings = np.maximum(margins.rise * most, -margins.fall * least)
                form = lifting.at_most_largest(pushes, joint.budget, ceilings)
                for key in np.flatnonzero(own < 0).tolist():
                    parts[key].append(own[key] * form)
        return parts


def _tidy_total(lifting: Lifting, parts: list[Forms]) -> Forms:
    terms = np.vstack([lifting.total(part).toarray() for part in parts])
    return sparse.csr_array(_sum(terms)[None])
