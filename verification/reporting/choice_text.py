"""The recommended plan in words, and any plan that is known to beat it."""

import numpy as np

from deap_fuzzy.aliases import Array, Values
from deap_fuzzy.arrays.duplicates import without_noise
from deap_fuzzy.errors import listing
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.numbers import Uncertain
from deap_fuzzy.verification.judging.verdicts import UNCHECKED
from deap_fuzzy.verification.reporting.documents import chosen_values, values_of
from deap_fuzzy.verification.reporting.exposure_text import range_remarks
from deap_fuzzy.verification.reporting.findings import Findings
from deap_fuzzy.verification.reporting.phrases import amount, percent, value_in_words
from deap_fuzzy.verification.reporting.regret_text import regret_reason, stability_lines

_MOST_VARIABLES = 10


def best_plan(result: Findings) -> int:
    return int(result.plans.keys.best_first()[0])


def dearer_compromise(result: Findings) -> str | None:
    """A goal on the upside rewards a wide value, so a compromise can lose in every scenario."""
    if (
        result.choice is None
        or result.regrets is not None
        or len(result.model.weights) > 1
        or result.chosen_index == best_plan(result)
    ):
        return None
    name, sign = result.model.objective_names[0], np.sign(result.model.weights[0])
    chosen, best = chosen_values(result)[name][0], result.objectives[0][best_plan(result)]
    if (
        not isinstance(best, Uncertain)
        or not (sign * np.subtract(best.points, chosen.points) > 0).all()
    ):
        return None
    worse, leader = ("worse", "best") if sign > 0 else ("dearer", "cheapest")
    cause = (
        ", because the upside goal rewards a wide range"
        if any("upside" in g.name for g in result.choice.goals)
        else ""
    )
    return (
        f"The compromise is {worse} than the {leader} plan in all three scenarios (low, likely "
        f"and high){cause}. "
        f"The {leader} plan has {name} {value_in_words(best)}."
    )


def recommendation(result: Findings) -> list[str]:
    """Why this plan, what it yields, and what is proven about it."""
    choice = result.choice
    if choice is None:
        return []
    if not result.model.has_objective:
        return ["The model has no objective, so any feasible plan will do. Here is one."]
    proven = (
        ""
        if choice.exact_satisfaction is None
        else f" (the best possible is {choice.exact_satisfaction:.6g})"
    )
    reason = {
        "best": "It is the best of the plans.",
        "max-min": "It is the max-min compromise: every goal is satisfied to at least "
        f"{choice.satisfaction:.6g} of 1{proven}.",
        "fuzzy Q-core": "Most decision makers prefer it to the others, to the degree "
        f"{choice.satisfaction:.3g} (fuzzy Q-core).",
        "least regret": regret_reason(result),
    }[choice.method]
    lines = [f"The recommended plan has {_in_words(chosen_values(result))}.", reason]
    verdict = result.choice_verdict or UNCHECKED
    headline_says_it = len(result.x) == 1 and result.chosen_index is not None
    if verdict.status != "dominated" and not headline_says_it and not result.regrets:
        is_optimal = verdict.status == "optimal"
        lines.append(
            "No feasible plan beats it."
            if is_optimal
            else "It is feasible, but a better plan may exist."
        )
    return lines + stability_lines(result) + range_remarks(result)


def better_offer(result: Findings) -> list[str]:
    """The known plan that beats the recommended one, which a reader must be shown first."""
    verdict = result.choice_verdict
    if verdict is None or verdict.better is None:
        return []
    if verdict.gap is None:
        margin = ""
    else:
        margin = f" by {percent(verdict.gap)}" if verdict.gap else " on its spread"
    values = _in_words(values_of(result.model, verdict.better))
    return [f"A better plan is known, which beats the recommended one{margin}. It has {values}."]


def quantities(model: Model, plan: Array) -> str:
    """The first few values of a plan that are not 0."""
    named = model.variables.written(without_noise(plan[None])[0])
    symbolic = {part.name for part, _ in model.variables.encoding.symbolic}
    used = [
        f"{name} {value if name in symbolic else amount(value)}"
        for name, value in named.items()
        if value or name in symbolic
    ]
    return listing(used, _MOST_VARIABLES) or "every variable is 0"


def _in_words(values: dict[str, Values]) -> str:
    return "; ".join(f"{name} {value_in_words(value[0])}" for name, value in values.items())
