"""Sakawa's fuzzy job shops as one `Permutation`, beside their proven optima.

Run: python -m benchmarks.job_shops [NAME ...]
"""

import re
import statistics
import sys

import numpy as np

from benchmarks.measuring import heading, row
from benchmarks.public import FOLDER
from deap_fuzzy import FunctionModel, Permutation, Triangular, optimize
from deap_fuzzy.aliases import Array

# The least expected makespan, (a + 2b + c) / 4, with the maximum taken point by point.
OPTIMA = {"S6.1": 79.75, "S6.2": 70.25, "S10.1": 128.75, "S10.2": 123.75}
EVALUATIONS, SEEDS = 100_000, (1, 2, 3)


def job_shop(name: str) -> FunctionModel:
    """Item `i` of the order stands for the next operation of job `i // machines`."""
    text = (FOLDER / "jobshop" / f"{name}.txt").read_text("latin-1")
    jobs, machines, *numbers = map(int, re.findall(r"\d+", text))
    count = jobs * machines
    machine_of, times = np.array(numbers[:count]), np.reshape(numbers[count:], (count, 3))

    def makespan(x: dict[str, Array]) -> Triangular:
        job = x["order"] // machines
        operation = job.argsort(axis=1, kind="stable").argsort(axis=1)
        first = np.arange(len(job))[:, None] * (jobs + machines)
        free_at = np.zeros((len(job) * (jobs + machines), 3))  # each plan's jobs and machines
        steps = (first + job).T, (first + jobs + machine_of[operation]).T, times[operation.T]
        for own_job, machine, time in zip(*steps, strict=True):
            end = np.maximum(free_at.take(own_job, 0), free_at.take(machine, 0)) + time
            free_at[own_job] = free_at[machine] = end
        return Triangular(*free_at.reshape(len(job), -1, 3).max(axis=1).T)

    variables = {"order": Permutation(count)}
    return FunctionModel(makespan, (-1,), vectorized=True, variables=variables, chunk_size=256)


def gap(name: str, seed: int) -> float:
    result = optimize(job_shop(name), order="expected", evaluations=EVALUATIONS, seed=seed)
    return float(result.plans.keys.leading[0, 0] / OPTIMA[name] - 1)


if __name__ == "__main__":
    heading("Job shop", "Median above the optimum", "Worst")
    for shop in sys.argv[1:] or OPTIMA:
        gaps = [gap(shop, seed) for seed in SEEDS]
        row(shop, f"{statistics.median(gaps):.1%}", f"{max(gaps):.1%}")
