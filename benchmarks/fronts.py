"""Exact fronts against the published ones, point for point. Names as arguments pick instances."""

import sys
import time
from functools import partial

import numpy as np

from benchmarks import public
from benchmarks.measuring import heading, row, timed
from deap_fuzzy import verification


def main(names: list[str]) -> bool:
    heading("Instance", "Variables", "Published points", "Ours", "Equal", "CPU seconds")
    all_equal = True
    for name in names or public.FRONTS:
        instance = public.instance(name)
        size = instance.values.shape[1]
        if size > 100 and not names:
            continue
        seconds, result = timed(
            partial(verification.exact, instance.model), clock=time.process_time
        )
        ours, theirs = (
            sorted(map(tuple, a)) for a in (np.transpose(result.objectives), instance.front)
        )
        equal = result.exact.complete and ours == theirs
        all_equal &= equal
        row(name, size, len(theirs), len(ours), "yes" if equal else "NO", seconds)
    return all_equal


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))
