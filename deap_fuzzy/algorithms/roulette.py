"""The recycling paper's real-coded GA (Jana, Maity and Roy, section 7), for one objective."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from deap_fuzzy.algorithms.loop import Loop, Population, evolve, feasible_start, violation
from deap_fuzzy.aliases import Toolbox
from deap_fuzzy.errors import InputError
from deap_fuzzy.tools.selection import selRoulette

start = partial(feasible_start, share=1.0, rounds=200)


def require_one_objective(weights: Sequence[float]) -> None:
    if len(weights) > 1:
        raise InputError("roulette works on one objective; use auto, ensga2, fbga or hmga")


def _kept_if_feasible(loop: Loop, offspring: Population, parents: Population) -> Population:
    loop.repair(offspring, parents)
    loop.evaluate(offspring)
    return [
        child if violation(child) <= violation(parent) else parent
        for child, parent in zip(offspring, parents, strict=True)
    ]


def step(loop: Loop, population: Population, cxpb: float, mutpb: float) -> Population:
    """Steps 5a to 5g of the paper. An infeasible child gives its place back to its parent."""
    require_one_objective(population[0].fitness.weights)
    pool = list(loop.operator("select", selRoulette)(population, len(population)))
    crossed = loop.clones(pool)
    loop.mate(crossed, cxpb)
    pool = _kept_if_feasible(loop, crossed, pool)
    mutated = loop.clones(pool)
    loop.mutate(mutated, mutpb)
    return _kept_if_feasible(loop, mutated, pool)


def eaRoulette(
    population: Population,
    toolbox: Toolbox,
    cxpb: float = 0.3,
    mutpb: float = 0.2,
    ngen: int = 500,
    stats: Any = None,
    halloffame: Any = None,
    verbose: bool = False,
) -> tuple[Population, Any]:
    """Run the GA, and return the last population and the logbook.

    It has no elitism, so pass a hall of fame to keep the best. The toolbox needs `evaluate`,
    `mate` and `mutate`. It may replace `select` (`selRoulette`), and add `repair` and
    `population(n)`, which is used to make the first population feasible.
    """
    generation = partial(step, cxpb=cxpb, mutpb=mutpb)
    return evolve(Loop(toolbox, halloffame), population, generation, ngen, stats, verbose, start)
