"""A `toolbox.map` that sends chunks, seeds each call, and brings tracebacks back."""

import pickle
import random
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

from deap_fuzzy.aliases import Map
from deap_fuzzy.parallel.parcel import Parcel, dumps
from deap_fuzzy.parallel.tasks import capacity, run_all
from deap_fuzzy.randomness import globals_restored, seed_globals

_CHUNKS_PER_WORKER = 2


def _run_chunk(function: Callable[..., Any], chunk: tuple[int, bytes]) -> bytes:
    seed, data = chunk
    results = []
    with globals_restored():  # SCOOP's origin runs tasks too, on the caller's random state
        for place, arguments in enumerate(pickle.loads(data)):
            seed_globals(seed + place)
            results.append(function(*arguments))
    return dumps(results)


def chunked_map(map: Map, function: Callable[..., Any], *iterables: Iterable[Any]) -> list[Any]:
    """Apply `function` through any `map`, with results that do not depend on that map.

    Each call works on a copy of its arguments, with `random` and `numpy.random` seeded from one
    draw of the caller's `random`.
    """
    calls = list(zip(*iterables, strict=False))
    seed, count = random.getrandbits(62), _CHUNKS_PER_WORKER * capacity(map)
    edges = sorted({len(calls) * part // count for part in range(count + 1)})
    chunks = [(seed + start, dumps(calls[start:stop])) for start, stop in pairwise(edges)]
    with globals_restored():
        outcomes = run_all(map, _run_chunk, Parcel(function), chunks)
    return [result for outcome in outcomes for result in pickle.loads(outcome)]


def scoop_map(function: Callable[..., Any], *iterables: Iterable[Any]) -> list[Any]:
    """`chunked_map` on the workers of `python -m scoop`, or in this process without them."""
    import scoop

    if not scoop.IS_RUNNING:
        return chunked_map(map, function, *iterables)
    from scoop import futures

    return chunked_map(futures.map, function, *iterables)
