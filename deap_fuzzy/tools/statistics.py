"""Statistics that NumPy's functions can compute."""

from collections.abc import Callable, Iterable
from typing import Any

from deap import tools as deap_tools

from deap_fuzzy.aliases import Individual
from deap_fuzzy.numbers import Uncertain


def _most_likely(value: Any) -> Any:
    if isinstance(value, tuple | list) and any(isinstance(part, Uncertain) for part in value):
        return tuple(map(_most_likely, value))
    return value.likely if isinstance(value, Uncertain) else value


class Statistics(deap_tools.Statistics):  # type: ignore[misc]
    """DEAP's, except that the registered functions get each uncertain number's most likely value.

    With `uncertain=True` they get the numbers themselves, which `numpy.mean` and `numpy.sum` take.
    """

    def __init__(
        self,
        key: Callable[[Individual], Any] = deap_tools.support.identity,
        uncertain: bool = False,
    ) -> None:
        super().__init__(key)
        self.uncertain = uncertain

    def compile(self, data: Iterable[Individual]) -> dict[str, Any]:
        values = tuple(map(self.key, data))
        if not self.uncertain:
            values = tuple(map(_most_likely, values))
        return {name: function(values) for name, function in self.functions.items()}
