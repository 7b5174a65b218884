"""`annealing`: simulated annealing with each encoding's own moves."""

from deap_fuzzy.search.memory import Memory
from deap_fuzzy.search.methods.annealing import Annealing
from deap_fuzzy.search.methods.base import Method
from deap_fuzzy.search.portfolio import Portfolio
from deap_fuzzy.search.strategy import register_strategy


@register_strategy
class SimulatedAnnealing(Portfolio):
    """For orders, choices and integers."""

    name = "annealing"

    def shares(self, memory: Memory) -> list[tuple[Method, float]]:
        return [(Annealing(self), 1.0)]
