"""With DEAP's own fitness, every replacement gives what DEAP's gives."""

import copy
import importlib
import math
import pickle
import random

import numpy as np
import pytest
from deap import base
from deap import tools as deap_tools

from deap_fuzzy import InputError, Interval, IntervalFitness, tools
from tests.support import places, population

POINTS = deap_tools.uniform_reference_points(3, 3)


def archived(archive, individuals):
    archive.update(individuals[:9])
    archive.update(individuals[5:])
    return list(archive)


def migrated(module, individuals, select):
    demes = [individuals[:8], individuals[8:16], individuals[16:]]
    module.migRing(demes, 3, select)
    return demes


def remembered(module, individuals):
    select = module.selNSGA3WithMemory(POINTS)
    chosen = select(individuals[:12], 6) + select(individuals, 9)
    return chosen, pickle.loads(pickle.dumps(select)).best_point.tolist()


USES = {
    "sort": lambda t, p: t.sortNondominated(p, 17),
    "first front": lambda t, p: t.sortNondominated(p, 17, first_front_only=True),
    "log sort": lambda t, p: t.sortLogNondominated(p, 17),
    "NSGA-II": lambda t, p: t.selNSGA2(p, 13),
    "NSGA-II, log": lambda t, p: t.selNSGA2(p, 13, nd="log"),
    "tournament": lambda t, p: t.selTournamentDCD(t.selNSGA2(p, 24), 24),
    "SPEA2": lambda t, p: t.selSPEA2(p, 9),
    "NSGA-III": lambda t, p: t.emo.selNSGA3(p, 9, POINTS),
    "NSGA-III with memory": remembered,
    "roulette": lambda t, p: t.selRoulette(p, 9),
    "universal": lambda t, p: t.selStochasticUniversalSampling(p, 9),
    "lexicase": lambda t, p: t.selLexicase(p, 9),
    "epsilon": lambda t, p: t.selEpsilonLexicase(p, 9, 1.0),
    "automatic": lambda t, p: t.selAutomaticEpsilonLexicase(p, 9),
    "hypervolume": lambda t, p: t.hypervolume(p),
    "hall": lambda t, p: archived(t.HallOfFame(4), p),
    "front": lambda t, p: archived(t.ParetoFront(), p),
    "ring": lambda t, p: migrated(t, p, t.selBest),
    "ring of copies": lambda t, p: migrated(t, p, lambda d, k: copy.deepcopy(t.selBest(d, k))),
}


@pytest.mark.parametrize("use", USES)
def test_a_seeded_use_gives_deaps_result(use):
    for seed in range(12):
        values = np.random.default_rng(seed).integers(1, 4 + seed, (24, 3)).tolist()
        results = []
        for module in (deap_tools, tools):
            individuals = population(values, (1.0, -1.0, 2.0), base=base.Fitness)
            random.seed(seed)
            np.random.seed(seed)
            results.append((USES[use](module, individuals), random.random()))
        assert results[0] == results[1]


@pytest.mark.parametrize("values", [[(3,), (math.nan,), (1,)], np.array([[[3]], [[2]], [[1]]])])
def test_a_hall_of_fame_takes_nan_and_one_element_arrays(values):
    individuals = population(values, (-1.0,), base=base.Fitness)
    theirs = archived(deap_tools.HallOfFame(1), individuals)
    assert archived(tools.HallOfFame(1), individuals) == theirs


def test_our_fitness_takes_one_element_arrays():
    (one,) = population([(np.ones(1), Interval([1], [2]))], (1.0, 1.0))
    assert one.fitness.values == (1, Interval(1, 2))


def test_star_imports_and_submodules_have_deaps_names():
    names = {}
    exec("from deap_fuzzy.tools import *", names)
    assert names["initRepeat"] is deap_tools.initRepeat and names["selNSGA2"] is tools.selNSGA2
    assert tools.selection.selBest is deap_tools.selBest
    assert tools.emo.uniform_reference_points is deap_tools.uniform_reference_points
    assert importlib.import_module("deap_fuzzy.tools.support").HallOfFame is tools.HallOfFame


@pytest.mark.parametrize("kind", [base.Fitness, IntervalFitness])
def test_a_fitness_with_its_own_dominates_is_asked(kind):
    class LeastExcess(kind):
        excess = 0

        def dominates(self, other, obj=slice(None)):
            return self.excess < other.excess

    pair = population([(5, 5), (1, 1)], (-1.0, -1.0), base=LeastExcess)
    pair[0].fitness.excess, pair[1].fitness.excess = 0, 3
    for select in (tools.selNSGA2, tools.selSPEA2, tools.selControlledElite):
        assert select(pair, 1) == [[0]]
    assert tools.selTournamentDCD(pair, 2) == [[0], [0]]
    assert tools.sortLogNondominated(pair, 2) == [[[0]], [[1]]]
    assert archived(tools.ParetoFront(), pair) == [[0]]


def test_the_crowded_tournament_enters_everyone_twice():
    individuals = population([(n, n) for n in range(20)], (-1.0, -1.0))
    for _ in range(50):
        chosen = places(tools.selTournamentDCD(individuals, 20))
        assert chosen.count(0) == 2 and 19 not in chosen


@pytest.mark.parametrize("mate", [tools.cxSimple, tools.cxScattered])
def test_genes_of_any_type_are_moved_unchanged(mate):
    parents = [1, None, "10", 2**70 + 1, (1, 2)], [2, 5, "20", True, 0.5]
    children = mate(*map(list, parents))
    for before, after in zip(zip(*parents, strict=True), zip(*children, strict=True), strict=True):
        assert sorted(map(repr, before)) == sorted(map(repr, after))


def test_arithmetic_on_genes_refuses_text_and_spares_untouched_ones():
    with pytest.raises(InputError, match="genes are numbers"):
        tools.cxArithmetic([1, "10"], [2, "20"])
    assert tools.mutUniformReset([2**70 + 1, 3], 0, 9, indpb=0.0) == ([2**70 + 1, 3],)
