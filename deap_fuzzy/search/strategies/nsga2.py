"""`nsga2`: NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002), with each encoding's operators."""

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays.selection import tournament
from deap_fuzzy.encodings import PlanEncoding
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
        population = state.population
        children = children_of(rng, self.encoding, population.x)
        if len(children) == 0:
            return population
        return best_of(len(population), population, evaluate(children))


def children_of(rng: Generator, encoding: PlanEncoding, x: Array) -> Array:
    """Up to one child for each of the plans, which are sorted best first."""
    pairs = (len(x) + 1) // 2
    mothers, fathers = x[tournament(rng, len(x), 2 * pairs).reshape(2, pairs)]
    children = encoding.mutate(rng, np.vstack(encoding.cross(rng, mothers, fathers))[: len(x)])
    if encoding.integer.all():  # only then are repeats common enough to look for
        return np.asarray(children[unseen(children, x)])
    return children
