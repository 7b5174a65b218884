"""Where operators get their random numbers, and how a task gets the same ones anywhere."""

import random
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np
from numpy.random import Generator

_supplied: ContextVar[Generator | None] = ContextVar("generator", default=None)


def generator() -> Generator:
    """The running search's generator, or else one that `random.seed` makes repeatable."""
    return _supplied.get() or np.random.default_rng(random.getrandbits(64))


@contextmanager
def drawing_from(rng: Generator) -> Iterator[None]:
    """Make the operators in this thread use `rng`."""
    token = _supplied.set(rng)
    try:
        yield
    finally:
        _supplied.reset(token)


def seed_globals(seed: int) -> None:
    """Seed the two generators that an objective is likely to use."""
    random.seed(seed)
    np.random.seed(seed % 2**32)


def next_draws() -> tuple[float, float]:
    """A number from each global generator. After the same seed, they differ if any was drawn."""
    return random.random(), np.random.random()


@contextmanager
def globals_restored() -> Iterator[None]:
    """Leave the caller's own random streams where they were."""
    python_state, numpy_state = random.getstate(), np.random.get_state()
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)
