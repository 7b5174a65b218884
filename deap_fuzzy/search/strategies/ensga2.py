"""`ensga2`: the operators and settings of `algorithms/ensga2.py`, fitted to any model."""

from typing import Any, ClassVar

from deap_fuzzy import tools
from deap_fuzzy.algorithms import ensga2
from deap_fuzzy.algorithms.loop import Loop, Population
from deap_fuzzy.aliases import Toolbox
from deap_fuzzy.search.deap_loop import DeapLoop
from deap_fuzzy.search.strategy import register_strategy


@register_strategy
class Ensga2(DeapLoop):
    """The tea paper's ENSGA-II. The defaults are the paper's."""

    name = "ensga2"
    default_population, default_generations = 300, 350
    default_options: ClassVar[dict[str, Any]] = {"cxpb": 0.8, "mutpb": 0.1}
    big_m = True

    def register(self, toolbox: Toolbox) -> None:
        toolbox.register("mate", tools.cxIntermediateInteger, integer=self.encoding.integer)
        toolbox.register("mutate", tools.mutOneNeighbourhood, **self.bounds)
        if self.region and self.region.has_equalities:
            self.register_repair(toolbox)

    def generation(self, loop: Loop, population: Population) -> Population:
        return ensga2.step(loop, population, self.options["cxpb"], self.options["mutpb"])
