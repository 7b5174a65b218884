"""What can be said of one plan, and how its gap is measured."""

from dataclasses import dataclass, field

import numpy as np

from deap_fuzzy.aliases import Array


@dataclass(frozen=True)
class Verdict:
    """`status` is `optimal`, `dominated`, `infeasible`, `undecided` or `unchecked`.

    It is `feasible` in place of `optimal` for a model with no objective.

    `gap` is given only when it is proven; `gap_bound` is a proven ceiling on it otherwise.
    `misreported` maps each objective whose stored value is wrong to that value.
    `passes_with_tolerance` is given if the plan is infeasible only by its printed rounding.
    """

    status: str
    gap: float | None = None
    gap_bound: float | None = None
    better: Array | None = None
    violations: dict[str, float] = field(default_factory=dict)
    misreported: dict[str, float] = field(default_factory=dict)
    passes_with_tolerance: float | None = None

    @property
    def most_gap(self) -> float | None:
        """The most that the gap can be, if that is known."""
        return self.gap_bound if self.gap is None else self.gap


UNCHECKED = Verdict("unchecked")


def gap_weights(values: Array, ideal: Array) -> Array:
    """What a unit of improvement in each value adds to the gap."""
    scale = np.maximum(np.abs(values), np.where(np.isfinite(ideal), np.abs(ideal), 0.0))
    return np.asarray(1 / np.where(scale > 0, scale, 1.0))


def gap_ceiling(values: Array, floors: Array) -> float:
    """The most that the gap can be, if each ideal lies somewhere from its floor to the value.

    For one value that is the gap to the floor, unless the two differ in sign: an ideal that mirrors
    the value then gives more.
    """
    floors = np.where((values > 0) & (floors < -values), -values, floors)
    return float(np.maximum(values - floors, 0.0) @ gap_weights(values, floors))
