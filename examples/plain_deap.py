"""A DEAP script with crisp objectives. fuzzy_deap.py is the same with three lines changed."""

import random

import numpy as np
from deap import algorithms, base, creator, tools

PROFIT = np.array([33, 20, 17, 24, 30, 12, 28, 15])
COST = np.array([104, 89, 83, 75, 71, 30, 95, 41])


def evaluate(individual: list[int]) -> tuple[object, object]:
    return PROFIT @ individual, COST @ individual


creator.create("Fitness", base.Fitness, weights=(1.0, -1.0))
creator.create("Individual", list, fitness=creator.Fitness)

toolbox = base.Toolbox()
toolbox.register("gene", random.randint, 0, 1)
toolbox.register("individual", tools.initRepeat, creator.Individual, toolbox.gene, len(PROFIT))
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxTwoPoint)
toolbox.register("mutate", tools.mutFlipBit, indpb=0.2)
toolbox.register("select", tools.selNSGA2)

random.seed(1)
population, front = [toolbox.individual() for _ in range(40)], tools.ParetoFront()
stats = tools.Statistics(lambda individual: individual.fitness.values)
stats.register("max", np.max, axis=0)
algorithms.eaMuPlusLambda(population, toolbox, 40, 40, 0.6, 0.4, 30, stats, front, verbose=False)
print(f"{len(front)} non-dominated plans; the most profitable is {front[0].fitness.values}")
