"""One recommended plan."""

from dataclasses import dataclass, field

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.goals import Goal


@dataclass(frozen=True)
class Choice:
    """A plan, the method that chose it, and how well it satisfies that method, from 0 to 1."""

    method: str
    satisfaction: float
    x: Array
    goals: tuple[Goal, ...] = ()
    memberships: dict[str, float] = field(default_factory=dict)  # by goal or by decision maker
    exact_satisfaction: float | None = None  # the best possible, where a solver has proven it
