"""Finite differences, which cost one evaluation for each variable, or two if central."""

from collections.abc import Callable

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.encodings import PlanEncoding

# The steps that balance rounding error against curvature, as shares of a variable's size.
_FORWARD_STEP = float(np.finfo(float).eps ** (1 / 2))
_CENTRAL_STEP = 1e-7


def free_columns(encoding: PlanEncoding, integer: bool) -> Array:
    """The columns of the real variables, or of the integer ones, that are not fixed."""
    columns = np.arange(encoding.width)[encoding.number_columns]
    chosen = (encoding.integer == integer) & (encoding.up > encoding.low)
    return np.asarray(columns[chosen[columns]])


def slopes(
    measure: Callable[[Array], Array],
    encoding: PlanEncoding,
    x: Array,
    values: Array,
    columns: Array,
    central: bool = False,
) -> Array:
    """The slope of each of the `values` at the plan `x`, with a row for each value.

    `measure` gives a row of values for each plan. Every plan that it gets is valid: steps stay
    within the bounds, and an integer steps by one. A slope that is not finite counts as 0.
    """
    low, up, here = encoding.low[columns], encoding.up[columns], x[columns]
    size = np.maximum(np.abs(here), np.minimum(up - low, 1.0))
    step = np.minimum(size * (_CENTRAL_STEP if central else _FORWARD_STEP), (up - low) / 2)
    step = np.where(encoding.integer[columns], 1.0, step)

    def moved_to(targets: Array) -> Array:
        plans = np.tile(x, (len(columns), 1))
        plans[np.arange(len(columns)), columns] = targets
        return plans

    if central:
        ahead, behind = np.minimum(here + step, up), np.maximum(here - step, low)
        after, before = np.split(measure(np.vstack([moved_to(ahead), moved_to(behind)])), 2)
    else:
        ahead, behind = np.where(here + step <= up, here + step, here - step), here
        after, before = measure(moved_to(ahead)), values
    with np.errstate(all="ignore"):
        quotients = (after - before).T / (ahead - behind)
    return np.where(np.isfinite(quotients), quotients, 0.0)
