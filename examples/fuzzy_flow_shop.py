"""A permutation problem: the order of jobs on three machines, with fuzzy processing times."""

import random

import numpy as np
from deap import base, creator

from deap_fuzzy import FuzzyFitness, Triangular, algorithms, tools
from deap_fuzzy.aliases import Number, Points

LIKELY = np.array([[5, 9, 4], [8, 3, 7], [2, 6, 8], [7, 7, 2], [4, 2, 9], [9, 5, 5], [3, 8, 6]])
TIMES = Triangular(LIKELY - 1, LIKELY, LIKELY + np.array([1, 4, 2]))  # the second machine jams


def makespan(jobs: list[int]) -> tuple[Number]:
    finished: list[Points] = [0.0] * LIKELY.shape[1]
    for job in jobs:
        ready: Points = 0.0
        for machine, time in enumerate(TIMES[job]):
            ready = finished[machine] = np.maximum(ready, finished[machine]) + time
    return (finished[-1],)


creator.create("Makespan", FuzzyFitness, weights=(-1.0,), order="expected:0.3")
creator.create("Schedule", list, fitness=creator.Makespan)

toolbox = base.Toolbox()
toolbox.register("evaluate", makespan)
toolbox.register("mate", tools.cxOrdered)
toolbox.register("mutate", tools.mutShuffleIndexes, indpb=0.2)

random.seed(1)
population = [creator.Schedule(random.sample(range(7), 7)) for _ in range(20)]
best = tools.HallOfFame(1)
algorithms.eaHMGA(population, toolbox, mutpb=0.4, ngen=20, halloffame=best)
(span,) = best[0].fitness.values
print(f"order {best[0]}: likely {span.likely:g}, from {span.lo:g} to {span.hi:g}")
