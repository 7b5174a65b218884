"""Signs that a linear model is not the one that its author meant."""

import re
import warnings

import numpy as np

from deap_fuzzy.errors import InputWarning, listing
from deap_fuzzy.modelling.base import Model, Tolerances
from deap_fuzzy.modelling.linear import LinearModel, Objective
from deap_fuzzy.numbers.base import as_uncertain

_GAINS = re.compile(r"(total|net|gross)?(profit|revenue|income|margin|earnings)s?")
_COSTS = re.compile(r"(total|net)?(cost|expense)s?")
_MOST_DOUBTS = 3  # of one kind; more of them have the same cause


def doubts_about(model: Model) -> list[str]:
    """A sentence for each thing that looks misread. A proof about such a model is of no use."""
    linear = model.stated.linear
    if linear is None or not linear.has_objective:
        return []
    doubts = [doubt for each in linear.objectives if (doubt := _about_objective(linear, each))]
    return doubts + _free_variables(linear)[:_MOST_DOUBTS] + _strict_equalities(linear)


def warn_of_doubts(model: Model) -> None:
    """Warn before any work is done, so that a long run on a misread model can be stopped."""
    for doubt in doubts_about(model):
        warnings.warn(doubt, InputWarning, stacklevel=3)


def _about_objective(model: LinearModel, objective: Objective) -> str | None:
    name, coefficients = objective.name, as_uncertain(objective.coefficients)
    if not (np.any(coefficients.lo) or np.any(coefficients.hi)):
        return f"The objective {name} has no terms, so every feasible plan is optimal on it."
    maximised = objective.weight > 0
    direction, other = ("maximised", "minimised") if maximised else ("minimised", "maximised")
    prices = coefficients.likely
    is_named_for_the_other = (_COSTS if maximised else _GAINS).fullmatch(
        re.sub(r"\(.*|[^a-z]", "", name.casefold())
    )
    # A profit with every sign turned is how a maximum is written for a solver that only minimises.
    if is_named_for_the_other and prices.sum() > 0:
        return f"The objective {name} is {direction}. Should it be {other}?"
    every_unit_harms = (prices * objective.weight <= 0).all() and prices.any()
    if len(model.objectives) == 1 and every_unit_harms and _can_do_nothing(model):
        return (
            f"With {name} {direction}, the best plan is to do nothing. Should it be {other}, or is "
            "a constraint missing?"
        )
    return None


def _can_do_nothing(model: LinearModel) -> bool:
    """Whether 0 is every variable's least value, and meets constraints that then have no use."""
    if model.variables.lower.any() or not model.rows.names:
        return False
    nothing = np.zeros((1, len(model.variables)))
    return not model.excess(nothing, Tolerances())[1].any()


def _strict_equalities(model: LinearModel) -> list[str]:
    """Equalities that cannot hold for every value, or only by shutting a variable out."""
    constraints = model.constraints
    is_worst = np.array([(own or model.method) == "worst" for own in constraints.methods], bool)
    is_strict = is_worst & (constraints.lower == constraints.upper).all(axis=0)
    if not is_strict.any() or model.uncertainty_budget == 0:
        return []
    quantities = constraints.quantities(model.variables)
    varies = np.add(*quantities.reach(model.worst_level)) > 0
    owners = np.unique(quantities.owner[varies & ~quantities.can_cancel(model.variables)])
    names = [constraints.names[row] for row in owners[is_strict[owners]]]
    if not names:
        return []
    return [
        f"{listing(names, 4)} {'is an equality' if len(names) == 1 else 'are equalities'} with an "
        "uncertain number, which under the method worst holds only if that number multiplies 0. "
        "Should it be an inequality, or have the method average?"
    ]


def _free_variables(model: LinearModel) -> list[str]:
    """Variables that cost nothing, have no limit, and meet most of the constraints alone."""
    rows, variables = model.rows, model.variables
    is_priced = np.zeros(len(variables), dtype=bool)
    for objective in model.objectives:
        coefficients = as_uncertain(objective.coefficients)
        is_priced |= (coefficients.lo != 0) | (coefficients.hi != 0)
    entries = rows.matrix.tocoo()
    rows_of = np.bincount(entries.col, minlength=len(variables))
    in_most_rows = (rows_of == len(rows.names)) | (rows_of > max(1, len(rows.names) / 2))

    doubts = []
    for sign, bound in ((1, variables.upper), (-1, variables.lower)):
        rises = sign * entries.data > 0
        is_stopped = np.isfinite(np.where(rises, rows.upper[entries.row], rows.lower[entries.row]))
        never_stopped = np.bincount(entries.col, is_stopped, len(variables)) == 0
        is_free = ~is_priced & np.isinf(bound) & never_stopped & in_most_rows & (rows_of > 0)
        for index in np.flatnonzero(is_free)[:_MOST_DOUBTS].tolist():
            met = dict.fromkeys(rows.names[row] for row in entries.row[entries.col == index])
            doubts.append(
                f"The variable {variables.names[index]} costs nothing and has no limit, so by "
                f"itself it meets {listing(met, 4)}. Is it a total that was read as a variable, or "
                "is its cost missing?"
            )
    return doubts
