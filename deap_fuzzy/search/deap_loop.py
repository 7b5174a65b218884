"""Runs a toolbox loop on DEAP individuals, a generation at a time, for the driver."""

from abc import abstractmethod
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from deap import base, creator
from numpy.random import Generator

from deap_fuzzy import tools
from deap_fuzzy.algorithms.loop import Loop, Population, evaluated
from deap_fuzzy.aliases import Array, Individual, Toolbox
from deap_fuzzy.fitness import Constrained, FuzzyFitness
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.numbers.base import points_of, scalar
from deap_fuzzy.orders import Order
from deap_fuzzy.randomness import drawing_from, generator
from deap_fuzzy.search.memory import Memory
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.settings import Settings
from deap_fuzzy.search.state import State
from deap_fuzzy.search.strategy import Evaluate, Strategy
from deap_fuzzy.tools.individuals import genes_of, set_genes


def _values(plans: Plans) -> list[Constrained]:
    columns = [
        points[0].tolist() if len(points) == 1 else map(scalar, map(tuple, points.T.tolist()))
        for points in plans.points
    ]
    rows = zip(*columns, strict=True)
    return list(map(Constrained, rows, plans.keys.violation.tolist()))


class DeapLoop(Strategy):
    """A subclass registers its paper's operators and names its generation."""

    big_m: ClassVar[bool] = False  # whether an infeasible plan gets the worst possible fitness
    _last: tuple[Plans, Population] | None = None  # saves making the individuals again

    @classmethod
    def unsupported(cls, model: Model, settings: Settings) -> str | None:
        structured = model.variables.encoding.structured
        if structured:
            return f"varies only real and integer variables, not {structured[0].name!r}; use auto"
        return None

    @property
    def bounds(self) -> dict[str, Array]:
        """The arguments that tell a mutation which values each gene may take."""
        return {"low": self.encoding.low, "up": self.encoding.up, "integer": self.encoding.integer}

    @abstractmethod
    def register(self, toolbox: Toolbox) -> None:
        """Register `mate` and `mutate`, and any other operator."""

    @abstractmethod
    def generation(self, loop: Loop, population: Population) -> Population: ...

    def first_step(self, loop: Loop, population: Population) -> Population:
        return evaluated(loop, population)

    @property
    def search_order(self) -> Order:
        return self.settings.order

    @cached_property
    def individual(self) -> Any:
        # MetaCreator is `creator.create` without a global name, which could clash with a user's.
        settings = {"weights": self.model.weights, "order": self.search_order}
        fitness = creator.MetaCreator("Fitness", FuzzyFitness, settings)
        return creator.MetaCreator("Individual", list, {"fitness": fitness})

    def _created(self, n: int) -> Population:
        return list(map(self.individual, self.sample(generator(), n).tolist()))

    def register_repair(self, toolbox: Toolbox) -> None:
        """Bring children back into a linear model's region, or else just into the bounds."""
        if self.region:
            toolbox.register("repair", tools.repairFeasible, region=self.region)
        else:
            toolbox.register("repair", self.rounded)

    def rounded(self, children: Population, parents: Population) -> None:
        """A repair that only restores whole numbers and bounds."""
        if children:
            set_genes(children, self.encoding.repair(genes_of(children)))

    def _loop(self, evaluate: Evaluate, generation: int, memory: Memory) -> Loop:
        def evaluate_all(individuals: Population) -> list[Constrained]:
            values = _values(evaluate(genes_of(individuals)))
            worst = tools.BigMPenalty.worst(self.model.weights)
            return [worst if self.big_m and each.violation else each for each in values]

        toolbox = base.Toolbox()
        toolbox.register("evaluateAll", evaluate_all)
        toolbox.register("population", self._created)
        self.register(toolbox)
        return Loop(toolbox, generation=generation, memory=memory)

    def start(self, rng: Generator, evaluate: Evaluate, given: Array, memory: Memory) -> Plans:
        population = list(map(self.individual, self.first_plans(rng, given).tolist()))
        with drawing_from(rng):
            return self._as_plans(self.first_step(self._loop(evaluate, 0, {}), population))

    def step(self, rng: Generator, evaluate: Evaluate, state: State, memory: Memory) -> Plans:
        loop = self._loop(evaluate, state.generation + 1, memory)
        with drawing_from(rng):
            return self._as_plans(self.generation(loop, self._as_individuals(state.population)))

    def _as_plans(self, population: Population) -> Plans:
        values = zip(*(one.fitness.values for one in population), strict=True)
        violation = np.array([one.fitness.violation for one in population])
        points = list(map(points_of, values))
        order = self.settings.order
        plans = Plans.of(genes_of(population), points, violation, self.model.weights, order)
        self._last = plans, population
        return plans

    def _as_individuals(self, plans: Plans) -> list[Individual]:
        last = self._last
        if last is not None and last[0] is plans:
            return list(last[1])
        population = list(map(self.individual, plans.x.tolist()))
        for individual, values in zip(population, _values(plans), strict=True):
            individual.fitness.values = values
        return population
