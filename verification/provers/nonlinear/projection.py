"""Moving a solver's plan, which leans on its tolerance, onto the constraints themselves."""

from collections.abc import Callable

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.base import Variables

_ROUNDS = 12
_DIFFERENCE = 1e-7  # of a value, for a slope
_INSIDE = 1e-12  # of the size of a row's terms: far enough in to survive rounding error
_ACROSS = 3e-8  # of a value: just past the tolerance within which a solver takes either branch
_FLAT = 1e-100
_TRIES = 64


def both_sides(plan: Array, variables: Variables, cost: Callable[[Array], Array]) -> list[Array]:
    """A plan on the edge of a branch, and the cheapest few of the plans just beside it."""
    low, high = variables.whole_bounds()
    steps = _ACROSS * np.maximum(np.abs(plan), np.minimum(high - low, 1.0)) * ~variables.integer
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (_TRIES, len(plan)))
    beside = np.unique(np.clip(plan + signs * steps, low, high), axis=0)
    rounded = np.clip(plan.round(7), low, high)  # for a test such as `x == 0.5`
    return [plan, rounded, *beside[cost(beside)[:, 0].argsort()[:2]]]


def projected(
    values: Callable[[Array], Array], is_equality: Array, plan: Array, variables: Variables
) -> Array:
    """The nearest plan whose `values` are at most 0, or are 0, by Gauss-Newton steps."""
    low, high = variables.whole_bounds()
    is_free = ~variables.integer & (low < high)
    is_held = is_equality.copy()  # a row that has been broken stays held, or it would break again
    for _ in range(_ROUNDS):
        now = values(plan[None])[0]
        if not np.isfinite(now).all() or not is_free.any():
            break
        sizes = np.maximum(np.abs(plan), 1e-3 * np.minimum(high - low, 1.0))[is_free]
        steps = _DIFFERENCE * np.where(plan > (low + high) / 2, -1.0, 1.0)[is_free]
        nudged = np.tile(plan, (len(sizes), 1))
        nudged[:, is_free] += np.diag(steps * sizes)
        slopes = np.nan_to_num((values(nudged) - now).T / steps, posinf=0.0, neginf=0.0)
        inside = _INSIDE * np.abs(slopes).sum(axis=1)
        is_broken = np.where(is_equality, np.abs(now) > inside, now > 0)
        if not is_broken.any():
            break
        is_held |= is_broken
        wanted = np.where(is_equality, -now, np.minimum(-now - inside, 0.0))[is_held]
        norms = np.linalg.norm(slopes[is_held], axis=1)
        norms[norms < _FLAT] = np.inf  # no free variable moves such a row
        move = np.linalg.lstsq(slopes[is_held] / norms[:, None], wanted / norms, rcond=1e-9)[0]
        moved = plan.copy()
        moved[is_free] += move * sizes
        plan = np.clip(moved, low, high)
        is_free &= plan == moved
    return plan
