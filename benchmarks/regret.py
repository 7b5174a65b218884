"""The least regret of published knapsacks with interval profits. Names as arguments pick some."""

import sys
import time

import numpy as np

from benchmarks.measuring import heading, row
from benchmarks.public import FOLDER
from deap_fuzzy import Interval, LinearModel, LinearProblem
from deap_fuzzy.verification import exact

# The least regret, and that of the best plan at the centres (Wu, Iori, Martello and Yagiura, 2022).
PUBLISHED = {
    "1-50-01-45-30": (445, 509),
    "2-50-10-50-20": (8070, 8155),
    "3-50-01-50-10": (719, 729),
    "4-50-10-50-20": (9274, 9286),
    "8-50-10-45-10": (4205, 4343),
    "9-50-10-50-30": (1600, 1600),
    "6-50-10-50-20": (13240, 13250),
}


def knapsack(name: str) -> LinearModel:
    _, capacity, *rest = map(float, (FOLDER / "regret" / f"{name}.txt").read_text().split())
    weights, lowest, highest = np.reshape(rest, (3, -1))
    problem, items = LinearProblem(name), [f"item_{n}" for n in range(1, len(weights) + 1)]
    for item in items:
        problem.add_variable(item, type="binary")
    profits = map(Interval, lowest, highest)
    problem.add_objective("profit", 1.0, dict(zip(items, profits, strict=True)))
    problem.add_row("capacity", dict(zip(items, weights, strict=True)), "<=", capacity)
    return problem.build()


def main(names: list[str]) -> bool:
    heading("Instance", "Published", "Ours", "Lower bound", "Seconds", "CPU seconds")
    all_equal = True
    for name in names or PUBLISHED:
        started, cpu_started = time.perf_counter(), time.process_time()
        regrets = exact(knapsack(name), regret=True).regrets
        assert regrets is not None
        seconds = time.perf_counter() - started, time.process_time() - cpu_started
        least, published = round(regrets.least.most), PUBLISHED[name][0]
        all_equal &= least == published
        row(name, published, least, "proven" if regrets.proven else int(regrets.floor), *seconds)
    return all_equal


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))
