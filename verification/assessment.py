"""From what the solver knows and some plans to a whole `Verification`."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays.crowding import well_spread
from deap_fuzzy.arrays.keys import Keys
from deap_fuzzy.arrays.ranking import dominance, first_front
from deap_fuzzy.decisions import Choice
from deap_fuzzy.errors import InputError, require_count
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.verification.evaluated import Evaluated
from deap_fuzzy.verification.outcome import Verification
from deap_fuzzy.verification.quality import quality
from deap_fuzzy.verification.truth import Truth
from deap_fuzzy.verification.uncertainty import cost_of_uncertainty
from deap_fuzzy.verification.verdicts import Judge, Verdict, gap_ceiling

# With no time limit given, a check spends this much on the front, and then reports what it has.
FRONT_SECONDS = 4.0
FRONT_SOLVES = 400
DEFAULT_SECONDS = 300.0
_UNCERTAINTY_SECONDS = 15.0

Check = int | str
Tick = Callable[[str, int, int | None], None]  # a stage, the work done, and the work in all


def require_check(check: Check) -> None:
    if isinstance(check, str) and check != "all":
        raise InputError(f"check must be a number or 'all', not {check!r}")
    if not isinstance(check, str):
        require_count("check", check)


def chosen_for_checking(plans: Plans, check: Check, choice: Choice | None) -> Array:
    """Well-spread feasible plans, among them the recommended one."""
    feasible = np.flatnonzero(plans.keys.violation == 0)
    if isinstance(check, str) or check >= len(feasible):
        return feasible
    points = plans.keys.leading[feasible]
    chosen = well_spread(points, check)
    same = np.flatnonzero((plans.x[feasible] == choice.x).all(axis=1)) if choice else chosen[:0]
    if check and len(same) and not np.isin(same, chosen).any():
        chosen[np.abs(points[chosen] - points[same[0]]).sum(axis=1).argmin()] = same[0]
    return np.sort(feasible[chosen])


def _bounded_verdicts(truth: Truth, plans: Plans, chosen: Array) -> list[Verdict]:
    """Without an exact model, only another of the plans can settle a verdict."""
    floors = truth.summary().floors
    leaders, leading = first_front(plans.keys), plans.keys.leading
    verdicts = []
    for plan in chosen.tolist():
        ceiling = None
        if floors is not None and np.isfinite(floors).all():
            ceiling = gap_ceiling(leading[plan], floors)
        rival = None if plan in leaders else _dominator(plans.keys, leaders, plan)
        better = None if rival is None else plans.x[rival]
        verdicts.append(
            Verdict("undecided" if rival is None else "dominated", None, ceiling, better)
        )
    return verdicts


def _dominator(keys: Keys, leaders: Array, plan: int) -> int | None:
    for start in range(0, len(leaders), 64):
        group = leaders[start : start + 64]
        beats = dominance(keys.take(np.append(group, plan)))[:-1, -1]
        if beats.any():
            return int(group[beats.argmax()])
    return None


def _contradiction(truth: Truth, feasible: Plans) -> str | None:
    """What is wrong, if feasible plans disprove what the solver, or a relaxation, has claimed."""
    space, exact = truth.space, truth.summary()
    if space is None or len(feasible) == 0 or exact.status == "unbounded":
        return None
    found = feasible.keys.leading
    # A plan that is feasible only within tolerance may pass a true optimum by a hair.
    slack = 1e3 * max(truth.tolerances.feasibility, 1e-7) * np.maximum(np.abs(found), 1e-3)
    if exact.floors is None or (found < exact.floors - slack).any():
        if truth.relaxed:
            return "A feasible plan beats the relaxation, so it is not a relaxation of this model."
        return "A feasible plan contradicts the solver, so none of its answers are used."
    if exact.complete and not exact.segments:
        covered = ((exact.points <= plan).all(axis=1).any() for plan in found + slack)
        if not all(covered):
            return (
                "A feasible plan is missing from the solver's front, so its answers are not used."
            )
    return None


def judged(truth: Truth, plans: Plans, chosen: Array, tick: Tick | None) -> list[Verdict]:
    """A verdict for each chosen plan."""
    if truth.space is None or truth.relaxed or truth.hopeless:
        return _bounded_verdicts(truth, plans, chosen)
    known = np.vstack([plans.feasible().x, *(point.x for point in truth.optima.points)])
    judge = Judge(truth.space, truth.front, known, truth.floors())
    given: dict[bytes, Verdict] = {}
    for done, plan in enumerate(plans.x[chosen], 1):
        if plan.tobytes() not in given:
            given[plan.tobytes()] = judge.verdict(plan)
        if tick is not None:
            tick("checking plans", done, len(chosen))
    return [given[plan.tobytes()] for plan in plans.x[chosen]]


def with_verdicts(
    truth: Truth, evaluated: Evaluated, chosen: Array, tick: Tick | None
) -> Evaluated:
    if reason := _contradiction(truth, evaluated.plans.feasible()):
        truth.disown(reason)
    verdicts = list(evaluated.verdicts)
    for plan, verdict in zip(
        chosen.tolist(), judged(truth, evaluated.plans, chosen, tick), strict=True
    ):
        verdicts[plan] = replace(verdict, misreported=verdicts[plan].misreported)
    return replace(evaluated, verdicts=verdicts)


def front_for_checking(truth: Truth, time_limit: float | None, tick: Tick | None) -> None:
    """Half of a given time limit, or else a small fixed effort."""
    progress = None if tick is None else lambda points: tick("exact front", points, None)
    several = truth.space is not None and len(truth.space.firsts) > 1
    if time_limit is None and several:
        truth.find_front(FRONT_SECONDS, FRONT_SOLVES, progress)
    else:
        truth.find_front(truth.solver.seconds_left / 2, progress=progress)
    if truth.front.interrupted:  # only `exact` has something to show for half a front
        raise KeyboardInterrupt


def concluded(
    command: str, truth: Truth, evaluated: Evaluated, choice: Choice | None
) -> Verification:
    """Add the figures that describe the plans as a whole."""
    model, exact = truth.model, truth.summary()
    uncertainty = {}
    if isinstance(model, LinearModel) and not truth.hopeless:
        with truth.solver.limited(_UNCERTAINTY_SECONDS):
            uncertainty = cost_of_uncertainty(model, truth.solver, truth.tolerances)
    return Verification(
        command=command,
        model=model,
        order=truth.order,
        plans=evaluated.plans,
        verdicts=evaluated.verdicts,
        computed=evaluated.computed,
        exact=exact,
        choice=choice,
        quality={}
        if command == "exact"
        else quality(exact, evaluated.plans.feasible().keys.leading),
        uncertainty=uncertainty,
        solver=truth.solver.name,
        tolerances=truth.tolerances,
    )
