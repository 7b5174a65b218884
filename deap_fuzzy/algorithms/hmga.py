"""h-MGA (Yandra and others): NSGA-II whose population holds no two equal chromosomes."""

from functools import partial
from typing import Any

from deap_fuzzy.algorithms.loop import Loop, Population, evolve, feasible_start
from deap_fuzzy.aliases import Toolbox
from deap_fuzzy.tools.emo import selDistinct, selTournamentDCD

# Steps 1 to 4 of Algorithm 1: a mostly infeasible first population is created again.
start = partial(feasible_start, share=0.5, rounds=20)


def step(loop: Loop, population: Population, cxpb: float, mutpb: float) -> Population:
    """Steps 5 to 12 of Algorithm 1."""
    parents = loop.operator("selectParents", selTournamentDCD)(population, len(population))
    offspring = loop.clones(parents)
    loop.mate(offspring, cxpb)
    loop.mutate(offspring, mutpb)
    loop.repair(offspring, parents)
    loop.evaluate(offspring)
    return list(loop.operator("select", selDistinct)(population + offspring, len(population)))


def eaHMGA(
    population: Population,
    toolbox: Toolbox,
    cxpb: float = 0.9,
    mutpb: float = 1.0,
    ngen: int = 300,
    stats: Any = None,
    halloffame: Any = None,
    verbose: bool = False,
) -> tuple[Population, Any]:
    """Run h-MGA, and return the last population and the logbook.

    The toolbox needs `evaluate`, `mate` and `mutate`; the paper's mutation rate is the mutation's
    `indpb`. It may replace `selectParents` and `select` (`selDistinct`), and add `repair` and
    `population(n)`, which is used to create a mostly infeasible first population again.
    """
    generation = partial(step, cxpb=cxpb, mutpb=mutpb)
    return evolve(Loop(toolbox, halloffame), population, generation, ngen, stats, verbose, start)
