"""Speed beside DEAP, pymoo, pygmo and moocore. We carry intervals; the peers get their centres."""

import statistics
import subprocess
import sys
import timeit
import tracemalloc
from functools import partial

import moocore
import numpy as np
from deap import creator
from deap import tools as deap_tools

from benchmarks import zdt1
from benchmarks.measuring import heading, row, timed
from deap_fuzzy import Interval, LinearModel, models, tools
from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays.keys import Keys
from deap_fuzzy.arrays.selection import survivors
from deap_fuzzy.modelling.highs import highs_lp, new_highs
from deap_fuzzy.numbers.base import as_uncertain
from deap_fuzzy.orders import MostLikely
from deap_fuzzy.verification.judging.judge import Judge
from deap_fuzzy.verification.judging.proofs import Proofs
from deap_fuzzy.verification.provers.base import Question

SEEDS = range(1, 6)


def searches() -> None:
    contenders = {  # each with its repeats for one seed
        "`optimize`, vectorised": (zdt1.ours, 5),
        "the same, last population only": (zdt1.ours_last_population, 5),
        "`eaENSGA2` on DEAP individuals": (zdt1.our_loop, 3),
        "pymoo": (zdt1.with_pymoo, 3),
        "pygmo": (zdt1.with_pygmo, 5),
        'stock DEAP, `nd="log"`': (zdt1.stock_deap, 1),
    }
    heading("ZDT1", "Seconds", "Times `optimize`", "Hypervolume")
    for name, (search, repeats) in contenders.items():
        runs = []
        for seed in list(SEEDS) * repeats:  # in pairs, so that a slow spell hits both alike
            ours = timed(partial(zdt1.ours, seed))[0]
            seconds, front = timed(partial(search, seed))
            runs.append((seconds, seconds / ours, moocore.hypervolume(front, ref=[1.1, 1.1])))
        seconds, ratio, volume = map(statistics.median, zip(*runs, strict=True))
        row(name, seconds, ratio, f"{volume:.4f}")


def selection_of_individuals() -> None:
    crisp, ranged = [], []
    for values in np.random.default_rng(1).random((2000, 2)).tolist():
        crisp.append(creator.Crisp())
        crisp[-1].fitness.values = values
        ranged.append(creator.Ranged())
        ranged[-1].fitness.values = [Interval(0.9 * value, 1.1 * value) for value in values]
    ours = timed(lambda: tools.selNSGA2(ranged, 1000), 21)[0]
    heading("`selNSGA2`, 1,000 of 2,000", "Milliseconds", "Times ours")
    row("ours", 1000 * ours, 1.0)
    for method in ("standard", "log"):
        theirs = timed(partial(deap_tools.selNSGA2, crisp, 1000, nd=method), 3)[0]
        row(f'DEAP, `nd="{method}"`', 1000 * theirs, theirs / ours)


def _select_half(objectives: list[Interval]) -> Array:
    keys = Keys.of(objectives, [-1.0] * len(objectives), MostLikely())
    return survivors(keys, len(keys) // 2)


def selection_of_arrays() -> None:
    heading("Plans", "Objectives", "Milliseconds", "Times moocore's ranking", "Bytes a plan")
    for count in (10_000, 100_000):
        for width in (2, 3):
            centres = np.random.default_rng(1).random((count, width))
            select = partial(_select_half, [Interval(0.9 * c, 1.1 * c) for c in centres.T])
            ours, theirs = timed(select, 9)[0], timed(partial(moocore.pareto_rank, centres), 9)[0]
            tracemalloc.start()
            select()
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            row(count, width, 1000 * ours, ours / theirs, peak // count)


def small_things() -> None:
    def each(statement: str, value: object) -> float:
        return min(timeit.repeat(statement, globals={"a": value}, number=50_000)) / 50_000

    def starting(module: str) -> float:
        return timed(lambda: subprocess.run([sys.executable, "-c", f"import {module}"]), 7)[0]

    heading("Work", "Ours", "Beside", "Ratio")
    for statement in ("a + a", "a * 2.5", "a * a"):
        ours, theirs = each(statement, Interval(1, 2)), each(statement, 1.5)
        row(f"`{statement}` on an `Interval`", f"{ours * 1e9:,.0f} ns", "a float", ours / theirs)
    ours = starting("deap_fuzzy")
    row(
        "`import deap_fuzzy`", f"{ours:.2f} s", "`import deap.tools`", ours / starting("deap.tools")
    )
    tea, plans = models.load("tea"), models.published_plans("tea")
    proofs = Proofs(Question(tea, MostLikely()))
    assert proofs.prover is not None and isinstance(tea, LinearModel)
    judge = Judge(proofs.prover, proofs.front, plans, proofs.optima)
    ours = timed(lambda: list(map(judge.verdict, plans)), 5)[0] / len(plans)
    lp = highs_lp(tea.variables, tea.rows, -as_uncertain(tea.objectives[0].coefficients).centre)

    def bare_solve() -> None:
        highs = new_highs({"output_flag": False})
        highs.passModel(lp)
        highs.run()

    row(
        "one verdict on tea",
        f"{1000 * ours:.1f} ms",
        "HiGHS, one objective",
        ours / timed(bare_solve, 21)[0],
    )


if __name__ == "__main__":
    for part in (searches, selection_of_individuals, selection_of_arrays, small_things):
        if len(sys.argv) == 1 or part.__name__ in sys.argv:
            part()
