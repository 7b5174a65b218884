"""Helpers that several test files use."""

import json
import subprocess
import sys
from pathlib import Path

import moocore
import numpy as np
import pytest
from deap import creator

from benchmarks import public
from deap_fuzzy import IntervalFitness

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
COMMAND = [sys.executable, "-P", "-m", "deap_fuzzy.scripts"]
ORDERS = [
    "likely",
    "optimistic",
    "pessimistic",
    "hurwicz:0.25",
    "expected:0.75",
    "lr",
    "cw",
    "three-point",
    "certain",
]

needs_public = pytest.mark.skipif(not public.FOLDER.is_dir(), reason="no public instances here")


def run(*arguments, cwd):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=240)


def result_of(*arguments, cwd, status=0):
    done = run(*arguments, "--json", cwd=cwd)
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)


def individual_class(weights, base=IntervalFitness, container=list, order=None, **attributes):
    settings = {"weights": weights} | ({"order": order} if order else {})
    creator.create("SampleFitness", base, **settings)
    creator.create("Sample", container, fitness=creator.SampleFitness, **attributes)
    return creator.Sample


def population(values, weights, violations=None, **options):
    """An individual for each tuple of values, whose one gene is its place."""
    kind, individuals = individual_class(weights, **options), []
    for place, own in enumerate(values):
        individuals.append(kind([place]))
        individuals[-1].fitness.values = own
        if violations is not None:
            individuals[-1].fitness.violation = violations[place]
    return individuals


def places(individuals):
    return sorted(individual[0] for individual in individuals)


def hypervolume_ratio(found, front):
    """For costs, with the reference a tenth of the range past the nadir."""
    reference = front.max(axis=0) + 0.1 * np.ptp(front, axis=0)
    return moocore.hypervolume(found, ref=reference) / moocore.hypervolume(front, ref=reference)
