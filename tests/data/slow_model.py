"""A noisy, slow model for the tests of workers. It logs who evaluates it, in the run's folder."""

import os
import random
import time
from pathlib import Path

import numpy as np

from deap_fuzzy import FunctionModel, Interval


def objectives(x):
    with Path("evaluations.log").open("a") as log:
        log.write(
            f"{os.getpid()} "
            f"{os.stat('/proc/self/ns/net').st_ino if os.path.exists('/proc') else 0}\n"
        )
    while Path(f"hold-{os.getpid()}").exists():
        Path(f"held-{os.getpid()}").touch()
        time.sleep(0.02)
    if Path("crash").exists():
        os._exit(3)
    if Path("raise").exists():
        raise LookupError("the price list is missing")
    print("chatter from the objective")
    time.sleep(0.004)
    noise = 0.01 * (random.random() + np.random.random())
    return Interval(x[0], x[0] + 1) + noise, 1 - x[0] + x[1]


model = FunctionModel(objectives, weights=(-1, -1), bounds=[(0, 1)] * 2)
