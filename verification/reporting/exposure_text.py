"""What the uncertain numbers can do to the recommended plan, in words."""

from deap_fuzzy.errors import listing
from deap_fuzzy.numbers import Range
from deap_fuzzy.verification.reporting.findings import Findings
from deap_fuzzy.verification.reporting.phrases import amount

_MOST_CONSTRAINTS = 5


def exposure_cautions(result: Findings) -> list[str]:
    exposure, notes = result.exposure, []
    if exposure.problem:
        notes.append(
            "Whether the recommended plan keeps its constraints throughout the stated ranges is "
            f"not known: {exposure.problem}"
        )
    if exposure.worst_excess:
        broken = [f"{name} by {amount(excess)}" for name, excess in exposure.worst_excess.items()]
        is_worst = getattr(result.model.stated, "method", None) == "worst"
        remedy = "" if is_worst else ' The method "worst" keeps inequalities safe.'
        notes.append(
            "Within the stated ranges, the recommended plan can break "
            f"{listing(broken, _MOST_CONSTRAINTS)}.{remedy}"
        )
    return notes


def range_remarks(result: Findings) -> list[str]:
    """What qualifies the recommended plan's ranges, and which number moves each objective most."""
    remarks = []
    if any(isinstance(value, Range) for value in result.objectives):
        remarks.append("Its ranges are estimated by a search of the parameters, and not proven.")
    for objective, swings in result.exposure.swings.items():
        if len(swings) > 1:
            name, ends = next(iter(swings.items()))
            if set(ends) != {result.exposure.likely[objective]}:
                low, high = map(amount, ends)
                remarks.append(
                    f"By itself, {name} moves {objective} most: to {low} at its low end, and to "
                    f"{high} at its high end."
                )
    return remarks
