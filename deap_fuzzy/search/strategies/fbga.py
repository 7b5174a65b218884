"""`fbga`: the operators and settings of `algorithms/fbga.py`, fitted to any model."""

from dataclasses import asdict, replace
from functools import cached_property
from typing import Any, ClassVar

from deap_fuzzy import tools
from deap_fuzzy.algorithms import fbga, roulette
from deap_fuzzy.algorithms.loop import Loop, Population
from deap_fuzzy.aliases import Toolbox
from deap_fuzzy.errors import InputError, unknown
from deap_fuzzy.orders import MostLikely, Order, ThreePoint
from deap_fuzzy.search.deap_loop import DeapLoop
from deap_fuzzy.search.strategy import register_strategy


@register_strategy
class Fbga(DeapLoop):
    """The garment paper's FBGA. The defaults are the paper's."""

    name = "fbga"
    default_population, default_generations = 360, 136
    default_options: ClassVar[dict[str, Any]] = {"scenario": 3} | dict.fromkeys(
        asdict(fbga.Scenario())
    )
    _CROSSOVERS: ClassVar[dict[str, Any]] = {
        "intermediate": tools.cxIntermediate,
        "scattered": tools.cxScattered,
        "arithmetic": tools.cxArithmetic,
    }

    @cached_property
    def scenario(self) -> fbga.Scenario:
        changes = {name: value for name, value in self.options.items() if value is not None}
        number = changes.pop("scenario")
        if number not in fbga.SCENARIOS:
            raise InputError(unknown("scenario", number, map(str, fbga.SCENARIOS)))
        return replace(fbga.SCENARIOS[number], **changes)

    @property
    def search_order(self) -> Order:
        order = self.settings.order
        return ThreePoint() if type(order) is MostLikely else order

    def register(self, toolbox: Toolbox) -> None:
        toolbox.register("mate", self._CROSSOVERS[self.scenario.crossover])
        # Under linear constraints, "constraint dependent" means the feasible variant.
        if self.region and (
            self.region.rows.names or self.scenario.mutation == "adaptive-feasible"
        ):
            toolbox.register("mutate", tools.mutFeasible, region=self.region)
        else:
            toolbox.register(
                "mutate", tools.mutDirectional, low=self.encoding.low, up=self.encoding.up
            )
        self.register_repair(toolbox)

    def first_step(self, loop: Loop, population: Population) -> Population:
        if self.scenario.creation == "feasible":
            return roulette.start(loop, population)
        return super().first_step(loop, population)

    def generation(self, loop: Loop, population: Population) -> Population:
        return fbga.step(loop, population, self.scenario)
