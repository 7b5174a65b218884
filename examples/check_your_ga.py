"""How far is a plain DEAP GA from the truth? The last three lines ask PuLP."""

import random

import numpy as np
import pulp
from deap import algorithms, base, creator, tools

from deap_fuzzy.verification import verify

VALUE, WEIGHT = np.random.default_rng(1).integers(5, 60, (2, 40)).tolist()
CAPACITY = 500

problem = pulp.LpProblem("knapsack", pulp.LpMaximize)
taken = [problem.add_variable(f"item{n}", 0, 1, pulp.LpInteger) for n in range(40)]
problem += pulp.lpDot(VALUE, taken)
problem += pulp.lpDot(WEIGHT, taken) <= CAPACITY, "capacity"


def evaluate(individual: list[int]) -> tuple[float]:
    return (np.dot(VALUE, individual) if np.dot(WEIGHT, individual) <= CAPACITY else 0,)


creator.create("Value", base.Fitness, weights=(1.0,))
creator.create("Knapsack", list, fitness=creator.Value)
toolbox = base.Toolbox()
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxTwoPoint)
toolbox.register("mutate", tools.mutFlipBit, indpb=0.05)
toolbox.register("select", tools.selTournament, tournsize=3)

random.seed(1)
population = [creator.Knapsack(random.choices([0, 0, 1], k=40)) for _ in range(50)]
best = tools.HallOfFame(3)
algorithms.eaSimple(population, toolbox, 0.6, 0.3, 30, halloffame=best, verbose=False)

checked = verify(problem, best, variables=taken)
print(checked)
print("within 1%:", checked.passes(max_gap=0.01))
