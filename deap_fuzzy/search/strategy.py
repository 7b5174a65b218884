"""What the driver needs from an algorithm."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays.duplicates import fingerprints, first_of_each
from deap_fuzzy.arrays.mutation import uniform
from deap_fuzzy.arrays.selection import ranked_survivors
from deap_fuzzy.errors import InputError, unknown
from deap_fuzzy.feasibility.starts import feasible_starts
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.settings import Settings
from deap_fuzzy.search.state import State

Evaluate = Callable[[Array], Plans]


class Strategy(ABC):
    """One algorithm on one model. A generation may depend on nothing but its arguments."""

    default_population: int
    default_generations: int
    default_options: ClassVar[dict[str, Any]] = {}
    stops_when_stalled: ClassVar[bool] = False
    reads_archive: ClassVar[bool] = False
    evaluations_per_plan: ClassVar[int] = 1  # at most, in one generation

    def __init__(self, model: Model, settings: Settings) -> None:
        for name in settings.options:
            if name not in self.default_options:
                kind = f"option of {settings.algorithm}"
                raise InputError(unknown(kind, name, self.default_options))
        self.model, self.settings = model, settings
        self.options = self.default_options | settings.options
        self.integer = model.variables.integer
        self.region = model.region if isinstance(model, LinearModel) else None
        self.low, self.up = self.region.box if self.region else model.variables.whole_bounds()

    @property
    def size(self) -> int:
        size = self.settings.population or self.default_population
        budget = self.settings.evaluations
        return size if budget is None else max(2, min(size, budget // self.settings.islands))

    def drawn(self, rng: Generator, count: int) -> Array:
        """Random plans; feasible ones if the model is linear."""
        if self.region:
            return feasible_starts(rng, self.region, count)
        return uniform(rng, (count, len(self.low)), self.low, self.up, self.integer)

    def first_plans(self, rng: Generator, given: Array) -> Array:
        """The given plans, and random ones in the other places."""
        given = given[: self.size]
        return np.vstack([given, self.drawn(rng, self.size)[len(given) :]])

    def start(self, rng: Generator, evaluate: Evaluate, given: Array) -> Plans:
        """The first population."""
        return best_of(self.size, evaluate(self.first_plans(rng, given)))

    @abstractmethod
    def step(
        self, rng: Generator, evaluate: Evaluate, state: State, memory: dict[str, float]
    ) -> Plans:
        """The next population. `memory` may be changed, and comes back next time."""


def best_of(count: int, *parts: Plans) -> Plans:
    """The plans that survive NSGA-II's selection, best first."""
    everyone = Plans.join(parts)
    return everyone.take(ranked_survivors(everyone.keys, count))


def unseen(children: Array, *known: Array) -> Array:
    """Indices of the children that repeat neither each other nor a known plan."""
    prints = fingerprints(children)
    fresh = first_of_each(prints)
    return fresh[~np.isin(prints[fresh], np.concatenate([fingerprints(x) for x in known]))]
