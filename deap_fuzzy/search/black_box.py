"""The defaults of the methods that see only a model's values."""

import numpy as np

from deap_fuzzy.modelling.base import Model
from deap_fuzzy.search.settings import Settings
from deap_fuzzy.search.strategy import Strategy

# More variables need more plans, but past the largest size the generations become too few.
_PLANS_PER_VARIABLE = 4
_SMALLEST_POPULATION, _LARGEST_POPULATION = 100, 200


class BlackBox(Strategy):
    default_generations = 2000  # a last resort: a stall usually ends the search much sooner
    stops_when_stalled = True

    def __init__(self, model: Model, settings: Settings) -> None:
        super().__init__(model, settings)
        wanted = _PLANS_PER_VARIABLE * self.encoding.width
        self.default_population = int(np.clip(wanted, _SMALLEST_POPULATION, _LARGEST_POPULATION))
