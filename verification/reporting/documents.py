"""result.json and plans.csv."""

import json
import math
import platform
from dataclasses import asdict, replace
from importlib import metadata
from typing import Any

import numpy as np

from deap_fuzzy.aliases import Array, Number, Values
from deap_fuzzy.files import delimited
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.modelling.submitted import POINT_LABELS, point_of
from deap_fuzzy.numbers import Range, Uncertain
from deap_fuzzy.numbers.base import points_of
from deap_fuzzy.numbers.points import CUT_POINTS, RANGE_POINTS, outline, without_likely
from deap_fuzzy.search.identity import fingerprint
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.verification.judging.verdicts import UNCHECKED
from deap_fuzzy.verification.reporting.findings import Findings
from deap_fuzzy.verification.reporting.model_text import understood
from deap_fuzzy.verification.reporting.regret_text import least_regret_data, plan_regret_data
from deap_fuzzy.verification.reporting.stored import FORMAT
from deap_fuzzy.version import __version__

_LIBRARIES = ("deap", "pulp", "highspy", "numpy", "scipy", "moocore")


def versions() -> dict[str, str]:
    own = {"deap-fuzzy": __version__, "python": platform.python_version()}
    return own | {name: metadata.version(name) for name in _LIBRARIES}


def _tidy(value: float) -> float | None:
    """A computed value without its rounding error. JSON has no infinity, so that becomes null."""
    return float(f"{value:.15g}") if math.isfinite(value) else None


def _listed(number: Number) -> list[Any]:
    """For each plan, its value or the list of its points; curved sides give their four corners."""
    points = points_of(number)
    if len(points) == RANGE_POINTS and np.array_equal(points[[0, -1]], points[[1, -2]]):
        points = points[[0, -1]]  # a range over intervals
    rows = [
        list(map(_tidy, row)) for row in (outline(points) if len(points) > 4 else points).T.tolist()
    ]
    return [row[0] for row in rows] if len(points) == 1 else rows


def _by_plan(columns: dict[str, Values], count: int) -> list[dict[str, Any]]:
    listed = {name: _listed(number) for name, number in columns.items()}
    return [{name: values[plan] for name, values in listed.items()} for plan in range(count)]


def _likely_values(columns: dict[str, Values]) -> dict[str, Values]:
    """Only a range has a likely value that its corners do not give."""
    return {name: value.likely for name, value in columns.items() if isinstance(value, Range)}


def _exposure(result: Findings) -> dict[str, Any]:
    exposure = result.exposure
    excess = {name: _tidy(amount) for name, amount in exposure.worst_excess.items()}
    return {
        "worst_excess": None if exposure.problem else excess,
        "swings": {
            objective: {name: list(map(_tidy, ends)) for name, ends in swings.items()}
            for objective, swings in exposure.swings.items()
        },
    }


def _details(model: Model, x: Array) -> dict[str, Values]:
    return model.details(x) if len(x) else {}


def _plans(result: Findings) -> list[dict[str, Any]]:
    model, count = result.model, len(result.x)
    named = dict(zip(model.objective_names, result.objectives, strict=True))
    objectives, details = _by_plan(named, count), _by_plan(_details(model, result.x), count)
    curved = {
        name: without_likely(points_of(value)).T
        for name, value in named.items()
        if len(points_of(value)) >= CUT_POINTS
    }
    likely = _by_plan(_likely_values(named), count)
    entries = []
    for plan, verdict in enumerate(result.verdicts):
        computed = bool(result.computed[plan])
        extras = {
            "gap_bound": verdict.gap_bound,
            "passes_with_tolerance": verdict.passes_with_tolerance,
            "misreported": {name: _tidy(value) for name, value in verdict.misreported.items()}
            or None,
            "details": details[plan] if computed and details[plan] else None,
            "likely": likely[plan] if computed and likely[plan] else None,
            "ranges": "estimated" if computed and likely[plan] else None,
            "cuts": {name: list(map(_tidy, points[plan])) for name, points in curved.items()}
            or None,
        }
        entries.append(
            {
                "x": model.variables.written(result.x[plan]),
                "objectives": objectives[plan] if computed else dict.fromkeys(named),
                "status": verdict.status,
                "gap": verdict.gap,
                "violations": {name: _tidy(excess) for name, excess in verdict.violations.items()},
                "better": None
                if verdict.better is None
                else model.variables.written(verdict.better),
            }
            | {key: value for key, value in extras.items() if value is not None}
            | plan_regret_data(result, plan)
        )
    return entries


def values_of(model: Model, plan: Array) -> dict[str, Values]:
    """One plan's objectives and details, as arrays of one value."""
    values = model.objective_values(plan[None])
    return dict(zip(model.objective_names, values, strict=True)) | model.details(plan[None])


def chosen_values(result: Findings) -> dict[str, Values]:
    """The recommended plan's objectives and details, as arrays of one value."""
    assert result.choice is not None
    model, x, plan = result.model, result.choice.x[None], result.chosen_index
    values = (
        model.objective_values(x)
        if plan is None
        else [v[plan : plan + 1] for v in result.objectives]
    )
    return dict(zip(model.objective_names, values, strict=True)) | model.details(x)


def _choice(result: Findings) -> dict[str, Any] | None:
    choice = result.choice
    if choice is None:
        return None
    verdict, better = result.choice_verdict or UNCHECKED, None
    if verdict.better is not None:
        better = {
            "x": result.model.variables.written(verdict.better),
            "objectives": _by_plan(values_of(result.model, verdict.better), 1)[0],
        }
    return {
        "better": better,
        "status": verdict.status,
        "method": choice.method,
        "satisfaction": choice.satisfaction,
        "x": result.model.variables.written(choice.x),
        "objectives": _by_plan(chosen_values(result), 1)[0],
        "exact_satisfaction": choice.exact_satisfaction,
        "goals": [asdict(goal) for goal in choice.goals],
        "memberships": choice.memberships,
        "stays_optimal": result.stays_optimal,
        "likely": _by_plan(_likely_values(chosen_values(result)), 1)[0],
    } | _exposure(result)


def _exact(result: Findings) -> dict[str, Any]:
    exact, model = result.exact, result.model
    floors = [] if exact.floors is None else model.natural(exact.floors).tolist()
    return {
        "status": exact.status,
        "ideal": {
            name: None if value is None else _tidy(value) for name, value in exact.ideal.items()
        },
        "complete": exact.complete,
        "bounds": dict(zip(model.objective_names, map(_tidy, floors), strict=False)),
        "proven_points": len(exact.points),
        "segments": exact.segments,
        "conflict": list(exact.conflict),
        "unbounded": exact.unbounded
        and dict(zip(("objective", "variable"), exact.unbounded, strict=True)),
        "note": exact.note,
    }


def settings(result: Findings) -> dict[str, Any]:
    """All that decides the result, apart from the model and the versions."""
    linear, search = result.model.linear, result.search
    chosen: dict[str, Any] = {"order": str(result.order)}
    if search is not None:
        ran = {
            "population": search.population,
            "generations_run": [run.generations for run in search.runs],
        }
        chosen = search.settings.plain() | ran
    if linear is not None and linear.constraints.uncertain.any():
        chosen |= {
            "level": linear.worst_level if linear.method == "worst" else linear.level,
            "method": linear.method,
            "weights": list(linear.average_weights),
        }
    if linear is not None and linear.uncertainty_budget is not None:
        chosen["uncertainty_budget"] = linear.uncertainty_budget
    chosen |= result.model.uncertainty_settings()
    return chosen | {"solver": result.solver, "tolerances": asdict(result.tolerances)}


def result_data(result: Findings) -> dict[str, Any]:
    model, search = result.model, result.search
    senses = zip(model.objective_names, model.weights, strict=True)
    return {
        "format": FORMAT,
        "algorithm": search and search.settings.algorithm,
        "seed": search and search.seed,
        "evaluations": search.evaluations if search else 0,
        "lp_assisted": result.lp_assisted,
        "exact": _exact(result),
        "plans": _plans(result),
        "choice": _choice(result),
        "regret": least_regret_data(result),
        "command": result.command,
        "interrupted": bool(search and search.interrupted),
        "quality": {name: figure._asdict() for name, figure in result.quality.items()},
        "runs": result.runs and asdict(result.runs),
        "uncertainty": {name: list(map(asdict, rows)) for name, rows in result.uncertainty.items()},
        "model": {
            "name": model.name,
            "fingerprint": fingerprint(model),
            "objectives": {name: "max" if weight > 0 else "min" for name, weight in senses},
        },
        "understood": understood(model),
        "doubts": list(result.doubts),
        "settings": settings(result),
        "versions": versions(),
    }


def result_text(result: Findings) -> str:
    """JSON with a line for each top-level key and each plan."""

    def text(value: Any) -> str:
        return json.dumps(value, allow_nan=False, default=np.generic.item)

    def entry(key: str, value: Any) -> str:
        if key == "plans" and value:
            return '  "plans": [\n' + ",\n".join(f"    {text(plan)}" for plan in value) + "\n  ]"
        return f"  {text(key)}: {text(value)}"

    return "{\n" + ",\n".join(entry(*item) for item in result_data(result).items()) + "\n}\n"


def _with_choice_among_plans(result: Findings) -> Findings:
    if result.choice is None or result.chosen_index is not None:
        return result
    model, x = result.model, result.choice.x[None]
    points = list(map(points_of, model.objective_values(x)))
    compromise = Plans.of(x, points, np.zeros(1), model.weights, result.order)
    return replace(
        result,
        plans=Plans.join([result.plans, compromise]),
        verdicts=[*result.verdicts, result.choice_verdict or UNCHECKED],
        computed=np.append(result.computed, True),
    )


def plans_table(result: Findings) -> bytes:
    """A row for each plan and for the recommended one, which `verify` reads back."""
    result = _with_choice_among_plans(result)
    model, verdicts = result.model, result.verdicts
    extras: list[tuple[str, list[Any]]] = []
    named = [
        *zip(model.objective_names, result.objectives, strict=True),
        *_details(model, result.x).items(),
    ]
    for name, number in named:
        for label in POINT_LABELS if isinstance(number, Uncertain) else ("",):
            values = zip(point_of(number, label or "likely").tolist(), result.computed, strict=True)
            extras.append(
                (f"{name} {label}".strip(), [_tidy(v) if known else None for v, known in values])
            )
    chosen = result.chosen_index
    extras += [
        ("status", [verdict.status for verdict in verdicts]),
        ("gap", [verdict.gap for verdict in verdicts]),
        ("recommended", ["yes" if plan == chosen else "" for plan in range(len(verdicts))]),
    ]
    if result.regrets is not None:
        regrets = [plan_regret_data(result, plan).get("regret") for plan in range(len(verdicts))]
        extras.append(("regret", regrets))
    if result.lp_assisted:
        extras.append(("lp_assisted", ["true"] * len(verdicts)))
    header = list(model.variables.names)
    taken = {name.casefold() for name in header}
    for name, _ in extras:
        while name.casefold() in taken:
            name += " (result)"
        header.append(name)
        taken.add(name.casefold())
    rows = (
        [
            *model.variables.written(x, by_column=True).values(),
            *(column[plan] for _, column in extras),
        ]
        for plan, x in enumerate(result.x)
    )
    return delimited([header, *rows])
