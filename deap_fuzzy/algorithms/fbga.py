"""FBGA (Chakraborty and Hasin): a controlled elitist GA on subpopulations, with migration."""

from dataclasses import dataclass
from functools import partial
from inspect import signature
from itertools import pairwise
from typing import Any

from deap_fuzzy.algorithms.loop import Loop, Population, evolve
from deap_fuzzy.aliases import Toolbox
from deap_fuzzy.errors import InputError, require_count, require_fraction, unknown
from deap_fuzzy.tools.emo import selControlledElite, selTournamentDCD
from deap_fuzzy.tools.migration import migNeighbours

SMALLEST_STEP = 1 / 64
CHOICES = {
    "creation": ("constraint-dependent", "feasible"),
    "mutation": ("constraint-dependent", "adaptive-feasible"),
    "crossover": ("intermediate", "scattered", "arithmetic"),
    "migration": ("forward", "both"),
}


@dataclass(frozen=True)
class Scenario:
    """The options of the paper's Table 3. It leaves the last two open."""

    creation: str = "constraint-dependent"
    mutation: str = "constraint-dependent"
    crossover: str = "intermediate"
    migration: str = "forward"
    migration_fraction: float = 0.2
    crossover_fraction: float = 0.8
    tournament: int = 2
    pareto_fraction: float = 0.35
    subpopulations: int = 3
    migration_interval: int = 20

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                raise InputError(unknown(name, getattr(self, name), choices))
        for name in ("migration_fraction", "crossover_fraction", "pareto_fraction"):
            require_fraction(name, getattr(self, name))
        for name in ("tournament", "subpopulations", "migration_interval"):
            require_count(name, getattr(self, name), 1)


SCENARIOS = {
    1: Scenario(),
    2: Scenario(creation="feasible", crossover="scattered"),
    3: Scenario(
        mutation="adaptive-feasible",
        crossover="arithmetic",
        migration="both",
        migration_fraction=0.5,
        crossover_fraction=0.5,
        tournament=4,
    ),
}


def _offspring(loop: Loop, deme: Population, scenario: Scenario) -> Population:
    """Children of crossover for the crossover fraction of the places, and mutants for the rest."""
    tournament = partial(selTournamentDCD, tournsize=scenario.tournament)
    parents = loop.operator("selectParents", tournament)(deme, len(deme))
    split = 2 * int(scenario.crossover_fraction * len(deme) / 2)
    crossed, mutants = loop.clones(parents[:split]), loop.clones(parents[split:])
    loop.mate(crossed, 1.0)
    adapts = "step" in signature(loop.toolbox.mutate).parameters
    loop.mutate(mutants, 1.0, **({"step": loop.memory.get("step", 1.0)} if adapts else {}))
    offspring = crossed + mutants
    loop.repair(offspring, parents)
    return offspring


def step(loop: Loop, population: Population, scenario: Scenario) -> Population:
    """Step 5 of the paper's outline. The population is the subpopulations, one after another."""
    count = max(1, min(scenario.subpopulations, len(population) // 2))
    edges = [len(population) * part // count for part in range(count + 1)]
    demes = [population[start:stop] for start, stop in pairwise(edges)]
    broods = [_offspring(loop, deme, scenario) for deme in demes]
    offspring = [child for brood in broods for child in brood]
    loop.evaluate(offspring)

    improved = max(child.fitness for child in offspring) > max(one.fitness for one in population)
    size = loop.memory.get("step", 1.0) * (4 if improved else 0.5)
    loop.memory["step"] = min(size, 1.0) if size >= SMALLEST_STEP else 1.0

    elite = partial(selControlledElite, pareto_fraction=scenario.pareto_fraction)
    select = loop.operator("select", elite)
    demes = [select(deme + brood, len(deme)) for deme, brood in zip(demes, broods, strict=True)]
    if loop.generation % scenario.migration_interval == 0:
        fraction, direction = scenario.migration_fraction, scenario.migration
        migration = partial(migNeighbours, fraction=fraction, direction=direction)
        loop.operator("migrate", migration)(demes)
    return [individual for deme in demes for individual in deme]


def eaFBGA(
    population: Population,
    toolbox: Toolbox,
    scenario: Scenario = SCENARIOS[3],
    ngen: int = 136,
    stats: Any = None,
    halloffame: Any = None,
    verbose: bool = False,
) -> tuple[Population, Any]:
    """Run FBGA, and return the last population and the logbook.

    The paper's three cost objectives are the order `three-point`. The toolbox needs `evaluate`,
    `mate` and `mutate`; a mutation with a `step` argument adapts to progress. It may replace
    `selectParents`, `select` and `migrate`, and add `repair`.
    """
    generation = partial(step, scenario=scenario)
    return evolve(Loop(toolbox, halloffame), population, generation, ngen, stats, verbose)
