"""Each objective's own optimum, or the reason that there is none."""

import math
from dataclasses import dataclass, field

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.verification.provers.base import Found, Point, Prover
from deap_fuzzy.verification.provers.key_space import KeySpace

_DIAGNOSIS_SECONDS = 20.0  # a longer list of conflicting constraints is better than a long wait


@dataclass(frozen=True)
class Optima:
    """`status` is `optimal`, `infeasible`, `unbounded` or `limit`. `found` is by first key."""

    status: str
    found: list[Found] = field(default_factory=list)
    conflict: tuple[str, ...] = ()
    unbounded: tuple[str, str] | None = None  # an objective, and a variable at fault

    @property
    def points(self) -> list[Point]:
        return [each.point for each in self.found if each.point is not None]

    def floors(self, space: KeySpace) -> Array:
        """A proven floor under each first key, without the constants."""
        floors = space.ideal.copy()
        for key, found in zip(space.firsts, self.found, strict=False):
            floors[key] = max(floors[key], found.bound)
        return floors


def find_optima(prover: Prover, explain: bool = True) -> Optima:
    """Also records each proven optimum in the prover's `space.ideal`."""
    space, budget, found = prover.space, prover.budget, []
    for place, key in enumerate(space.firsts):
        with budget.limited(budget.seconds_left / (len(space.firsts) - place)):
            result = prover.minimise(space.unit(key))
        if result.proven is not None:
            prover.record_optimum(key, result.proven)
        elif failure := _failure(prover, place, result, explain):
            return failure
        found.append(result if result.status != "infeasible" else Found("unknown"))
    proven = np.isfinite(space.ideal[space.firsts]).all()
    return Optima("optimal" if proven else "limit", found)


def _failure(prover: Prover, place: int, result: Found, explain: bool) -> Optima | None:
    """Solvers confuse unbounded with infeasible, so each is proven by a problem of its own."""
    space = prover.space
    if result.bound > -math.inf:
        return None
    if result.point is None and prover.minimise(np.zeros(space.count)).point is None:
        if not prover.is_infeasible():
            return None
        with prover.budget.limited(_DIAGNOSIS_SECONDS):
            return Optima("infeasible", conflict=prover.conflict() if explain else ())
    variable = prover.unbounded_variable(space.firsts[place])
    names = prover.model.objective_names
    objective = names[place * len(names) // len(space.firsts)]
    return None if variable is None else Optima("unbounded", unbounded=(objective, variable))
