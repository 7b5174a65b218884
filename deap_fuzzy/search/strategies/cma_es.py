"""`cmaes`: the covariance matrix adaptation evolution strategy, with restarts."""

from deap_fuzzy.modelling.base import Model
from deap_fuzzy.search.memory import Memory
from deap_fuzzy.search.methods.base import Method
from deap_fuzzy.search.methods.covariance import Covariance
from deap_fuzzy.search.portfolio import Portfolio
from deap_fuzzy.search.settings import Settings
from deap_fuzzy.search.strategy import register_strategy


@register_strategy
class CmaEs(Portfolio):
    """For rugged or badly scaled functions of up to about a hundred real variables."""

    name = "cmaes"

    @classmethod
    def unsupported(cls, model: Model, settings: Settings) -> str | None:
        encoding = model.search_encoding
        if encoding.structured:
            name = encoding.structured[0].name
            return f"varies only real and integer variables, not {name!r}; use auto"
        if not (encoding.up > encoding.low).any():
            return "needs a variable that is not fixed"
        return super().unsupported(model, settings)

    def shares(self, memory: Memory) -> list[tuple[Method, float]]:
        return [(Covariance(self), 1.0)]
