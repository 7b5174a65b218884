"""The program of each process that `Workers` starts: the broker, a host's agent, or a worker.

Its orders, with the key, arrive on standard input. When that closes, it ends with all its children.
"""

import json
import os
import queue
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

from deap_fuzzy.errors import RunError
from deap_fuzzy.parallel.processes import READY, Process, node_command, versions


def _end_all(reason: str = "") -> NoReturn:
    with suppress(OSError):
        print(reason, end="\n" if reason else "", file=sys.stderr, flush=True)
    os.killpg(0, signal.SIGKILL)
    raise SystemExit(1)


def _end_after(wait: Callable[[], object], reason: str = "") -> None:
    def watch() -> None:
        wait()
        _end_all(reason)

    threading.Thread(target=watch, daemon=True).start()


def _announce(report: Any) -> None:
    print(f"\n{READY}{json.dumps(report)}", flush=True)
    os.dup2(2, 1)  # what an objective prints must not pass for a report


def _agent(orders: dict[str, Any]) -> None:
    """Start a host's workers, and stop when any of them does."""
    if orders["versions"] != versions():
        _end_all(f"it has {versions()}, but this machine has {orders['versions']}")
    count = orders["count"] or os.cpu_count() or 1
    workers = [
        Process("a worker", node_command(), orders | {"role": "worker"}, leader=False)
        for _ in range(count)
    ]
    ended: queue.SimpleQueue[str] = queue.SimpleQueue()
    for worker in workers:
        worker.report()
        threading.Thread(target=lambda w=worker: ended.put(w.wait()), daemon=True).start()
    _announce(count)
    _end_all(ended.get())


def _worker(orders: dict[str, Any]) -> None:
    import zmq

    from deap_fuzzy.parallel.scoop_adapter import Access, serve_worker

    def ready(disconnections: Any) -> None:
        _end_after(disconnections.recv_multipart, "a worker lost its connection to the broker")
        _announce(None)

    sys.path += [entry for entry in orders["path"] if entry not in sys.path]
    with suppress(OSError):  # another host may not have the folder
        os.chdir(orders["folder"])
    access = Access(*orders["access"])
    try:
        serve_worker(access, ready)
    except zmq.Again:
        _end_all(f"it cannot reach this machine at {access.address}, port {access.ports[0]}")


def main() -> None:
    orders = json.loads(sys.stdin.buffer.readline())
    if orders["role"] != "worker" and os.getpgrp() != os.getpid():
        os.setsid()
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    _end_after(lambda: os.read(lifeline, 1))
    try:
        if orders["role"] == "broker":
            from deap_fuzzy.parallel.scoop_adapter import serve_broker

            serve_broker(orders["addresses"], orders["secret"], _announce)
        else:
            {"agent": _agent, "worker": _worker}[orders["role"]](orders)
    except RunError as error:
        _end_all(str(error))


if __name__ == "__main__":
    main()
