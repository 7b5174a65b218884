"""The hall of fame and the Pareto front."""

import copy
from collections.abc import Callable

from deap import tools as deap_tools

from deap_fuzzy.aliases import Individual
from deap_fuzzy.arrays.ranking import first_front
from deap_fuzzy.tools.emo import Population
from deap_fuzzy.tools.individuals import keys_of, picked, same_genes

Similar = Callable[[Individual, Individual], bool]


class HallOfFame(deap_tools.HallOfFame):  # type: ignore[misc]
    """DEAP's, which also takes NumPy individuals and refuses unevaluated ones."""

    def __init__(self, maxsize: int, similar: Similar = same_genes) -> None:
        super().__init__(maxsize, similar)

    def update(self, population: Population) -> None:
        keys_of(population)
        if self.maxsize:
            super().update(population)


class ParetoFront(deap_tools.ParetoFront):  # type: ignore[misc]
    """Copies of every distinct non-dominated individual seen, best first. Sorts on arrays."""

    items: list[Individual]

    def __init__(self, similar: Similar = same_genes) -> None:
        super().__init__(similar)

    def update(self, population: Population) -> None:
        known = len(self.items)
        everyone = [*self.items, *population]
        keys = keys_of(everyone)
        front = first_front(keys)
        equals: dict[object, list[Individual]] = {}
        members = []
        for index, individual in zip(front, picked(everyone, front), strict=True):
            twins = equals.setdefault(individual.fitness, [])
            if index >= known and any(self.similar(individual, twin) for twin in twins):
                continue
            twins.append(individual)
            members.append(individual if index < known else copy.deepcopy(individual))
        self.items = picked(members, keys_of(members).best_first())
        self.keys = [member.fitness for member in reversed(self.items)]
