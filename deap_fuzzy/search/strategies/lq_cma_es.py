"""`lq-cmaes`: CMA-ES that a quadratic model spares most evaluations."""

from deap_fuzzy.search.memory import Memory
from deap_fuzzy.search.methods.base import Method
from deap_fuzzy.search.methods.surrogate import Surrogate
from deap_fuzzy.search.strategies.cma_es import CmaEs
from deap_fuzzy.search.strategy import register_strategy


@register_strategy
class LqCmaEs(CmaEs):
    """For costly functions of up to about twenty real variables, without constraints."""

    name = "lq-cmaes"

    def shares(self, memory: Memory) -> list[tuple[Method, float]]:
        return [(Surrogate(self), 1.0)]
