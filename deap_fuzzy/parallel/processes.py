"""Starting a node process, here or over ssh, and knowing why it ended."""

import json
import os
import signal
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress
from typing import IO, Any

from deap_fuzzy.errors import RunError
from deap_fuzzy.version import __version__

READY = "deap-fuzzy ready: "
START_SECONDS = 60


def node_command(python: str = sys.executable) -> list[str]:
    return [python, "-P", "-u", "-m", "deap_fuzzy.parallel.node"]


def versions() -> str:
    """What must match on every host, because functions travel as bytecode."""
    return f"deap-fuzzy {__version__} on Python {sys.version_info.major}.{sys.version_info.minor}"


class Process:
    """A child that takes its orders on standard input, and lives only while that stays open."""

    def __init__(
        self, label: str, command: list[str], orders: dict[str, Any], leader: bool = True
    ) -> None:
        self.label, self._leader = label, leader
        self._last_lines: deque[str] = deque(maxlen=4)
        self._report: list[Any] = []
        self._answered = threading.Event()
        environment = {"OMP_NUM_THREADS": "1"} | dict(os.environ)  # a worker has one core
        if command[0] == sys.executable:
            environment["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, sys.path))
        try:
            self._child = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                bufsize=0,
                env=environment,
                start_new_session=leader,  # so that Ctrl-C reaches only the caller
            )
        except OSError as error:
            raise RunError(f"cannot start {label}: {command[0]}: {error.strerror}") from None
        assert self._child.stdin and self._child.stdout
        self._lifeline: IO[bytes] = self._child.stdin
        self._reader = threading.Thread(target=self._listen, args=[self._child.stdout], daemon=True)
        self._reader.start()
        with suppress(BrokenPipeError):
            self._lifeline.write(json.dumps(orders).encode() + b"\n")

    def _listen(self, output: IO[bytes]) -> None:
        with open(output.fileno(), errors="replace", closefd=False) as lines, output:
            for line in lines:
                if not self._report and line.startswith(READY):
                    self._report.append(json.loads(line.removeprefix(READY)))
                    self._last_lines.clear()
                    self._answered.set()
                elif line.strip():
                    self._last_lines.append(line.strip())
                    if self._report:
                        print(line, end="", file=sys.stderr, flush=True)
        self._answered.set()

    def report(self) -> Any:
        """Wait until the child is ready, and return what it said."""
        self._answered.wait(START_SECONDS)
        if not self._report:
            said = " ".join(self._last_lines) or f"no answer in {START_SECONDS} seconds"
            raise RunError(f"{self.label} did not start: {said}")
        return self._report[0]

    @property
    def alive(self) -> bool:
        return self._child.poll() is None

    def wait(self) -> str:
        """Wait for the end, and say what is known of its cause."""
        status = self._child.wait()
        self._reader.join(0.5)
        how = (
            f"was killed by {signal.Signals(-status).name}"
            if status < 0
            else f"ended with status {status}"
        )
        if self._leader and self._last_lines:
            return f"{self.label} stopped: {self._last_lines[-1]}"
        return f"{self.label} {how}"

    def release(self) -> None:
        """Tell the child to end."""
        with suppress(OSError):
            self._lifeline.close()

    def stop(self) -> None:
        """End the child and all that it started."""
        self.release()
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(2.0)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._child.pid, signal.SIGKILL)
        self._child.wait()
