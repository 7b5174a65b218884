"""`nsga2`: NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002), with each encoding's operators."""

import numpy as np
from numpy.random import Generator

from deap_fuzzy.arrays.selection import tournament
from deap_fuzzy.search.black_box import BlackBox
from deap_fuzzy.search.memory import Memory
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.state import State
from deap_fuzzy.search.strategy import Evaluate, best_of, register_strategy, unseen


@register_strategy
class Nsga2(BlackBox):
    """Tournaments choose the parents, and parents and children compete for the next population."""

    name = "nsga2"

    def step(self, rng: Generator, evaluate: Evaluate, state: State, memory: Memory) -> Plans:
        population, size = state.population, len(state.population)
        pairs = (size + 1) // 2
        mothers, fathers = population.x[tournament(rng, size, 2 * pairs).reshape(2, pairs)]
        children = np.vstack(self.encoding.cross(rng, mothers, fathers))[:size]
        children = self.encoding.mutate(rng, children)
        if self.encoding.integer.all():  # only then are repeats common enough to look for
            children = children[unseen(children, population.x)]
        if len(children) == 0:
            return population
        return best_of(size, population, evaluate(children))
