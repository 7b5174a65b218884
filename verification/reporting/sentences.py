"""A verification in words. Nothing here may claim more than the verdicts prove."""

import math

import numpy as np

from deap_fuzzy.errors import listing
from deap_fuzzy.modelling.base import Tolerances
from deap_fuzzy.verification.judging.quality import Figure
from deap_fuzzy.verification.reporting.choice_text import (
    better_offer,
    dearer_compromise,
    quantities,
    recommendation,
)
from deap_fuzzy.verification.reporting.exposure_text import exposure_cautions
from deap_fuzzy.verification.reporting.findings import Findings
from deap_fuzzy.verification.reporting.model_text import understood
from deap_fuzzy.verification.reporting.phrases import (
    amount,
    count,
    figure_in_words,
    percent,
)
from deap_fuzzy.verification.reporting.regret_text import regret_headline

_TELLING_GAP = 0.05
FIGURE_NAMES = {
    "gap": "gap of the best plan",
    "hypervolume_ratio": "hypervolume ratio",
    "igd_plus": "IGD+",
    "additive_epsilon": "additive epsilon",
    "points_found": "share of exact points found",
}


def _no_optimum(result: Findings) -> str | None:
    exact = result.exact
    if exact.status == "infeasible":
        if not exact.conflict:
            return "The model is infeasible: no plan within the bounds meets every constraint."
        names = listing(exact.conflict)
        cause = (
            f"{names} cannot hold"
            if len(exact.conflict) == 1
            else f"these cannot all hold: {names}"
        )
        return f"The model is infeasible: within the variables' bounds and types, {cause}."
    if exact.unbounded:
        objective, variable = exact.unbounded
        return (
            f"The model is unbounded: {objective} improves without end, because nothing limits "
            f"{variable}."
        )
    return None


def _exact_headline(result: Findings) -> str:
    exact, points = result.exact, len(result.exact.points)
    if exact.status in ("bound", "none"):
        return (
            "No optimum can be proven; a relaxation gives a bound."
            if exact.status == "bound"
            else "Nothing can be proven."
        )
    if exact.complete and not result.model.has_objective:
        return "The model has a feasible plan."
    if exact.complete and points == 1:
        return "The plan is proven optimal."
    if exact.complete and exact.segments:
        return (
            f"The whole front is proven: {count(points, 'corner')} and the straight lines between "
            "them."
        )
    if exact.complete:
        return f"The whole front is proven: {count(points, 'point')}, with a plan for each."
    stopped = (
        "The solver stopped early" if exact.status == "limit" else "Only part of the front is known"
    )
    if points and exact.margins is not None and exact.status != "limit":
        return f"{count(points, 'point')} of the front are proven, with a bound on the rest of it."
    if points:
        return f"{stopped}: {count(points, 'point')} proven, and there may be others."
    return f"{stopped}, " + (
        "and its best so far is not proven."
        if len(result.x)
        else "before it found a feasible plan."
    )


def _verdict_parts(result: Findings, alone: bool) -> list[str]:
    parts = []
    for status in ("optimal", "feasible", "dominated", "undecided", "infeasible"):
        verdicts = [verdict for verdict in result.verdicts if verdict.status == status]
        if not verdicts:
            continue
        ceilings = [verdict.most_gap for verdict in verdicts]
        most = None if None in ceilings else max(gap for gap in ceilings if gap is not None)
        one = len(verdicts) == 1
        verb = "is" if one else "are"
        reach = (
            ""
            if most is None
            else " only on spread"
            if most == 0
            else f", by at most {percent(most)}"
        )
        if status == "dominated" and one and verdicts[0].gap:
            reach = f"{',' if alone else ''} by {percent(verdicts[0].gap)}"
        unproven = (
            "with no proof of quality"
            if most is None
            else f"and proven to be within {percent(most)} of the best possible"
        )
        says = {
            "optimal": f"{verb} proven optimal",
            "feasible": f"{verb} feasible",
            "dominated": f"can be beaten{reach}",
            "undecided": f"{verb} feasible{',' if most is None else ''} {unproven}",
            "infeasible": f"{'breaks' if one else 'break'} a constraint",
        }[status]
        parts.append(says if alone else f"{len(verdicts):,} {says}")
    return parts


def headline(result: Findings) -> str:
    """The verdict in one sentence."""
    sentence = regret_headline(result) or _verdict(result)
    if result.choice is None or result.chosen_index is not None:
        return sentence
    best = f"The best plan on {result.model.objective_names[0]} is"
    return f"{sentence.replace('The plan is', best)[:-1]}; the compromise below is another plan."


def _verdict(result: Findings) -> str:
    total, search = len(result.x), result.search
    if cause := _no_optimum(result):
        return cause
    if result.command == "exact":
        return _exact_headline(result)
    stopped = "The run was interrupted. " if search and search.interrupted else ""
    if total == 0:
        exists = (
            ", although the solver shows that one exists"
            if result.exact.status == "optimal"
            else ""
        )
        return f"{stopped}The search found no feasible plan{exists}."
    checked = total - result.counts["unchecked"]
    if checked == 0:
        return f"{stopped}{count(total, 'feasible plan')}, none checked against the exact solver."
    if result.search and result.exact.status == "none":
        return f"The search found {count(total, 'feasible plan')}, with no proof of quality."
    if (gap := _gap_of_all(result)) is not None:
        subject = "The plan" if total == 1 else "Every checked plan"
        sentence = f"{subject} is proven within {percent(gap)} of the best possible"
        median = float(np.median([v.most_gap for v in result.verdicts if v.most_gap is not None]))
        if gap > _TELLING_GAP > median:  # at an end of the front, a value near 0 inflates a gap
            sentence += f", and half of them within {percent(max(median, 1e-5))}"
        elif gap > _TELLING_GAP:  # a cost of 5 against a best of 1 is a gap of 80%, not 400%
            sentence += ", as a share of the larger value"
        return sentence + _misreports(result)
    alone = len(result.counts.keys() - {"unchecked"}) == 1
    parts = _verdict_parts(result, alone)
    among = f" (of {total:,})" if checked < total else ""
    if alone:
        subject = (
            "The plan"
            if total == 1
            else "The one checked plan"
            if checked == 1
            else f"All {checked:,} {'checked ' if among else ''}plans"
        )
        sentence = f"{subject}{among} {parts[0]}"
    else:
        sentence = (
            f"Of {checked:,} {'checked ' if among else ''}plans{among.replace('of', 'out of')}, "
            f"{', '.join(parts[:-1])} and {parts[-1]}"
        )
    return sentence + _misreports(result)


def _misreports(result: Findings) -> str:
    wrong = sum(bool(verdict.misreported) for verdict in result.verdicts)
    return f"; the stored objective values of {count(wrong, 'plan')} are wrong." if wrong else "."


def _gap_of_all(result: Findings) -> float | None:
    """On a curved model, where a plan is seldom exactly optimal, the largest proven gap."""
    gaps = [each.most_gap for each in result.verdicts if each.status != "unchecked"]
    if result.exact.margins is None or None in gaps:
        return None
    return max(gap for gap in gaps if gap is not None) or None


def cautions(result: Findings) -> list[str]:
    """What a reader must know before trusting the recommendation."""
    notes, choice, model = list(result.doubts), result.choice, result.model
    if result.lp_assisted:
        notes.append(
            "LP-assisted: the exact solver seeded and polished this search, so it is no test of "
            "the search alone."
        )
    if result.exact.note:
        notes.append(result.exact.note)
    if result.exact.status == "limit" and result.command != "exact":
        notes.append("The solver stopped before it proved every objective's optimum.")
    broken = dict.fromkeys(name for verdict in result.verdicts for name in verdict.violations)
    if broken:
        notes.append(f"Broken: {listing(broken)}.")
    if leaning := _leaning_on_tolerance(result):
        notes.append(leaning)
    if rounding := _printed_rounding(result):
        notes.append(rounding)
    if result.search and not result.search.feasible:
        nearest = model.violations(result.search.nearest, result.tolerances)[0]
        notes.append(f"The nearest plan that it found breaks {listing(nearest)}.")
    if choice and choice.goals and choice.satisfaction == 0:
        notes.append("No plan here does better than the worst value of every goal at once.")
    if dearer := dearer_compromise(result):
        notes.append(dearer)
    return notes + exposure_cautions(result)


def _leaning_on_tolerance(result: Findings) -> str | None:
    """A wide tolerance can make a plan look better than the best possible."""
    usual, given, feasible = Tolerances(), result.tolerances, result.plans.feasible().x
    is_wide = given.feasibility > usual.feasibility or given.integer_rows > usual.integer_rows
    if not is_wide or result.command != "verify" or len(feasible) == 0:
        return None
    excesses = [pair for found in result.model.violations(feasible) for pair in found.items()]
    if not excesses:
        return None
    name, excess = max(excesses, key=lambda pair: pair[1])
    return (
        f"Only the tolerance lets {name} be exceeded, by up to {excess:.3g}. Such a plan can pass "
        "the best possible, and one that beats it may exceed its limits as much."
    )


def _printed_rounding(result: Findings) -> str | None:
    rounded = {n: v for n, v in enumerate(result.verdicts, 1) if v.passes_with_tolerance}
    if not rounded:
        return None
    excesses = [pair for verdict in rounded.values() for pair in verdict.violations.items()]
    name, excess = max(excesses, key=lambda pair: pair[1])
    tolerance = max(verdict.passes_with_tolerance or 0.0 for verdict in rounded.values())
    if len(rounded) == 1:
        subject = "The plan" if len(result.x) == 1 else f"Plan {next(iter(rounded))}"
        cause = f"{subject} fails only by the rounding of its printed digits: it breaks"
    else:
        cause = (
            f"Plans {listing(map(str, rounded), 6)} fail only by the rounding of their printed "
            "digits: the worst breaks"
        )
    return (
        f"{cause} {name} by {excess:.3g}. Give more digits, or allow for it with --tolerance "
        f"{tolerance:g}, which in Python is tolerances=Tolerances(feasibility={tolerance:g})."
    )


def facts(result: Findings) -> list[tuple[str, str]]:
    """Short labelled figures."""
    exact, search, rows = result.exact, result.search, []
    if search is not None:
        runs = f", {len(search.runs)} runs" if len(search.runs) > 1 else ""
        rows.append(
            (
                "search",
                f"{search.settings.algorithm}, seed {search.seed}{runs}, {search.evaluations:,} "
                "evaluations",
            )
        )
    floors = result.model.natural(exact.floors).tolist() if exact.floors is not None else []
    for name, floor in zip(exact.ideal, floors, strict=False):
        if math.isfinite(floor) and result.model.has_objective:
            proven = exact.status != "bound" and exact.ideal[name] is not None
            under = "" if str(result.order) == "likely" else f", under the order {result.order}"
            label = "best possible" if proven else "bound on"
            rows.append((f"{label} {name}", amount(floor) + under))
    if exact.points.shape[1:] > (1,) and len(exact.points) and result.command != "exact":
        extent = "complete" if exact.complete else "only a part of it"
        rows.append(("exact front", f"{count(len(exact.points), 'proven point')}, {extent}"))
    gaps = [gap for each in result.verdicts if (gap := each.most_gap) is not None]
    if exact.margins is not None and len(gaps) > 1:
        rows.append(
            (
                "gap of the checked plans",
                f"median {percent(float(np.median(gaps)))}, at most {percent(max(gaps))}",
            )
        )
    if result.counts["dominated"] and len(result.quality) > 1:
        beaten, checked = result.counts["dominated"], len(result.x) - result.counts["unchecked"]
        rows.append(("checked plans beaten", f"{beaten:,} of {checked:,}"))
    rows += [
        (FIGURE_NAMES[name], figure_in_words(name, figure))
        for name, figure in result.quality.items()
    ]
    if stats := result.runs:
        median, worst = (
            figure_in_words(stats.figure, Figure(v, stats.kind))
            for v in (stats.median, stats.worst)
        )
        label, target = (
            ("gap", f"≤ {percent(stats.success_threshold)}")
            if stats.figure == "gap"
            else ("hypervolume ratio", f"≥ {stats.success_threshold:g}")
        )
        rows.append(
            (
                f"{label} by run",
                f"median {median}, spread {stats.spread:.2g}, worst {worst} (seed "
                f"{stats.worst_seed})",
            )
        )
        rows.append(
            (
                "success rate",
                f"{stats.success_rate:.0%} of runs are shown to reach {target}"
                if stats.kind != "estimate"
                else f"{stats.success_rate:.0%} of runs reach {target} (estimate)",
            )
        )
    return rows


def summary(result: Findings) -> list[str]:
    """The lines that a terminal shows."""
    lines = [headline(result), understood(result.model), *cautions(result)]
    rows = facts(result)
    width = max((len(label) for label, _ in rows), default=0)
    lines += [f"  {label:<{width}}  {text}" for label, text in rows]
    if (better := result.better_than_choice) is not None:
        lines += [*better_offer(result), f"  {quantities(result.model, better)}"]
    if result.choice is not None:
        lines += [*recommendation(result), f"  {quantities(result.model, result.choice.x)}"]
    # A name from a file must not be able to move a terminal's cursor.
    return ["".join(c if c.isprintable() else " " for c in line) for line in lines]
