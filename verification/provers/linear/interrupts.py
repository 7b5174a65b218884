"""Letting Ctrl-C stop HiGHS, which ignores signals and swallows exceptions from its callbacks."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pulp


@contextmanager
def interruptible() -> Iterator[dict[str, Any]]:
    """Options for `pulp.HiGHS` that end branch and bound on Ctrl-C, which is then raised here."""
    received: list[int] = []
    stops = [
        stop
        for stop in (signal.SIGINT, signal.SIGTERM)
        if threading.current_thread() is threading.main_thread()
        and signal.getsignal(stop) is signal.default_int_handler
    ]

    def check(_kind: Any, _message: str, _output: Any, reply: Any, _data: Any) -> None:
        reply.user_interrupt = bool(received)

    for stop in stops:
        signal.signal(stop, lambda number, _: received.append(number))
    try:
        moment = pulp.HiGHS.hscb.HighsCallbackType.kCallbackMipInterrupt
        yield {"callbackTuple": (check, None), "callbacksToActivate": [moment]}
    finally:
        for stop in stops:
            signal.signal(stop, signal.default_int_handler)
        if received:
            raise KeyboardInterrupt
