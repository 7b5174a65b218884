"""`moead`: MOEA/D (Zhang and Li, 2007), with each encoding's operators."""

from typing import Any, ClassVar

import numpy as np
from numpy.random import Generator

from deap_fuzzy.arrays.decomposition import subproblems
from deap_fuzzy.arrays.duplicates import fingerprints
from deap_fuzzy.errors import require_count
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.search.black_box import Budgeted
from deap_fuzzy.search.memory import Memory
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.projection import evaluated_with_repair
from deap_fuzzy.search.settings import Settings
from deap_fuzzy.search.state import State
from deap_fuzzy.search.strategy import Evaluate, register_strategy
from deap_fuzzy.search.trials import Trials


@register_strategy
class Moead(Budgeted):
    """Each place in the population is a subproblem, which works with its neighbours."""

    name = "moead"
    default_options: ClassVar[dict[str, Any]] = {"neighbours": 20}

    def __init__(self, model: Model, settings: Settings) -> None:
        super().__init__(model, settings)
        self.neighbours = require_count("neighbours", self.options["neighbours"], 1)

    def step(self, rng: Generator, evaluate: Evaluate, state: State, memory: Memory) -> Plans:
        population = state.population
        problems = subproblems(len(population), len(population.keys.widths), self.neighbours)
        # The first population comes sorted best first, and so does one that migrants have joined.
        if not np.array_equal(memory.get("holders", ()), fingerprints(population.x)):
            population = population.take(problems.matched(population.keys))
        crossed, _ = self.encoding.cross(rng, population.x, population.x[problems.mates(rng)])
        trials = Trials(evaluate, memory, self.budget - state.evaluations)
        children = evaluated_with_repair(trials, self.encoding, self.encoding.mutate(rng, crossed))
        everyone = Plans.join([population, children])
        population = everyone.take(problems.survivors(rng, everyone.keys))
        memory["holders"] = fingerprints(population.x)
        return population
