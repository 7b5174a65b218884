"""The tornado chart: how much each uncertain number moves one objective."""

from typing import Any

import numpy as np

from deap_fuzzy.errors import InputError, unknown
from deap_fuzzy.verification.reporting.findings import Findings
from deap_fuzzy.verification.reporting.phrases import amount
from deap_fuzzy.verification.reporting.plots import AMBER, BLUE, INK, literal, plain_numbers

_MOST_BARS = 12
_BAR_HEIGHT = 0.62


def tornado_rows(result: Findings, objective: str) -> list[tuple[str, float, float]]:
    """The numbers that move the objective most, each with the objective at its two ends."""
    likely = result.exposure.likely[objective]
    rows = [
        (name, *ends)
        for name, ends in result.exposure.swings[objective].items()
        if np.isfinite(ends).all() and not np.allclose(ends, likely, rtol=1e-12, atol=0.0)
    ]
    return rows[:_MOST_BARS]


def plot_tornado(result: Findings, axes: Any, objective: int | str = 0) -> Any:
    """One objective of the recommended plan, with each uncertain number alone at either end."""
    model = result.model.stated
    names = model.objective_names
    if objective not in names and objective not in range(len(names)):
        raise InputError(unknown("objective", objective, names))
    name = objective if isinstance(objective, str) else names[objective]
    if name not in result.exposure.swings:
        raise InputError(f"a tornado needs a recommended plan, and uncertain numbers in {name}")
    likely, rows = result.exposure.likely[name], tornado_rows(result, name)
    changes = np.array([row[1:] for row in rows]).reshape(-1, 2) - likely
    # Where both ends move the objective the same way, the bars share the row.
    shares_row = changes.prod(axis=1) > 0
    heights = np.where(shares_row, _BAR_HEIGHT / 2, _BAR_HEIGHT)
    for end, (label, colour) in enumerate([("At its low end", BLUE), ("At its high end", AMBER)]):
        places = np.arange(len(rows)) + shares_row * (end - 0.5) * heights
        bars = axes.barh(places, changes[:, end], heights, left=likely, color=colour, label=label)
        values = [amount(likely + change) if change else "" for change in changes[:, end].tolist()]
        axes.bar_label(bars, values, padding=3, fontsize="small")
    axes.axvline(likely, color=INK, lw=1, label=f"All at their likely values: {amount(likely)}")
    axes.set_yticks(range(len(rows)), [literal(row[0]) for row in rows])
    axes.set_ylim(max(len(rows), 1) - 0.5, -0.5)
    axes.use_sticky_edges = False
    axes.margins(x=0.16)
    axes.grid(False, axis="y")
    better = "more" if model.weights[names.index(name)] > 0 else "less"
    axes.set_xlabel(f"{literal(name)} ({better} is better)")
    plain_numbers(axes.xaxis)
    axes.legend(fontsize="small", loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False)
    return axes
