"""Each paper's operators and settings, fitted to any model."""

from dataclasses import asdict, replace
from functools import cached_property
from typing import Any, ClassVar

from deap_fuzzy import tools
from deap_fuzzy.algorithms import ensga2, fbga, hmga, roulette
from deap_fuzzy.algorithms.loop import Loop, Population
from deap_fuzzy.aliases import Toolbox
from deap_fuzzy.errors import InputError, require_fraction, unknown
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.orders import MostLikely, Order, ThreePoint
from deap_fuzzy.search.deap_loop import DeapLoop
from deap_fuzzy.search.settings import Settings


class Ensga2(DeapLoop):
    default_population, default_generations = 300, 350
    default_options: ClassVar[dict[str, Any]] = {"cxpb": 0.8, "mutpb": 0.1}
    big_m = True

    def register(self, toolbox: Toolbox) -> None:
        bounds = {"low": self.low, "up": self.up, "integer": self.integer}
        toolbox.register("mate", tools.cxIntermediateInteger, integer=self.integer)
        toolbox.register("mutate", tools.mutOneNeighbourhood, **bounds)
        if self.region and self.region.has_equalities:
            self.register_repair(toolbox)

    def generation(self, loop: Loop, population: Population) -> Population:
        return ensga2.step(loop, population, self.options["cxpb"], self.options["mutpb"])


class Hmga(DeapLoop):
    default_population, default_generations = 40, 800
    default_options: ClassVar[dict[str, Any]] = {"cxpb": 0.9, "mutpb": 0.05, "diversity": True}
    big_m = True

    def first_step(self, loop: Loop, population: Population) -> Population:
        return hmga.start(loop, population)

    def register(self, toolbox: Toolbox) -> None:
        bounds = {"low": self.low, "up": self.up, "integer": self.integer}
        toolbox.register("mate", tools.cxSimple)
        chance = require_fraction("mutpb", self.options["mutpb"])
        toolbox.register("mutate", tools.mutUniformReset, indpb=chance, **bounds)
        toolbox.register(
            "select", tools.selDistinct if self.options["diversity"] else tools.selNSGA2
        )
        self.register_repair(toolbox)

    def generation(self, loop: Loop, population: Population) -> Population:
        return hmga.step(loop, population, self.options["cxpb"], 1.0)


class Roulette(DeapLoop):
    default_population, default_generations = 60, 500
    default_options: ClassVar[dict[str, Any]] = {"cxpb": 0.3, "mutpb": 0.2}
    evaluations_per_plan = 2

    def first_step(self, loop: Loop, population: Population) -> Population:
        return roulette.start(loop, population)

    def __init__(self, model: Model, settings: Settings) -> None:
        super().__init__(model, settings)
        roulette.require_one_objective(model.weights)

    def register(self, toolbox: Toolbox) -> None:
        bounds = {"low": self.low, "up": self.up, "integer": self.integer}
        toolbox.register("mate", tools.cxArithmetic)
        toolbox.register("mutate", tools.mutUniformReset, **bounds)
        if self.region and self.region.has_equalities:
            self.register_repair(toolbox)
        else:
            toolbox.register("repair", self.rounded)

    def generation(self, loop: Loop, population: Population) -> Population:
        return roulette.step(loop, population, self.options["cxpb"], self.options["mutpb"])


class Fbga(DeapLoop):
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
            toolbox.register("mutate", tools.mutDirectional, low=self.low, up=self.up)
        self.register_repair(toolbox)

    def first_step(self, loop: Loop, population: Population) -> Population:
        if self.scenario.creation == "feasible":
            return roulette.start(loop, population)
        return super().first_step(loop, population)

    def generation(self, loop: Loop, population: Population) -> Population:
        return fbga.step(loop, population, self.scenario)


PAPERS: dict[str, type[DeapLoop]] = {
    "ensga2": Ensga2,
    "fbga": Fbga,
    "hmga": Hmga,
    "roulette": Roulette,
}
