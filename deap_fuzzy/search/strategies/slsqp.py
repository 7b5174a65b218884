"""`slsqp`: a local solver with finite differences, from many starts."""

from deap_fuzzy.search.memory import Memory
from deap_fuzzy.search.methods.base import Method
from deap_fuzzy.search.methods.local import Local
from deap_fuzzy.search.portfolio import Portfolio
from deap_fuzzy.search.strategy import register_strategy


@register_strategy
class Slsqp(Portfolio):
    """For smooth functions, with or without constraints."""

    name = "slsqp"

    def shares(self, memory: Memory) -> list[tuple[Method, float]]:
        return [(Local(self), 1.0)]
