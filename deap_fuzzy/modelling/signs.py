"""How far the variables that may take either sign can really go."""

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.base import Variables
from deap_fuzzy.modelling.highs import highs_lp, new_highs
from deap_fuzzy.modelling.quantities import Quantities, form_ranges, widened
from deap_fuzzy.modelling.region import Region

_MARGIN = 1e-6  # an implied bound is widened by this share, so that rounding loses no plan


def bounds_for_signs(region: Region, wanted: Array) -> tuple[Array, Array]:
    """The bounds, with what the rows imply where a `wanted` variable of either sign has none."""
    lower, upper = region.least.copy(), region.most.copy()
    either_sign = wanted & (lower < 0) & (upper > 0)
    for bounds, implied, outward in zip(
        (lower, upper), region.implied_bounds, (-1, 1), strict=True
    ):
        for index in np.flatnonzero(either_sign & np.isinf(bounds)).tolist():
            bound = implied[index]
            if np.isinf(bound):
                bound = furthest(region, np.eye(1, region.size, index)[0], outward)
            bound += outward * _MARGIN * abs(bound)
            bounds[index] = outward * np.ceil(outward * bound) if region.integer[index] else bound
    # Bounds cross only in an infeasible model, which the rows themselves then show.
    crossed = lower > upper
    return np.where(crossed, upper, lower) + 0.0, np.where(crossed, lower, upper) + 0.0


def furthest(region: Region, form: Array, outward: int) -> float:
    """The extreme of `form @ x` over all the rows together, with no variable held to be whole."""
    variables = region.variables
    continuous = Variables(variables.names, region.least, region.most, np.zeros(region.size, bool))
    highs = new_highs({"output_flag": False})
    highs.passModel(highs_lp(continuous, region.rows, -outward * form / np.abs(form).max()))
    highs.run()
    if highs.getModelStatus().name != "kOptimal":
        return outward * np.inf
    return float(form @ highs.getSolution().col_value)


def exposure_ranges(region: Region, quantities: Quantities) -> tuple[Array, Array]:
    """Bounds on each exposure among the feasible plans."""
    matrix, offset = widened(quantities.matrix, region.size), quantities.offset
    ends = form_ranges(matrix, offset, *region.implied_bounds)
    for end, outward in zip(ends, (-1, 1), strict=True):
        for index in np.flatnonzero(~np.isfinite(end)).tolist():
            end[index] = offset[index] + furthest(region, matrix[[index]].toarray()[0], outward)
            if np.isinf(end[index]):
                break  # one exposure without a bound is enough to know
        end += outward * _MARGIN * np.abs(end)
    return ends
