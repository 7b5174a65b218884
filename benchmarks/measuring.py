"""Timing, and printing a Markdown table."""

import gc
import statistics
import time
from collections.abc import Callable
from typing import Any


def timed(
    work: Callable[[], Any], repeats: int = 1, clock: Callable[[], float] = time.perf_counter
) -> tuple[float, Any]:
    """The median seconds of some calls, and the last result."""
    seconds = []
    for _ in range(repeats):
        gc.collect()
        started = clock()
        result = work()
        seconds.append(clock() - started)
    return statistics.median(seconds), result


def heading(*columns: str) -> None:
    print()
    row(*columns)
    print("|---" * len(columns) + "|")


def row(*cells: object) -> None:
    shown = (
        f"{cell:.3g}"
        if isinstance(cell, float) and cell < 1e3
        else f"{cell:,.0f}"
        if isinstance(cell, int | float)
        else str(cell)
        for cell in cells
    )
    print(f"| {' | '.join(shown)} |", flush=True)
