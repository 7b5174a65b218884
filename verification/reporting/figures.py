"""The report's plots, as inline SVG with their captions."""

import io
import re
import warnings
from collections.abc import Callable
from functools import partial
from itertools import combinations, islice
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from markupsafe import Markup
from matplotlib.figure import Figure

from deap_fuzzy.numbers.base import as_uncertain
from deap_fuzzy.verification.reporting import plots
from deap_fuzzy.verification.reporting.documents import chosen_values
from deap_fuzzy.verification.reporting.findings import Findings
from deap_fuzzy.verification.reporting.tornado import plot_tornado, tornado_rows

_MOST_PANELS = 6
_HALF, _TALL, _WIDE = (4.7, 3.7), (4.7, 4.3), (9.4, 3.7)
_STYLE: Any = {
    "svg.fonttype": "none",  # text stays text
    "svg.hashsalt": "deap-fuzzy",
    "text.usetex": False,
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6eaef",
    "legend.edgecolor": "none",
}


class Panel(NamedTuple):
    svg: Markup
    caption: str
    wide: bool


def _panel(draw: Callable[[Any], Any], caption: str, size: tuple[float, float] = _HALF) -> Panel:
    buffer = io.StringIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", "Glyph|Matplotlib currently"
        )  # the browser's fonts draw it
        figure = Figure(figsize=size, layout="constrained")
        draw(figure.subplots())
        figure.savefig(
            buffer, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"])
        )
    svg = buffer.getvalue()
    svg = re.sub(r' xmlns(?::xlink)?="[^"]*"', "", svg[svg.index("<svg") :], count=2)
    return Panel(Markup(svg), caption, size[0] > _HALF[0])


def _is_uncertain(value: Any) -> bool:
    number = as_uncertain(value)
    return bool(np.any(number.radius) and np.isfinite(number.radius).all())


def comparison(result: Findings) -> list[Panel]:
    """The plans against the exact answer."""
    count = len(result.model.weights)
    if not result.computed.any() or not result.model.has_objective:
        return []
    if count == 1:
        rows = min(len(result.x), 15) if result.command == "verify" else 1
        caption = (
            "A bar spans the values that a plan can take, and its mark is the most likely one."
        )
        caption = (
            caption
            if _is_uncertain(result.objectives[0])
            else "The nearer the dashed line, the better."
        )
        return [_panel(partial(plots.plot_gap, result), caption, (_WIDE[0], 1.9 + 0.3 * rows))]
    front = partial(plots.plot_front, result)
    caption = (
        "Each mark is a plan at its most likely values. No feasible plan lies beyond the exact "
        "front."
    )
    if not len(result.exact.x):
        caption = "Each mark is a plan at its most likely values."
    if count > 2:
        pairs = islice(combinations(range(count), 2), _MOST_PANELS)
        return [
            _panel(partial(front, x=x, y=y), "The plans on two of the objectives.")
            for x, y in pairs
        ]
    if not any(map(_is_uncertain, result.objectives)):
        return [_panel(front, caption, (_WIDE[0], 4.4))]
    boxed = "For a few of the plans, a box holds every outcome that the uncertain numbers allow."
    return [_panel(partial(front, boxes=False), caption, _TALL), _panel(front, boxed, _TALL)]


def _tornadoes(result: Findings) -> list[Panel]:
    panels = []
    for name, swings in islice(result.exposure.swings.items(), _MOST_PANELS):
        if rows := len(tornado_rows(result, name)):
            caption = (
                f"{name} with one number at a time at an end of its range. The longest bar is the "
                "number most worth finding out."
            )
            if rows < len(swings):
                caption += f" These are {rows} of {len(swings):,}; result.json has them all."
            draw = partial(plot_tornado, result, objective=name)
            panels.append(_panel(draw, caption, (_WIDE[0], 1.1 + 0.32 * rows)))
    return panels


def all_panels(result: Findings) -> dict[str, list[Panel]]:
    """The panels of each section of the report; a section with nothing to show has none."""
    model, choice = result.model, result.choice
    panels: dict[str, list[Panel]] = {"comparison": comparison(result)}
    if result.search is not None and result.search.feasible:
        caption = "How the best plans improved as the search went on. Each line is one run."
        panels["convergence"] = [
            _panel(partial(plots.plot_convergence, result), caption, (_WIDE[0], 2.9))
        ]
    names = [
        name for name, rows in result.uncertainty.items() if len({r.best_overall for r in rows}) > 1
    ]
    caption = (
        "At level 0 every number may lie anywhere in its range; at level 1, only where it is "
        "most likely."
    )
    panels["uncertainty"] = [
        _panel(
            partial(plots.plot_uncertainty, result, objective=name),
            caption,
            _WIDE if len(names) == 1 else _HALF,
        )
        for name in names[:_MOST_PANELS]
    ]
    if choice is None:
        return panels
    uncertain = [name for name, value in chosen_values(result).items() if _is_uncertain(value)]
    panels["membership"] = [
        _panel(
            partial(plots.plot_membership, result, name=name),
            f"{name}: 1 is fully possible, and 0 is ruled out.",
            (_HALF[0], 2.4),
        )
        for name in uncertain[:_MOST_PANELS]
    ]
    panels["tornado"] = _tornadoes(result)
    if model.linear and (use := plots.constraint_use(model.linear, choice.x)):
        caption = (
            "The fullest limits first. One at 100% holds the plan back. Equalities always hold, "
            "and are not shown."
        )
        size = (_WIDE[0], 0.9 + 0.24 * min(len(use), 15))
        panels["constraints"] = [_panel(partial(plots.plot_constraints, result), caption, size)]
    if model.picture is not None:
        panels["case"] = [_panel(partial(plots.plot_case, result), "The recommended plan.", _WIDE)]
    return panels
