"""`roulette`: the operators and settings of `algorithms/roulette.py`, fitted to any model."""

from typing import Any, ClassVar

from deap_fuzzy import tools
from deap_fuzzy.algorithms import roulette
from deap_fuzzy.algorithms.loop import Loop, Population
from deap_fuzzy.aliases import Toolbox
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.search.deap_loop import DeapLoop
from deap_fuzzy.search.settings import Settings
from deap_fuzzy.search.strategy import register_strategy


@register_strategy
class Roulette(DeapLoop):
    """The recycling paper's roulette-wheel GA. The defaults are the paper's."""

    name = "roulette"
    default_population, default_generations = 60, 500
    default_options: ClassVar[dict[str, Any]] = {"cxpb": 0.3, "mutpb": 0.2}
    evaluations_per_plan = 2  # once after crossover, and once after mutation

    @classmethod
    def unsupported(cls, model: Model, settings: Settings) -> str | None:
        if len(model.weights) > 1:
            return "works on one objective; use auto, ensga2, fbga or hmga"
        return super().unsupported(model, settings)

    def first_step(self, loop: Loop, population: Population) -> Population:
        return roulette.start(loop, population)

    def register(self, toolbox: Toolbox) -> None:
        toolbox.register("mate", tools.cxArithmetic)
        toolbox.register("mutate", tools.mutUniformReset, **self.bounds)
        if self.region and self.region.has_equalities:
            self.register_repair(toolbox)
        else:
            toolbox.register("repair", self.rounded)

    def generation(self, loop: Loop, population: Population) -> Population:
        return roulette.step(loop, population, self.options["cxpb"], self.options["mutpb"])
