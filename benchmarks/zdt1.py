"""ZDT1 with 30 variables, 300 plans and 100 generations, in each library as its docs advise.

Each function takes a seed and returns the objective values of the front that the library reports.
"""

import random
from functools import partial
from typing import Any

import numpy as np
import pygmo
from deap import base, benchmarks, creator
from deap import tools as deap_tools
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from deap_fuzzy import FunctionModel, Interval, IntervalFitness, algorithms, optimize, tools
from deap_fuzzy.aliases import Array

VARIABLES, POPULATION, GENERATIONS = 30, 300, 100
SBX = {"eta": 20.0, "low": 0.0, "up": 1.0}

creator.create("CrispFitness", base.Fitness, weights=(-1.0, -1.0))
creator.create("Crisp", list, fitness=creator.CrispFitness)
creator.create("RangedFitness", IntervalFitness, weights=(-1.0, -1.0))
creator.create("Ranged", list, fitness=creator.RangedFitness)


def _intervals(x: Array) -> tuple[Interval, Interval]:
    first, g = x[:, 0], 1 + 9 * x[:, 1:].mean(axis=1)
    second = g - np.sqrt(first * g)
    return Interval(0.95 * first, 1.05 * first), Interval(0.95 * second, 1.05 * second)


def _optimized(seed: int) -> Any:
    model = FunctionModel(_intervals, (-1, -1), [(0, 1)] * VARIABLES, vectorized=True)
    return optimize(model, population=POPULATION, generations=GENERATIONS, seed=seed)


def ours(seed: int) -> Array:
    return np.column_stack([objective.centre for objective in _optimized(seed).objectives])


def ours_last_population(seed: int) -> Array:
    return np.asarray(_optimized(seed).runs[0].last_population.keys.leading)


def _first_population(kind: Any, seed: int) -> list[Any]:
    random.seed(seed)
    return [kind(random.random() for _ in range(VARIABLES)) for _ in range(POPULATION)]


def _one_interval_pair(individual: Any) -> tuple[Interval, Interval]:
    first, second = benchmarks.zdt1(individual)
    return Interval(0.95 * first, 1.05 * first), Interval(0.95 * second, 1.05 * second)


def our_loop(seed: int) -> Array:
    toolbox = base.Toolbox()
    toolbox.register("evaluate", _one_interval_pair)
    toolbox.register("mate", tools.cxSimulatedBinaryClipped, **SBX)
    toolbox.register("mutate", tools.mutPolynomialClipped, indpb=1 / VARIABLES, **SBX)
    population = _first_population(creator.Ranged, seed)
    algorithms.eaENSGA2(population, toolbox, cxpb=0.9, mutpb=1.0, ngen=GENERATIONS)
    return -np.array([individual.fitness.wvalues for individual in population])


def stock_deap(seed: int) -> Array:
    toolbox = base.Toolbox()

    def evaluated(individuals: list[Any]) -> list[Any]:
        for individual in individuals:
            individual.fitness.values = benchmarks.zdt1(individual)
        return individuals

    select = partial(deap_tools.selNSGA2, k=POPULATION, nd="log")  # its quicker sort
    population = select(evaluated(_first_population(creator.Crisp, seed)))
    for _ in range(GENERATIONS):
        offspring = list(map(toolbox.clone, deap_tools.selTournamentDCD(population, POPULATION)))
        for pair in zip(offspring[::2], offspring[1::2], strict=True):
            if random.random() <= 0.9:
                deap_tools.cxSimulatedBinaryBounded(*pair, **SBX)
            for child in pair:
                deap_tools.mutPolynomialBounded(child, indpb=1 / VARIABLES, **SBX)
        population = select(population + evaluated(offspring))
    return np.array([individual.fitness.values for individual in population])


def with_pymoo(seed: int) -> Array:
    stop = ("n_gen", GENERATIONS + 1)  # it counts the first population
    return np.asarray(minimize(get_problem("zdt1"), NSGA2(POPULATION), stop, seed=seed).F)


def with_pygmo(seed: int) -> Array:
    population = pygmo.population(pygmo.zdt(1, VARIABLES), POPULATION, seed=seed)
    algorithm = pygmo.algorithm(pygmo.nsga2(gen=GENERATIONS, seed=seed))
    return np.asarray(algorithm.evolve(population).get_f())
