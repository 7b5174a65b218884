"""A quick search on the formulas. Its plans give a solver a cutoff, and test its bound."""

from collections.abc import Callable

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.base import Variables

# Formulas cost little for a whole population at once, so this takes about a tenth of a second.
_POPULATION = 200
_GENERATIONS = 60
_CROSSOVER = 0.9


def scouted(cost_and_violation: Callable[[Array], Array], variables: Variables) -> Array:
    """The last population of a differential evolution, best first."""
    rng, encoding = np.random.default_rng(0), variables.encoding

    def scores(plans: Array) -> Array:
        return np.asarray(np.nan_to_num(cost_and_violation(plans), nan=np.inf))

    x = encoding.sample(rng, _POPULATION)
    own = scores(x)
    for _ in range(_GENERATIONS):
        leaders = x[np.lexsort(own.T)[rng.integers(_POPULATION // 10, size=_POPULATION)]]
        plus, minus = x[rng.integers(_POPULATION, size=(2, _POPULATION))]
        moved = x + rng.uniform(0.4, 0.9, (_POPULATION, 1)) * (leaders - x + plus - minus)
        trial = encoding.repair(np.where(rng.random(x.shape) < _CROSSOVER, moved, x))
        theirs = scores(trial)
        ties = theirs[:, 1] == own[:, 1]
        wins = np.where(ties, theirs[:, 0] <= own[:, 0], theirs[:, 1] < own[:, 1])
        x[wins], own[wins] = trial[wins], theirs[wins]
    return np.asarray(x[np.lexsort(own.T)])
