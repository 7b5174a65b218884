"""`de`: differential evolution (Storn and Price, 1997), with settings drawn anew for each child."""

import numpy as np
from numpy.random import Generator

from deap_fuzzy.modelling.base import Model
from deap_fuzzy.search.black_box import BlackBox, require_one_key
from deap_fuzzy.search.differences import trial_plans
from deap_fuzzy.search.memory import Memory
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.settings import Settings
from deap_fuzzy.search.state import State
from deap_fuzzy.search.strategy import Evaluate, register_strategy


@register_strategy
class DifferentialEvolution(BlackBox):
    """Each plan competes only with its own child, which keeps several basins alive."""

    name = "de"

    @classmethod
    def unsupported(cls, model: Model, settings: Settings) -> str | None:
        if len(model.weights) > 1:
            return "works on one objective; use auto or nsga2"
        return None

    def step(self, rng: Generator, evaluate: Evaluate, state: State, memory: Memory) -> Plans:
        require_one_key(self.settings, state.population)
        children = trial_plans(rng, self.encoding, state.population.x)
        return _winners(evaluate(children), state.population)


def _winners(children: Plans, parents: Plans) -> Plans:
    """The better of each parent and its child, best first."""
    # Children come first and the sort is stable, so a child that ties takes over.
    everyone = Plans.join([children, parents])
    ranking = everyone.keys.best_first()
    families = ranking % len(parents)
    _, first_of_each_family = np.unique(families, return_index=True)
    return everyone.take(ranking[np.sort(first_of_each_family)])
