"""What the uncertain numbers can do to the recommended plan."""

from dataclasses import dataclass, field

from deap_fuzzy.aliases import Array
from deap_fuzzy.errors import InputError
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.randomness import globals_restored, seed_globals

Swings = dict[str, tuple[float, float]]


@dataclass(frozen=True)
class Exposure:
    """`worst_excess` is by constraint: how far the plan can break it within the stated ranges.

    `swings` is by objective and then by uncertain number, the widest first: the objective with
    that number at its low and at its high end, and the others at their likely values.
    `problem` says why the constraints could not be checked, if so.
    """

    worst_excess: dict[str, float] = field(default_factory=dict)
    swings: dict[str, Swings] = field(default_factory=dict)
    problem: str | None = None


def exposure_of(model: Model, plan: Array) -> Exposure:
    stated = model.stated
    plan = plan[: len(stated.variables)]  # a derived model adds its own variables at the end
    with globals_restored():
        seed_globals(0)
        swings = {name: _widest_first(own) for name, own in stated.swings(plan).items()}
        try:
            excess = stated.worst_excess(plan)
        except InputError as error:  # the verdicts stand without it
            return Exposure({}, swings, str(error))
    return Exposure(dict(sorted(excess.items(), key=lambda item: -item[1])), swings)


def _widest_first(swings: Swings) -> Swings:
    return dict(sorted(swings.items(), key=lambda item: -abs(item[1][1] - item[1][0])))
