"""`auto`: the method that suits the model."""

from numpy.random import Generator

from deap_fuzzy.modelling.base import Model
from deap_fuzzy.search.memory import Memory
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.settings import Settings
from deap_fuzzy.search.state import State
from deap_fuzzy.search.strategies.differential_evolution import DifferentialEvolution
from deap_fuzzy.search.strategies.linear import LinearSearch
from deap_fuzzy.search.strategies.nsga2 import Nsga2
from deap_fuzzy.search.strategy import Evaluate, Strategy, register_strategy


@register_strategy
class Auto(Strategy):
    """`linear` for a linear model. Otherwise `de` for one key to minimise, or `nsga2` for more."""

    name = "auto"
    stops_when_stalled = True

    def __init__(self, model: Model, settings: Settings) -> None:
        super().__init__(model, settings)
        self.for_one_key: Strategy
        self.for_more_keys: Strategy
        if LinearSearch.unsupported(model, settings) is None:
            self.for_one_key = self.for_more_keys = LinearSearch(model, settings)
        else:
            self.for_one_key = self.for_more_keys = Nsga2(model, settings)
            if DifferentialEvolution.unsupported(model, settings) is None:
                self.for_one_key = DifferentialEvolution(model, settings)
        self.default_population = self.for_more_keys.default_population
        self.default_generations = self.for_more_keys.default_generations
        self.reads_archive = self.for_more_keys.reads_archive

    def step(self, rng: Generator, evaluate: Evaluate, state: State, memory: Memory) -> Plans:
        # An order may make several keys of one objective, and only values show how many.
        one_key = len(state.population.keys.widths) == 1
        method = self.for_one_key if one_key else self.for_more_keys
        return method.step(rng, evaluate, state, memory)
