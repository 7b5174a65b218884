"""Each objective's own optimum, or the reason that there is none."""

import math
from dataclasses import dataclass, field

import numpy as np

from deap_fuzzy.verification.solving import diagnosis
from deap_fuzzy.verification.solving.key_space import Found, KeySpace, Point

_DIAGNOSIS_SECONDS = 20.0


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


def find_optima(space: KeySpace, explain: bool = True) -> Optima:
    """Also records each proven optimum in `space.ideal`."""
    found = []
    for place, key in enumerate(space.firsts):
        with space.solver.limited(space.solver.seconds_left / (len(space.firsts) - place)):
            result = space.minimise(space.unit(key))
        if result.proven is not None:
            space.record_optimum(key, result.proven)
        elif failure := _failure(space, place, result, explain):
            return failure
        found.append(result if result.status != "infeasible" else Found("unknown"))
    proven = np.isfinite(space.ideal[space.firsts]).all()
    return Optima("optimal" if proven else "limit", found)


def _failure(space: KeySpace, place: int, result: Found, explain: bool) -> Optima | None:
    """Solvers confuse unbounded with infeasible, so each is proven by a problem of its own."""
    if result.bound > -math.inf:
        return None
    if result.point is None and space.minimise(np.zeros(space.count)).point is None:
        if not diagnosis.is_infeasible(space, presolve=False):
            return None
        with space.solver.limited(_DIAGNOSIS_SECONDS):
            return Optima("infeasible", conflict=diagnosis.conflict(space) if explain else ())
    variable = diagnosis.runaway(space, space.firsts[place])
    names = space.model.objective_names
    objective = names[place * len(names) // len(space.firsts)]
    return None if variable is None else Optima("unbounded", unbounded=(objective, variable))
