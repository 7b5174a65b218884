"""`auto` for a model that is only a function: NSGA-II, or differential evolution for one key."""

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array, Real
from deap_fuzzy.arrays import crossover, mutation
from deap_fuzzy.arrays.selection import tournament
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.settings import Settings
from deap_fuzzy.search.state import State
from deap_fuzzy.search.strategy import Evaluate, Strategy, best_of, unseen

_CROSSOVER_ETA = 15.0
_MUTATION_ETA = 20.0
_LEADERS = 0.15  # the share of the population that differential moves aim at


class BlackBox(Strategy):
    default_generations = 2000
    stops_when_stalled = True

    def __init__(self, model: Model, settings: Settings) -> None:
        super().__init__(model, settings)
        self.default_population = int(np.clip(4 * len(self.low), 100, 200))
        self.gene_chance = min(0.5, 1 / len(self.low))
        # Equal bounds as two floats spare the operators a look-up for every gene.
        same = np.ptp(self.low) == np.ptp(self.up) == 0
        self.bounds: tuple[Real, Real] = (self.low[0], self.up[0]) if same else (self.low, self.up)
        self.whole = np.flatnonzero(self.integer)

    def step(
        self, rng: Generator, evaluate: Evaluate, state: State, memory: dict[str, float]
    ) -> Plans:
        if len(state.population.keys.widths) == 1:
            return self._differential(rng, evaluate, state.population)
        return self._nsga2(rng, evaluate, state.population)

    def _whole(self, rng: Generator, x: Array, chance: float) -> Array:
        """Round the integer genes, and nudge some: rounding undoes a small real step."""
        if len(self.whole):
            low, up = self.low[self.whole], self.up[self.whole]
            genes = np.rint(x[:, self.whole])
            x[:, self.whole] = mutation.one_neighbourhood(rng, genes, low, up, chance)
        return x

    def _nsga2(self, rng: Generator, evaluate: Evaluate, population: Plans) -> Plans:
        size = len(population)
        mothers, fathers = population.x[tournament(rng, size, size + size % 2).reshape(2, -1)]
        crossed = crossover.simulated_binary(rng, mothers, fathers, _CROSSOVER_ETA, *self.bounds)
        children = mutation.polynomial(
            rng, np.vstack(crossed)[:size], _MUTATION_ETA, *self.bounds, self.gene_chance
        )
        children = self._whole(rng, children, self.gene_chance)
        if len(self.whole) == len(self.low):
            children = children[unseen(children, population.x)]
        return best_of(size, population, evaluate(children)) if len(children) else population

    def _differential(self, rng: Generator, evaluate: Evaluate, population: Plans) -> Plans:
        """Each plan meets only its own child, which keeps several basins alive."""
        x, size = population.x, len(population)
        base, plus, minus = x[rng.integers(size, size=(3, size))]
        leaders = x[rng.integers(max(1, int(_LEADERS * size)), size=size)]
        scale = rng.uniform(0.3, 0.9, (size, 1))
        base = np.where(rng.random((size, 1)) < 0.5, base, x + scale * (leaders - x))
        takes = rng.random(x.shape) < rng.choice([0.15, 0.9, 1.0], (size, 1))
        takes[np.arange(size), rng.integers(x.shape[1], size=size)] = True
        trial = np.clip(np.where(takes, base + scale * (plus - minus), x), self.low, self.up)
        rare = self.gene_chance / 10  # revives a gene on which the whole population agrees
        trial = mutation.polynomial(rng, trial, _MUTATION_ETA, *self.bounds, rare)
        # Children come first and the sort is stable, so a child that ties takes over.
        everyone = Plans.join([evaluate(self._whole(rng, trial, 2 * rare)), population])
        order = everyone.keys.best_first()
        return everyone.take(order[np.sort(np.unique(order % size, return_index=True)[1])])
