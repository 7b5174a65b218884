"""ENSGA-II (Bhunia, Biswas and Sen, 2014): NSGA-II for uncertain objectives."""

from functools import partial
from typing import Any

import numpy as np

from deap_fuzzy.algorithms.loop import Loop, Population, evolve
from deap_fuzzy.aliases import Toolbox
from deap_fuzzy.errors import require_fraction
from deap_fuzzy.randomness import generator
from deap_fuzzy.tools.emo import selNSGA2, selTournamentDCD


def _cross(loop: Loop, offspring: Population, cxpb: float) -> None:
    """Section 5.6: `cxpb * N / 2` times, cross two chromosomes drawn from the whole pool."""
    size, rng = len(offspring), generator()
    firsts = rng.integers(max(size, 1), size=int(require_fraction("cxpb", cxpb) * size) // 2)
    seconds = (firsts + rng.integers(1, max(size, 2), len(firsts))) % max(size, 1)
    # Pairs that share no chromosome are crossed together, which gives the same children sooner.
    rounds: dict[int, list[tuple[int, int]]] = {}
    crossings = [0] * size
    for first, second in zip(firsts.tolist(), seconds.tolist(), strict=True):
        turn = crossings[first] = crossings[second] = max(crossings[first], crossings[second]) + 1
        rounds.setdefault(turn, []).append((first, second))
    for pairs in rounds.values():
        loop.mate_pairs(offspring, [pair[0] for pair in pairs], [pair[1] for pair in pairs])


def step(loop: Loop, population: Population, cxpb: float, mutpb: float) -> Population:
    """Sections 5.2 to 5.6 of the paper."""
    parents = loop.operator("selectParents", selTournamentDCD)(population, len(population))
    offspring = loop.clones(parents)
    _cross(loop, offspring, cxpb)
    # The paper leaves its mutation open. Crossover only moves inward, so the front's ends grow by
    # mutation alone; a chromosome that was not crossed would be a mere copy, and always mutates.
    copies = [child.fitness.valid and mutpb > 0 for child in offspring]
    loop.mutate(offspring, np.where(copies, 1.0, require_fraction("mutpb", mutpb)))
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
