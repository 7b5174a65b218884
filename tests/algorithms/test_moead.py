import random

import moocore
import numpy as np
from deap import base, benchmarks, creator

from deap_fuzzy import Interval, IntervalFitness, algorithms, tools


def test_it_approaches_the_front_of_interval_zdt1():
    fitness = creator.MetaCreator("Fitness", IntervalFitness, {"weights": (-1.0, -1.0)})
    individual = creator.MetaCreator("Individual", list, {"fitness": fitness})
    toolbox, limits = base.Toolbox(), {"eta": 20.0, "low": 0.0, "up": 1.0}
    toolbox.register("evaluate", lambda x: [Interval(0.9, 1.1) * f for f in benchmarks.zdt1(x)])
    toolbox.register("mate", tools.cxSimulatedBinaryClipped, **limits)
    toolbox.register("mutate", tools.mutPolynomialClipped, indpb=0.2, **limits)
    random.seed(1)
    population = [individual(random.random() for _ in range(5)) for _ in range(40)]
    _, logbook = algorithms.eaMOEAD(population, toolbox, ngen=60, neighbours=10)
    points = np.array([benchmarks.zdt1(each) for each in population])
    assert moocore.hypervolume(points, ref=[1, 1]) > 0.96 * 2 / 3
    assert logbook.select("nevals") == [40] * 61
