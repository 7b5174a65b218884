"""The table in docs/deap-tools.md: what in DEAP works as it is, and what is replaced."""

import re
from functools import partial

import numpy as np
import pytest
from deap import algorithms as deap_algorithms
from deap import base, cma
from deap import tools as deap_tools

from deap_fuzzy import Interval, algorithms, tools
from tests.support import ROOT, individual_class, places, population

TABLE = {
    name: verdict
    for names, verdict in re.findall(
        r"^\| (`.*?) \| (works|replaced) \|",
        (ROOT / "docs" / "deap-tools.md").read_text(),
        re.MULTILINE,
    )
    for name in re.findall(r"`(\w+)`", names)
}


def ranked():
    """Worst to best: infeasible, a low centre, a wide spread, a narrow one."""
    values = [(Interval(90, 99),), (Interval(0, 2),), (Interval(0, 10),), (Interval(4, 6),)]
    return population(values, (1.0,), [1, 0, 0, 0])


def front_of_two():
    """0 and 1 are non-dominated; 2 loses on spread alone, and 3 is infeasible."""
    values = [(Interval(4, 6), 1), (1, 5), (Interval(0, 10), 1), (9, 9)]
    return population(values, (1.0, 1.0), [0, 0, 0, 1])


def kept(archive, individuals):
    archive.update(individuals)
    archive.update(individuals)
    return places(archive)


def compiled(module, multi=False):
    stats = module.Statistics(lambda one: one.fitness.values)
    stats = module.MultiStatistics(fitness=stats) if multi else stats
    stats.register("max", np.max)
    record = stats.compile(ranked()[1:])
    return (record["fitness"] if multi else record)["max"] == 5


def penalised(decorator):
    (one,) = population([(0,)], (1.0,))
    one.fitness.values = decorator(lambda _: (Interval(1, 3),))(one)
    return one.fitness.values[0]


def climbs(run):
    toolbox = base.Toolbox()
    toolbox.register("evaluate", lambda one: (-abs(one[0] - 7) + Interval(-1, 1),))
    toolbox.register("mate", deap_tools.cxBlend, alpha=0.5)
    toolbox.register("mutate", deap_tools.mutGaussian, mu=0, sigma=1, indpb=1)
    toolbox.register("select", deap_tools.selTournament, tournsize=3)
    kind, strategy = individual_class((1.0,)), cma.Strategy([0.0, 0.0], 2.0)
    toolbox.register("generate", strategy.generate, kind)
    toolbox.register("update", strategy.update)
    final = run([kind([0.0]) for _ in range(20)], toolbox, ngen=40, verbose=False)[0]
    return abs(deap_tools.selBest(final, 1)[0][0] - 7) < 0.2


def migrated():
    demes = [ranked()[:2], ranked()[2:]]
    tools.migRing(demes, 1, tools.selBest, tools.selWorst)
    return list(map(places, demes)) == [[1, 3], [1, 3]] and demes[0][0] is not demes[1][1]


def remembered():
    history, individuals = deap_tools.History(), ranked()
    history.update(individuals)
    return history.genealogy_history[1].fitness == individuals[0].fitness


def logged():
    logbook = deap_tools.Logbook()
    logbook.record(best=Interval(1, 2))
    return "Interval(1.0, 2.0)" in str(logbook)


POINTS = deap_tools.uniform_reference_points(2, 4)
RATES = {"cxpb": 0.4, "mutpb": 0.4}
CHECKS = {
    "selRandom": lambda: set(places(tools.selRandom(ranked(), 99))) == {0, 1, 2, 3},
    "selBest": lambda: tools.selBest(ranked(), 4) == [[3], [2], [1], [0]],
    "selWorst": lambda: tools.selWorst(ranked(), 4) == [[0], [1], [2], [3]],
    "selTournament": lambda: tools.selTournament(ranked(), 2, 99) == [[3], [3]],
    "selDoubleTournament": lambda: (
        tools.selDoubleTournament(ranked(), 2, 99, 1, True) == [[3], [3]]
    ),
    "selRoulette": lambda: 0 not in places(tools.selRoulette(ranked(), 99)),
    "selStochasticUniversalSampling": lambda: (
        0 not in places(tools.selStochasticUniversalSampling(ranked(), 99))
    ),
    "selLexicase": lambda: set(places(tools.selLexicase(front_of_two(), 99))) == {0, 1},
    "selEpsilonLexicase": lambda: set(places(tools.selEpsilonLexicase(ranked(), 99, 1))) == {2, 3},
    "selAutomaticEpsilonLexicase": lambda: (
        set(places(tools.selAutomaticEpsilonLexicase(ranked(), 99))) == {2, 3}
    ),
    "selNSGA2": lambda: places(tools.selNSGA2(front_of_two(), 2, nd="log")) == [0, 1],
    "selNSGA3": lambda: places(tools.selNSGA3(front_of_two(), 2, POINTS)) == [0, 1],
    "selNSGA3WithMemory": lambda: (
        places(tools.selNSGA3WithMemory(POINTS)(front_of_two(), 2)) == [0, 1]
    ),
    "selSPEA2": lambda: places(tools.selSPEA2(front_of_two(), 3)) == [0, 1, 2],
    "selTournamentDCD": lambda: tools.selTournamentDCD(ranked(), 5, tournsize=99) == [[3]] * 5,
    "sortNondominated": lambda: (
        list(map(places, tools.sortNondominated(front_of_two(), 3))) == [[0, 1], [2]]
    ),
    "sortLogNondominated": lambda: (
        places(tools.sortLogNondominated(front_of_two(), 4, True)) == [0, 1]
    ),
    "hypervolume": lambda: tools.hypervolume(front_of_two()[:3]) == 2,
    "HallOfFame": lambda: kept(tools.HallOfFame(2), ranked()) == [2, 3],
    "ParetoFront": lambda: kept(tools.ParetoFront(), front_of_two()) == [0, 1],
    "History": remembered,
    "Logbook": logged,
    "Statistics": lambda: compiled(tools),
    "MultiStatistics": lambda: compiled(tools, multi=True),
    "DeltaPenalty": lambda: penalised(tools.DeltaPenalty(lambda _: False, -9, lambda _: 1)) == -10,
    "ClosestValidPenalty": lambda: (
        penalised(tools.ClosestValidPenalty(lambda _: False, list, 2, lambda *_: 1))
        == Interval(-1, 1)
    ),
    "migRing": migrated,
    "eaSimple": lambda: climbs(partial(algorithms.eaSimple, **RATES)),
    "eaMuPlusLambda": lambda: climbs(
        partial(algorithms.eaMuPlusLambda, mu=20, lambda_=20, **RATES)
    ),
    "eaMuCommaLambda": lambda: climbs(
        partial(algorithms.eaMuCommaLambda, mu=20, lambda_=40, **RATES)
    ),
    "eaGenerateUpdate": lambda: climbs(
        lambda _, toolbox, **rest: algorithms.eaGenerateUpdate(toolbox, **rest)
    ),
}


def test_the_table_lists_everything_in_deap_that_reads_a_fitness():
    modules = (
        deap_tools.selection,
        deap_tools.emo,
        deap_tools.support,
        deap_tools.constraint,
        deap_tools.migration,
        deap_tools.indicator,
    )
    names = {name for module in modules for name in module.__all__ if "Penality" not in name}
    names |= {name for name in dir(deap_algorithms) if name.startswith("ea")}
    assert (
        names - {"uniform_reference_points"}
        == set(CHECKS)
        == set(TABLE) - {"cxOnePoint", "cxTwoPoint"}
    )


@pytest.mark.parametrize("name", CHECKS)
def test_each_row_is_true(name):
    ours, theirs = (algorithms, deap_algorithms) if name.startswith("ea") else (tools, deap_tools)
    assert (getattr(ours, name) is getattr(theirs, name)) == (TABLE[name] == "works")
    assert CHECKS[name]()
