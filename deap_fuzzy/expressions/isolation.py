"""Running a trace where it can do no harm.

A function may log, cache, count its calls or drive a simulator, and none of that may see a symbol.
So it runs in a forked copy of this process, cut off from files, programs and the network.
"""

import gc
import os
import pickle
import select
import signal
import sys
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn, TypeVar

from deap_fuzzy.expressions import stand_ins
from deap_fuzzy.expressions.stops import Untraceable, explanation

Traced = TypeVar("Traced")

_OUTSIDE = {
    "subprocess.": "it starts another program",
    "os.system": "it starts another program",
    "os.exec": "it starts another program",
    "os.spawn": "it starts another program",
    "os.posix_spawn": "it starts another program",
    "os.fork": "it starts another process",
    "os.kill": "it signals another process",
    "socket.": "it uses the network",
    "ctypes.call_function": "it calls compiled code",
    "sqlite3.": "it opens a database",
    "tempfile.": "it writes files",
    "shutil.": "it writes files",
    "time.sleep": "it waits for something outside Python",
} | dict.fromkeys(
    ("os.mkdir", "os.remove", "os.rename", "os.rmdir", "os.link", "os.symlink", "os.truncate"),
    "it writes files",
)
_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_APPEND | os.O_TRUNC


class TraceFailed(Exception):
    """The message says where the trace stopped, why, and what would help."""


def run_isolated(work: Callable[[], Traced], seconds: float) -> Traced:
    """What `work` returns, with the stand-ins installed and nothing outside it changed."""
    if not hasattr(os, "fork"):
        raise TraceFailed("Tracing a function needs Linux, macOS or WSL.")
    reading, writing = os.pipe()
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # about threads
        child = os.fork()
    if child == 0:
        _work_and_exit(work, writing)
    os.close(writing)
    try:
        message = _received(reading, seconds)
    finally:
        os.close(reading)
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
    if not message:
        raise TraceFailed("Tracing stopped: the function ended its process.")
    outcome: Traced | TraceFailed = pickle.loads(message)
    if isinstance(outcome, TraceFailed):
        raise outcome
    return outcome


def _received(pipe: int, seconds: float) -> bytes:
    deadline, parts = time.monotonic() + seconds, list[bytes]()
    while select.select([pipe], [], [], max(0.0, deadline - time.monotonic()))[0]:
        part = os.read(pipe, 1 << 20)
        if not part:
            return b"".join(parts)
        parts.append(part)
    raise TraceFailed(f"Tracing stopped: the function was still running after {seconds:.2g} s.")


def _work_and_exit(work: Callable[[], object], pipe: int) -> NoReturn:
    try:
        _silence_open_files(but=pipe)
        sys.dont_write_bytecode = True
        gc.disable()  # a collection would copy every page of the parent's memory
        refusals: list[Untraceable] = []
        sys.addaudithook(lambda event, details: _refuse_outside(event, details, refusals))
        stand_ins.install()
        try:
            outcome = work()
            if refusals:  # a bare `except:` has hidden it
                raise refusals[0]
        except BaseException as error:
            outcome = TraceFailed(explanation(error))
        message = memoryview(pickle.dumps(outcome))
        while message:
            message = message[os.write(pipe, message) :]
    finally:
        os._exit(0)


def _silence_open_files(but: int) -> None:
    """An open file may be a log, or the pipe to a simulator that is already running."""
    nothing = os.open(os.devnull, os.O_RDWR)
    for descriptor in set(map(int, os.listdir("/dev/fd"))) - {but, nothing}:
        os.dup2(nothing, descriptor)


def _refuse_outside(event: str, details: tuple[Any, ...], refusals: list[Untraceable]) -> None:
    if event == "open":
        cause = "it writes files" if details[2] & _WRITING else None
    else:
        cause = next((cause for start, cause in _OUTSIDE.items() if event.startswith(start)), None)
    if cause is not None:
        refusals.append(Untraceable(cause))
        raise refusals[-1]
