"""MOEA/D (Zhang and Li, 2007) for uncertain objectives."""

from functools import partial
from typing import Any

from deap_fuzzy.algorithms.loop import Loop, Population, evolve
from deap_fuzzy.aliases import Toolbox
from deap_fuzzy.arrays.decomposition import subproblems
from deap_fuzzy.errors import require_count
from deap_fuzzy.randomness import generator
from deap_fuzzy.tools.individuals import keys_of


def start(loop: Loop, population: Population, neighbours: int) -> Population:
    """Evaluate the individuals, and give each the subproblem that it suits."""
    loop.evaluate(population)
    keys = keys_of(population)
    places = subproblems(len(keys), len(keys.widths), neighbours).matched(keys)
    return [population[place] for place in places]


def step(
    loop: Loop, population: Population, cxpb: float, mutpb: float, neighbours: int
) -> Population:
    """Each subproblem has one child, which may take the places of its neighbours."""
    rng = generator()
    problems = subproblems(len(population), len(keys_of(population[:1]).widths), neighbours)
    mates = [population[place] for place in problems.mates(rng)]
    pairs = loop.clones([one for pair in zip(population, mates, strict=True) for one in pair])
    loop.mate(pairs, cxpb)
    offspring = pairs[::2]
    loop.mutate(offspring, mutpb)
    loop.repair(offspring, population)
    loop.evaluate(offspring)
    everyone = population + offspring
    return [everyone[place] for place in problems.survivors(rng, keys_of(everyone))]


def eaMOEAD(
    population: Population,
    toolbox: Toolbox,
    cxpb: float = 1.0,
    mutpb: float = 1.0,
    ngen: int = 250,
    stats: Any = None,
    halloffame: Any = None,
    verbose: bool = False,
    neighbours: int = 20,
) -> tuple[Population, Any]:
    """Run MOEA/D (Zhang and Li, 2007), and return the last population and the logbook.

    Each place in `population` is a subproblem: a Tchebycheff weighting of the keys that the
    fitness's order gives the objectives. It mates and competes with its nearest `neighbours`. A
    generation's children are evaluated together, so `toolbox.map` can spread them.

    The toolbox needs `evaluate`, `mate` and `mutate`, and may add `repair`. `cxpb`, `mutpb`,
    `ngen`, `stats`, `halloffame` and `verbose` are those of DEAP's `eaSimple`. A call looks like
    `population, logbook = eaMOEAD(toolbox.population(n=100), toolbox, ngen=200)`.
    """
    require_count("the size of the population", len(population), 1)
    neighbours = require_count("neighbours", neighbours, 1)
    generation = partial(step, cxpb=cxpb, mutpb=mutpb, neighbours=neighbours)
    first = partial(start, neighbours=neighbours)
    return evolve(Loop(toolbox, halloffame), population, generation, ngen, stats, verbose, first)
