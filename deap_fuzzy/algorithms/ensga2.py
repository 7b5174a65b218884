"""ENSGA-II (Bhunia, Biswas and Sen, 2014): NSGA-II for uncertain objectives."""

from functools import partial
from typing import Any

from deap_fuzzy.algorithms.loop import Loop, Population, evolve
from deap_fuzzy.aliases import Toolbox
from deap_fuzzy.tools.emo import selNSGA2, selTournamentDCD


def step(loop: Loop, population: Population, cxpb: float, mutpb: float) -> Population:
    """Sections 5.2 to 5.6 of the paper."""
    parents = loop.operator("selectParents", selTournamentDCD)(population, len(population))
    offspring = loop.clones(parents)
    loop.mate(offspring, cxpb)
    loop.mutate(offspring, mutpb)
    loop.repair(offspring, parents)
    for child in offspring:  # the paper evaluates every chromosome, changed or not
        del child.fitness.values
    loop.evaluate(offspring)
    return list(loop.operator("select", selNSGA2)(population + offspring, len(population)))


def eaENSGA2(
    population: Population,
    toolbox: Toolbox,
    cxpb: float = 0.8,
    mutpb: float = 0.1,
    ngen: int = 350,
    stats: Any = None,
    halloffame: Any = None,
    verbose: bool = False,
) -> tuple[Population, Any]:
    """Run ENSGA-II, and return the last population and the logbook.

    The toolbox needs `evaluate`, `mate` and `mutate`. It may replace `selectParents`
    (`selTournamentDCD`) and `select` (`selNSGA2`), and add `repair`.
    """
    generation = partial(step, cxpb=cxpb, mutpb=mutpb)
    return evolve(Loop(toolbox, halloffame), population, generation, ngen, stats, verbose)
