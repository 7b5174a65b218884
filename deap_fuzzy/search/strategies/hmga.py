"""`hmga`: the operators and settings of `algorithms/hmga.py`, fitted to any model."""

from typing import Any, ClassVar

from deap_fuzzy import tools
from deap_fuzzy.algorithms import hmga
from deap_fuzzy.algorithms.loop import Loop, Population
from deap_fuzzy.aliases import Toolbox
from deap_fuzzy.errors import require_fraction
from deap_fuzzy.search.deap_loop import DeapLoop
from deap_fuzzy.search.strategy import register_strategy


@register_strategy
class Hmga(DeapLoop):
    """The biodiesel paper's h-MGA. The defaults are the paper's."""

    name = "hmga"
    default_population, default_generations = 40, 800
    default_options: ClassVar[dict[str, Any]] = {"cxpb": 0.9, "mutpb": 0.05, "diversity": True}
    big_m = True

    def first_step(self, loop: Loop, population: Population) -> Population:
        return hmga.start(loop, population)

    def register(self, toolbox: Toolbox) -> None:
        toolbox.register("mate", tools.cxSimple)
        chance = require_fraction("mutpb", self.options["mutpb"])
        toolbox.register("mutate", tools.mutUniformReset, indpb=chance, **self.bounds)
        toolbox.register(
            "select", tools.selDistinct if self.options["diversity"] else tools.selNSGA2
        )
        self.register_repair(toolbox)

    def generation(self, loop: Loop, population: Population) -> Population:
        return hmga.step(loop, population, self.options["cxpb"], 1.0)
