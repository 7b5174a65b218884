"""The report: one HTML file that needs nothing else."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays.duplicates import without_noise
from deap_fuzzy.errors import listing
from deap_fuzzy.search.identity import fingerprint
from deap_fuzzy.verification.reporting import choice_text, documents, sentences
from deap_fuzzy.verification.reporting.findings import Findings
from deap_fuzzy.verification.reporting.model_text import model_text, understood
from deap_fuzzy.verification.reporting.phrases import amount, percent, value_in_words
from deap_fuzzy.verification.reporting.regret_text import regret_in_words

_MOST_PLANS = 25
_MOST_VARIABLES = 60
_STATUS_WORDS = {
    "optimal": "proven optimal",
    "feasible": "feasible",
    "dominated": "can be beaten",
    "infeasible": "breaks a constraint",
    "undecided": "not proven",
    "unchecked": "not checked",
}


@cache
def _templates() -> Any:
    import jinja2

    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["amount"] = lambda value: value if isinstance(value, str) else amount(value)
    return environment


def _tone(result: Findings) -> str:
    counts = result.counts
    if (
        result.failed
        or counts["infeasible"]
        or any(verdict.misreported for verdict in result.verdicts)
    ):
        return "bad"
    if result.regrets and result.command != "verify":
        return "good" if result.regrets.proven and not result.doubts else "mixed"
    whole = result.command != "exact" or result.exact.complete
    all_proven = counts.keys() - {"unchecked"} in ({"optimal"}, {"feasible"})
    in_doubt = result.doubts or result.better_than_choice is not None
    return "good" if whole and all_proven and not in_doubt else "mixed"


def _amounts(result: Findings) -> dict[str, Any] | None:
    """The recommended plan, beside a plan that does better if there is one."""
    if result.choice is None:
        return None
    columns: dict[str, Array] = {"Recommended": result.choice.x}
    if (better := result.better_than_choice) is not None:
        columns = {"Better plan": better} | columns
    elif result.chosen_index is None and len(result.model.weights) == 1:
        best = result.x[choice_text.best_plan(result)]
        columns[f"Best on {result.model.objective_names[0]}"] = best
    variables = result.model.variables
    plans = list(map(variables.written, without_noise(np.array(list(columns.values())))))
    table = {name: [plan[name] for plan in plans] for name in plans[0]}
    for part, _ in variables.encoding.symbolic:
        table[part.name] = [str(value) for value in table[part.name]]
    names = list(table)
    used = names if len(names) <= 12 else [name for name in names if any(table[name])]
    rows = [(name, table[name]) for name in used[:_MOST_VARIABLES]]
    return {
        "columns": list(columns),
        "rows": rows,
        "zero": len(names) - len(used),
        "more": len(used) - len(rows),
    }


def _plan_rows(result: Findings) -> list[dict[str, Any]]:
    """The plans with the worst verdicts, and an even sample of the rest."""
    verdicts = result.verdicts
    flawed = [
        plan
        for plan, v in enumerate(verdicts)
        if v.misreported or v.status in ("infeasible", "dominated")
    ]
    flawed.sort(
        key=lambda plan: (
            verdicts[plan].status == "dominated" and not verdicts[plan].misreported,
            -(verdicts[plan].gap or 0),
        )
    )
    checked = [plan for plan, v in enumerate(verdicts) if v.status != "unchecked"] or list(
        range(len(verdicts))
    )
    shown = set(flawed[:_MOST_PLANS])
    rest = [plan for plan in checked if plan not in shown]
    shown |= {
        rest[place]
        for place in np.linspace(0, len(rest) - 1, min(len(rest), _MOST_PLANS - len(shown))).astype(
            int
        )
    }
    rows = []
    for plan in sorted(shown):
        verdict = verdicts[plan]
        remarks = [f"{name} by {amount(excess)}" for name, excess in verdict.violations.items()]
        remarks += [
            f"{name} was stored as {amount(value)}" for name, value in verdict.misreported.items()
        ]
        if verdict.passes_with_tolerance:
            remarks.append("only by rounding")
        if regret := result.regrets and result.regrets.by_plan[plan]:
            remarks.append(f"greatest regret {regret_in_words(regret)}")
        ceiling = "" if verdict.gap_bound is None else f"≤ {percent(verdict.gap_bound)}"
        rows.append(
            {
                "number": plan + 1,
                "objectives": [
                    value_in_words(each[plan]) if result.computed[plan] else ""
                    for each in result.objectives
                ],
                "status": verdict.status,
                "verdict": _STATUS_WORDS[verdict.status],
                "gap": ceiling if verdict.gap is None else percent(verdict.gap),
                "remarks": listing(remarks, 4),
            }
        )
    return rows


def _plain(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {each}" for name, each in value.items())
    return listing(map(str, value)) if isinstance(value, list) else str(value)


def _opening(result: Findings) -> dict[str, Any]:
    return {
        "headline": sentences.headline(result),
        "tone": _tone(result),
        "cautions": sentences.cautions(result),
        "understood": understood(result.model),
        "offer": choice_text.better_offer(result),
        "recommendation": choice_text.recommendation(result),
        "facts": sentences.facts(result),
    }


def report(result: Findings) -> str:
    from deap_fuzzy.verification.reporting import figures  # Matplotlib is slow to import

    model = result.model
    repeat = {
        "model": f"{model.name}, {len(model.variables):,} variables",
        "fingerprint": fingerprint(model)[:16],
    }
    repeat |= {
        name.replace("_", " "): _plain(value)
        for name, value in documents.settings(result).items()
        if value not in (None, {}) and value is not False
    }
    return str(
        _templates()
        .get_template("report.html")
        .render(
            _opening(result),
            result=result,
            panels=figures.all_panels(result),
            amounts=_amounts(result),
            model_text=model_text(model),
            plans=_plan_rows(result),
            repeat=repeat | {"versions": _plain(documents.versions())},
        )
    )


def notebook_view(result: Findings) -> str:
    from deap_fuzzy.verification.reporting import figures

    template = _templates().get_template("notebook.html")
    return str(template.render(_opening(result), panels=figures.comparison(result)))
