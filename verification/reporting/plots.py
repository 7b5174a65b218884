"""Plots of a verification. Each draws on the Matplotlib axes that it is given, and returns them."""

from typing import Any

import moocore
import numpy as np
from matplotlib import ticker
from matplotlib.collections import PolyCollection

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays.crowding import well_spread
from deap_fuzzy.errors import InputError, unknown
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.numbers.base import as_uncertain, points_of
from deap_fuzzy.numbers.points import CUT_POINTS, LEVELS, widen
from deap_fuzzy.verification.judging.quality import Yardstick, best_gap
from deap_fuzzy.verification.judging.verdicts import UNCHECKED
from deap_fuzzy.verification.reporting.documents import chosen_values
from deap_fuzzy.verification.reporting.findings import Findings
from deap_fuzzy.verification.reporting.phrases import amount

BLUE, GREEN, AMBER, RED, GREY, INK = (
    "#2f6690",
    "#2a9d6f",
    "#e08e0b",
    "#c0392b",
    "#9aa7b8",
    "#22303c",
)
_STATUS_STYLES = {
    "unchecked": (GREY, ".", "Found, not checked"),
    "undecided": (BLUE, "s", "Feasible, not proven"),
    "feasible": (GREEN, "o", "Feasible"),
    "optimal": (GREEN, "o", "Proven optimal"),
    "dominated": (AMBER, "^", "Can be beaten"),
    "infeasible": (RED, "X", "Breaks a constraint"),
}
_BOXES = 5
_EXACT_MARKS = 45
_MOST_MARKS = 600  # of one status
_MOST_BARS = 15
_MOST_RUNS = 10


def literal(name: str) -> str:
    """A user's name, shortened, and with its dollar signs kept from starting mathematics."""
    shown = "".join(c if c.isprintable() else " " for c in name)
    return (shown if len(shown) <= 40 else f"{shown[:39]}…").replace("$", r"\$")


def _objective(result: Findings, which: int | str) -> int:
    names = result.model.objective_names
    if which not in names and which not in range(len(names)):
        raise InputError(unknown("objective", which, names))
    return names.index(which) if isinstance(which, str) else which


def _name_axis(axis: Any, result: Findings, objective: int) -> None:
    better = "more" if result.model.weights[objective] > 0 else "less"
    axis.set_label_text(f"{literal(result.model.objective_names[objective])} ({better} is better)")
    plain_numbers(axis)


def plain_numbers(axis: Any) -> None:
    axis.set_major_locator(ticker.MaxNLocator(5))
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:,.10g}"))


def _thinned(points: Array, count: int) -> Array:
    return np.asarray(points[well_spread(points, count)])


def _likely(values: list[Any]) -> Array:
    return np.column_stack([as_uncertain(value).likely for value in values])


def _draw_exact_front(result: Findings, axes: Any, pair: list[int]) -> None:
    exact, model = result.exact, result.model
    if len(exact.x) and (result.command != "exact" or exact.segments):
        points = _likely(model.objective_values(exact.x))[:, pair]
        label = "Exact front" if exact.complete else "Exact front (the proven part)"
        if exact.segments:
            axes.plot(*points.T, "-", color=INK, lw=1, label=label, zorder=3)
        else:
            axes.plot(
                *_thinned(points, _EXACT_MARKS).T,
                "+",
                color=INK,
                ms=4,
                mew=0.7,
                label=label,
                zorder=5,
            )


def _draw_band(result: Findings, axes: Any, pair: list[int]) -> None:
    """A curved front lies between the best plans and a proven bound."""
    exact, model = result.exact, result.model
    found = result.plans.feasible().keys.leading
    if exact.margins is None or exact.outline is None or len(model.weights) != 2 or not len(found):
        return
    # Under another order, the first keys are not the likely values that the axes show.
    if not np.allclose(model.natural(found), _likely(result.plans.feasible().objectives)):
        return
    best = found[moocore.is_nondominated(found)]
    steps = np.repeat(best[best[:, 0].argsort()], 2, axis=0)
    plans_edge = np.column_stack([steps[1:, 0], steps[:-1, 1]])
    bound = np.vstack([[exact.outline[0, 0], plans_edge[0, 1]], exact.outline])
    bound = np.vstack([bound, [max(plans_edge[-1, 0], bound[-1, 0]), bound[-1, 1]]])
    band = model.natural(np.vstack([bound, plans_edge[::-1]]))[:, pair]
    axes.fill(*band.T, color=AMBER, alpha=0.3, lw=0, label="The exact front is in this band")
    axes.plot(*model.natural(bound)[:, pair].T, color=INK, lw=0.6, label="Proven bound")


def plot_front(
    result: Findings, axes: Any, x: int | str = 0, y: int | str = 1, boxes: bool = True
) -> Any:
    """The plans on two objectives against the exact front, some as boxes of their outcomes."""
    pair = [_objective(result, x), _objective(result, y)]
    across, up = (as_uncertain(result.objectives[objective]) for objective in pair)
    points = _likely([across, up])
    shown = result.computed & np.isfinite(points).all(axis=1)
    if boxes and shown.any() and (np.any(across.radius) or np.any(up.radius)):
        few = np.flatnonzero(shown)[well_spread(points[shown], _BOXES)]
        corners = [
            [(a.lo, b.lo), (a.hi, b.lo), (a.hi, b.hi), (a.lo, b.hi)]
            for a, b in zip(across[few], up[few], strict=True)
        ]
        style = {"facecolors": f"{BLUE}12", "edgecolors": f"{BLUE}90", "linewidths": 0.7}
        axes.add_collection(PolyCollection(np.array(corners), label="Range of outcomes", **style))  # type: ignore[arg-type]
    statuses = np.array([verdict.status for verdict in result.verdicts])
    for layer, (status, (colour, marker, label)) in enumerate(_STATUS_STYLES.items()):
        if len(own := points[shown & (statuses == status)]):
            size = 6 if len(own) < 40 else 4
            axes.plot(
                *_thinned(own, _MOST_MARKS).T,
                marker,
                color=colour,
                ms=size,
                mew=0,
                label=label,
                zorder=2 + layer / 2,
            )
    _draw_band(result, axes, pair)
    _draw_exact_front(result, axes, pair)
    if result.choice is not None:
        chosen = _likely(list(chosen_values(result).values()))[0, pair]
        axes.plot(*chosen, "*", color=INK, mec="white", ms=15, label="Recommended", zorder=6)
    _name_axis(axes.xaxis, result, pair[0])
    _name_axis(axes.yaxis, result, pair[1])
    axes.autoscale_view()
    axes.legend(fontsize="small", loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)
    return axes


def plot_gap(result: Findings, axes: Any, objective: int | str = 0) -> Any:
    """The best plans on one objective, with their ranges, against the optimum or its bound."""
    index = _objective(result, objective)
    values, exact = as_uncertain(result.objectives[index]), result.exact
    order = result.plans.keys.best_first()
    plans = order[result.computed[order]][
        : _MOST_BARS if result.command == "verify" else 1
    ].tolist()
    rows = [
        (f"Plan {p + 1}" if len(plans) > 1 else "Best plan", values[p], result.verdicts[p].status)
        for p in plans
    ]
    if result.choice is not None and result.chosen_index is None:
        compromise = as_uncertain(list(chosen_values(result).values())[index])[0]
        rows.append(("Compromise", compromise, (result.choice_verdict or UNCHECKED).status))
    for height, (_, value, status) in enumerate(rows):
        colour, marker, _ = _STATUS_STYLES[status]
        axes.plot(
            [value.lo, value.hi],
            [height, height],
            color=colour,
            lw=6,
            alpha=0.3,
            solid_capstyle="butt",
        )
        axes.plot(value.likely, height, marker, color=colour, ms=8)
        axes.annotate(
            amount(value.likely),
            (value.likely, height),
            (6, 7),
            textcoords="offset points",
            fontsize="small",
        )
    if exact.floors is not None and np.isfinite(floor := result.model.natural(exact.floors)[index]):
        label = "Proven optimum" if exact.status == "optimal" else "Bound (no plan can pass it)"
        axes.axvline(floor, color=INK, ls="--", lw=1, label=f"{label}: {amount(floor)}")
        axes.legend(fontsize="small", loc="lower left", bbox_to_anchor=(0, 1), frameon=False)
    axes.set_yticks(range(len(rows)), [row[0] for row in rows])
    axes.set_ylim(len(rows) - 0.4, -0.7)
    axes.margins(x=0.15)
    _name_axis(axes.xaxis, result, index)
    return axes


def plot_convergence(result: Findings, axes: Any) -> Any:
    """How each run closed in on the optimum, or on the exact front."""
    if result.search is None:
        raise InputError("only the result of solve has a search to plot")
    exact, found = result.exact, result.search.plans.keys.leading
    measured = found.shape[1] == 1 and len(found) > 0 and best_gap(exact, found) is not None
    yardstick = Yardstick(exact, found) if "hypervolume_ratio" in result.quality else None

    def score(front: Array) -> float:
        if yardstick is not None:
            return 100 * yardstick.hypervolume_ratio(front).value
        gap = best_gap(exact, front) if measured else None
        return 100 * gap.value if gap else float(result.model.natural(front.min(axis=0))[0])

    for run in result.search.runs[:_MOST_RUNS]:
        history = [snapshot for snapshot in run.history if len(snapshot.front)]
        fronts = [snapshot.front for snapshot in history[:-1]] + [run.plans.keys.leading] * bool(
            history
        )
        axes.plot(
            [s.evaluations for s in history],
            list(map(score, fronts)),
            ".-",
            color=BLUE,
            lw=1.2,
            alpha=0.8,
        )
    if yardstick is not None:
        axes.axhline(100, color=INK, ls="--", lw=1)
        known = "known" if result.quality["hypervolume_ratio"].kind == "estimate" else "exact"
        axes.set_ylabel(f"Share of the {known} front covered, %")
    elif measured:
        if exact.status == "optimal":
            axes.set_yscale("symlog", linthresh=0.01)
        axes.set_ylim(bottom=-0.001)
        axes.yaxis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:g}%"))
        axes.set_ylabel("Gap to the optimum" if exact.status == "optimal" else "Gap to the bound")
    else:
        _name_axis(axes.yaxis, result, 0)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:,.0f}"))
    axes.xaxis.set_minor_formatter(ticker.NullFormatter())
    axes.set_xlabel("Plans tried")
    return axes


def plot_membership(result: Findings, axes: Any, name: str | None = None) -> Any:
    """How possible each value of one of the recommended plan's objectives is."""
    if result.choice is None:
        raise InputError("there is no recommended plan to plot")
    values = chosen_values(result)
    name = name or next(iter(values))
    if name not in values:
        raise InputError(unknown("objective", name, values))
    points = widen(points_of(as_uncertain(values[name])), CUT_POINTS)[:, 0]
    heights = np.concatenate([LEVELS, LEVELS[::-1]])
    axes.fill(points, heights, color=BLUE, alpha=0.15, lw=0)
    axes.plot(points, heights, color=BLUE, lw=2)
    axes.set(xlabel=literal(name), ylabel="Possibility", ylim=(0, 1.08))
    plain_numbers(axes.xaxis)
    return axes


def constraint_use(model: LinearModel, x: Array) -> list[tuple[str, float]]:
    """For each inequality with a limit that is not 0, the share of it in use, fullest first."""
    rows = model.region.near(x).rows
    activity = rows.activity(x[None])[0]
    shares: dict[str, float] = {}
    for name, used, lower, upper in zip(rows.names, activity, rows.lower, rows.upper, strict=True):
        for limit, slack in ((upper, upper - used), (lower, used - lower)) if lower < upper else ():
            if np.isfinite(limit) and (size := max(abs(limit), abs(used))):
                shares[name] = max(shares.get(name, 0.0), 1 - slack / size)
    return sorted(shares.items(), key=lambda item: -item[1])


def plot_constraints(result: Findings, axes: Any) -> Any:
    """How much of each limit the recommended plan uses."""
    if result.choice is None or result.model.linear is None:
        raise InputError("constraint use needs a linear model and a recommended plan")
    use = constraint_use(result.model.linear, result.choice.x)[:_MOST_BARS]
    shares = [100 * share for _, share in use]
    bars = axes.barh(
        range(len(use)), shares, 0.6, color=[AMBER if share > 99.999 else BLUE for share in shares]
    )
    axes.bar_label(bars, [f"{share:.1f}%" for share in shares], padding=3, fontsize="small")
    axes.set_yticks(range(len(use)), [literal(name) for name, _ in use])
    axes.set(xlim=(0, 112), ylim=(len(use) - 0.5, -0.5), xlabel="Share of the limit in use, %")
    axes.grid(False, axis="y")
    return axes


def plot_uncertainty(result: Findings, axes: Any, objective: int | str = 0) -> Any:
    """One objective's optimum in the best, the likely and the worst case, by possibility level."""
    index = _objective(result, objective)
    rows = result.uncertainty.get(result.model.objective_names[index], [])
    lines = {
        "worst_overall": ("Worst case", RED, "-"),
        "worst": ("Worst prices only", RED, ":"),
        "likely": ("Most likely", INK, "-"),
        "best": ("Best prices only", GREEN, ":"),
        "best_overall": ("Best case", GREEN, "-"),
    }
    series = {field: [getattr(row, field) for row in rows] for field in lines}
    for field, (label, colour, style) in lines.items():
        if series[field] != series.get(f"{field}_overall"):
            values = [np.nan if isinstance(value, str) else value for value in series[field]]
            axes.plot(
                [row.level for row in rows], values, style, marker=".", color=colour, label=label
            )
    axes.set_xlabel("Possibility level")
    _name_axis(axes.yaxis, result, index)
    axes.legend(fontsize="small")
    return axes


def plot_case(result: Findings, axes: Any) -> Any:
    """The model's own picture of the recommended plan: production, flows or stock curves."""
    if result.choice is None or result.model.picture is None:
        raise InputError("this needs a model with a picture of its own, and a recommended plan")
    result.model.picture.draw(axes, result.model.variables.named(result.choice.x))
    return axes
