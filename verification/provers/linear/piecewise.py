"""The keys of a model with shared numbers, an uncertainty budget, or margins on its rows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.lifted_keys import LiftedObjective, corner_weights
from deap_fuzzy.modelling.lifting import Forms, Lifting, NoBound
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.modelling.objective import JointRange
from deap_fuzzy.modelling.rows import Rows
from deap_fuzzy.orders import Order
from deap_fuzzy.verification.provers.linear.keys import (
    LinearKeys,
    deciding_keys,
    refusal,
    require_linear,
)
from deap_fuzzy.verification.provers.linear.scaling import common_step

# A coefficient that is a short decimal but for rounding error is put at that decimal, so that the
# steps of a key can be found.
_SHORT_DIGITS = 10
_ROUNDING = 1e-13


@dataclass(frozen=True)
class PiecewiseKeys(LinearKeys):
    """The extra columns are a lifting's. One that is `whole` has a whole number of its units as
    its true value, so it keeps a key's steps although the solver may treat it as continuous.
    """

    lifting: Lifting
    whole: Array

    def extended(self, x: Array) -> Array:
        return self.lifting.extended(x)

    def admitting(self, links: Rows, plan: Array) -> Rows:
        activity = links.activity(self.extended(plan[None]) / self.units)[0]
        return Rows(links.names, links.matrix, links.lower, np.maximum(links.upper, activity))

    @cached_property
    def _is_discrete(self) -> Array:
        return np.asarray(~self._sizes[:, ~self.whole].any(axis=1))


def piecewise_keys(model: LinearModel, order: Order) -> PiecewiseKeys:
    require_linear(order)
    lifting, forms, widths = Lifting(model.region), [], []
    for objective, joint in zip(model.objectives, model.joint_ranges, strict=True):
        lifted = LiftedObjective(
            joint or JointRange(objective, objective.quantities(model.variables), np.inf)
        )
        columns = [
            lifted.with_convex_tie_breaks(c) for c in corner_weights(order, objective.weight)
        ]
        widths += [len(column) for column in columns]
        try:
            forms += lifted.forms(lifting, np.vstack(columns))
        except NoBound as name:
            raise refusal(
                f"under the order {order}, the variables that {str(name)!r} multiplies in "
                f"{objective.name!r} need finite bounds"
            ) from None
    table = _shortened(np.vstack([lifting.total(form).toarray() for form in forms]))
    variables, (units, whole) = lifting.variables, _units(lifting)
    return PiecewiseKeys(
        table[:, 1:],
        table[:, 0],
        deciding_keys(table[:, 1:], widths),
        len(model.variables),
        np.zeros(0, dtype=np.intp),
        variables.lower,
        variables.upper,
        variables.integer,
        units,
        lifting.links,
        lifting,
        whole,
    )


def _shortened(values: Array) -> Array:
    sizes = np.where(values == 0, 1.0, np.abs(values))
    scales = 10.0 ** (_SHORT_DIGITS - np.ceil(np.log10(sizes)))
    short = np.rint(values * scales) / scales
    return np.where(np.abs(short - values) <= _ROUNDING * sizes, short, values)


def _units(lifting: Lifting) -> tuple[Array, Array]:
    """Each column's unit, and whether its true value is always a whole number of them."""
    region = lifting.region
    units, whole = np.append(1.0, region.units), np.append(True, region.integer)  # as in a form
    for block in lifting.blocks:
        if block.is_switch:
            found = [(1.0, True)] * block.size
        elif block.is_elementwise:
            found = [_unit(block.inputs[[row]], units, whole) for row in range(block.size)]
        else:
            found = [_unit(block.inputs, units, whole)] * block.size
        units = np.append(units, [unit for unit, _ in found])
        whole = np.append(whole, np.array([is_whole for _, is_whole in found], dtype=bool))
    return units[1:], whole[1:]


def _unit(inputs: Forms, units: Array, whole: Array) -> tuple[float, bool]:
    """The unit of a variable that takes its values from sums and differences of these forms."""
    used = inputs.indices[inputs.data != 0]
    sizes = _shortened(np.abs(inputs.data[inputs.data != 0]) * units[used])
    if len(sizes) == 0:
        return 1.0, True
    if whole[used].all() and (step := common_step(sizes)):
        return step, True
    of_variables = sizes[used > 0] if (used > 0).any() else sizes
    return float(np.exp2(np.rint(np.log2(of_variables.max())))), False
