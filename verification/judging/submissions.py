"""Plans from a population, a hall of fame, an array, dicts or a search's result."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from deap_fuzzy.aliases import Values
from deap_fuzzy.errors import InputError, listing, unknown
from deap_fuzzy.modelling.base import Model, Variables
from deap_fuzzy.modelling.submitted import POINT_LABELS, Claim, Submitted, point_of
from deap_fuzzy.numbers.base import as_uncertain

_CLAIM_TOLERANCE = 1e-9


def listed(plans: Any) -> list[Any]:
    """The single plans in any collection of them; one plan alone counts as a collection."""
    if hasattr(plans, "to_dict") and hasattr(plans, "columns"):  # a data frame
        return list(plans.to_dict("records"))
    if hasattr(plans, "to_dict") and hasattr(plans, "index") and len(plans) > 0:  # a series
        is_one_named_plan = isinstance(plans.index[0], str) and np.isscalar(plans.iloc[0])
        plans = plans.to_dict() if is_one_named_plan else plans
    if isinstance(plans, Mapping) or hasattr(plans, "fitness"):
        return [plans]
    if isinstance(plans, str | bytes) or not hasattr(plans, "__iter__"):
        raise InputError(f"expected plans, got {plans!r}; models.read_plans reads a file of them")
    items = list(plans)
    return [items] if items and np.isscalar(items[0]) else items


def _genes(plan: Any, variables: Variables, place: int) -> list[float]:
    names = variables.names
    if isinstance(plan, Mapping):
        plan = {getattr(key, "name", key): value for key, value in plan.items()}
        try:
            plan = variables.encoding.by_column(plan)
        except InputError as error:
            raise InputError(f"plan {place}: {error}") from None
        if missing := [name for name in names if plan.get(name) is None]:
            spare = [key for key in plan if key not in names]
            hint = f" ({unknown('variable', spare[0], missing)})" if spare else ""
            raise InputError(f"plan {place} has no value for {listing(missing)}{hint}")
        plan = [plan[name] for name in names]
    elif isinstance(plan, set | frozenset):  # DEAP's knapsack style: the items that are taken
        plan = {getattr(item, "name", item) for item in plan}
        if strangers := plan - set(range(len(names))) - set(names):
            raise InputError(f"plan {place}: {unknown('variable', next(iter(strangers)), names)}")
        plan = [index in plan or name in plan for index, name in enumerate(names)]
    try:
        genes: list[float] = np.array(plan, dtype=float).ravel().tolist()
    except (TypeError, ValueError):
        raise InputError(f"plan {place} is not a sequence of numbers: {plan!r:.80}") from None
    if len(genes) != len(names):
        raise InputError(f"plan {place} has {len(genes)} values for {len(names)} variables")
    for name, gene in zip(names, genes, strict=True):
        if not math.isfinite(gene):
            raise InputError(f"plan {place}: {name} is {gene}, which is not a number")
    return genes


def _stored(plan: Any, place: int, count: int) -> list[Claim]:
    fitness = getattr(plan, "fitness", None)
    if fitness is None or not fitness.valid:
        return []
    if len(fitness.values) != count:
        raise InputError(
            f"plan {place + 1} has {len(fitness.values)} fitness values for {count} objectives"
        )
    return [
        Claim(
            place,
            objective,
            label,
            point_of(value, label) if uncertain else float(getattr(value, "lo", value)),
        )
        for objective, value in enumerate(fitness.values)
        for uncertain in [bool(getattr(value, "radius", 0))]
        for label in (POINT_LABELS if uncertain else ("likely",))
    ]


def submitted(model: Model, plans: Any) -> Submitted:
    if isinstance(plans, Submitted):
        return plans
    items = listed(getattr(plans, "x", plans) if hasattr(plans, "runs") else plans)
    if not items:
        raise InputError("there are no plans to verify")
    if model.stated is not model and len(items[0]) == len(model.stated.variables):
        return Submitted(model.completed(submitted(model.stated, items).x))
    x = np.array([_genes(plan, model.variables, place) for place, plan in enumerate(items, 1)])
    if not model.has_objective:  # a stored fitness then measures something else
        return Submitted(x)
    claims = (
        claim
        for place, plan in enumerate(items)
        for claim in _stored(plan, place, len(model.weights))
    )
    return Submitted(x, tuple(claims))


def wrong_claims(
    model: Model, claims: Sequence[Claim], values: Sequence[Values]
) -> dict[int, dict[str, float]]:
    """By plan, each objective whose stated value is not the recomputed one, with that value."""
    true = {
        (o, label): point_of(value, label)
        for o, value in enumerate(values)
        for label in POINT_LABELS
    }
    sizes = [
        np.maximum(np.abs(number.lo), np.abs(number.hi)) for number in map(as_uncertain, values)
    ]
    wrong: dict[int, dict[str, float]] = {}
    for claim in claims:
        actual, size = (
            true[claim.objective, claim.label][claim.plan],
            sizes[claim.objective][claim.plan],
        )
        if claim.value != actual and not abs(
            claim.value - actual
        ) <= claim.rounding + _CLAIM_TOLERANCE * max(size, 1e-3):
            wrong.setdefault(claim.plan, {}).setdefault(
                model.objective_names[claim.objective], claim.value
            )
    return wrong
