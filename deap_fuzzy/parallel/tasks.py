"""Running tasks through any map, so that a failure comes back with its traceback."""

import os
import pickle
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NoReturn

from deap_fuzzy.aliases import Map
from deap_fuzzy.errors import RunError
from deap_fuzzy.parallel.parcel import Parcel, dumps


class WorkerTraceback(Exception):
    """The traceback of an exception in another process."""


@dataclass(frozen=True)
class Failure:
    """An exception as plain data, which every transport can carry."""

    text: str
    error: bytes

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        text = "".join(traceback.format_exception(error))
        with suppress(Exception):
            return cls(text, dumps(error))
        return cls(text, b"")

    def reraise(self) -> NoReturn:
        error: BaseException = RunError(f"a task failed on a worker:\n{self.text}")
        with suppress(Exception):
            original = pickle.loads(self.error)
            error = original if isinstance(original, Exception) else error
        raise error from WorkerTraceback(f"\n{self.text}")


@dataclass(frozen=True)
class _Task:
    """Not a tuple: Dask would take one that starts with a function for a call of its own."""

    function: Callable[[Any, Any], Any]
    shared: Parcel
    item: Any


def _run(task: _Task) -> Any:
    try:
        return task.function(task.shared.value, task.item)
    except (Exception, SystemExit) as error:
        return Failure.of(error)


def run_all(
    map: Map, function: Callable[[Any, Any], Any], shared: Parcel, items: Sequence[Any]
) -> list[Any]:
    """`function(shared.value, item)` for each item, in order."""
    spread = getattr(_pool(map), "run_tasks", map)  # Workers.map would chunk them again
    outcomes = list(spread(_run, [_Task(function, shared, item) for item in items]))
    outcomes = [each.result() if hasattr(each, "add_done_callback") else each for each in outcomes]
    for outcome in outcomes:
        if isinstance(outcome, Failure):
            outcome.reraise()
    return outcomes


def _pool(map: Map) -> Any:
    """The object that a map belongs to."""
    return getattr(map, "__self__", map)


def capacity(map: Map) -> int:
    """How many tasks a map runs at once, as far as can be told."""
    pool = _pool(map)
    for name in ("size", "_max_workers", "_processes"):  # ours, concurrent.futures, multiprocessing
        if isinstance(size := getattr(pool, name, None), int):
            return size
    if hasattr(pool, "nthreads"):  # Dask
        return max(1, sum(pool.nthreads().values()))
    return getattr(sys.modules.get("scoop"), "SIZE", None) or os.cpu_count() or 1


def is_dormant(map: Map) -> bool:
    """Whether using the map would first have to start its workers."""
    return bool(getattr(_pool(map), "dormant", False))
