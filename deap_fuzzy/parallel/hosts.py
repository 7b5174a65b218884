"""The hosts of a run, and how to reach each."""

import re
import shlex
import socket
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from deap_fuzzy.errors import InputError, RunError
from deap_fuzzy.parallel.processes import node_command

LOOPBACK = "127.0.0.1"
_NAME = re.compile(r"(\w[\w.-]*@)?[\w:][\w.:-]*")  # nothing that ssh could take for an option
_SSH_OPTIONS = (
    "BatchMode=yes",
    "StrictHostKeyChecking=yes",
    "ConnectTimeout=8",
    "ServerAliveInterval=5",
    "ServerAliveCountMax=3",
)


@dataclass(frozen=True)
class Host:
    name: str
    count: int | None = None  # None for one worker on each core
    python: str = sys.executable

    @property
    def local(self) -> bool:
        return self.name in ("localhost", LOOPBACK, "::1", socket.gethostname())

    def command(self, ssh: str) -> list[str]:
        """The command that starts this host's agent."""
        if self.local:
            return node_command(self.python)
        options = [word for option in _SSH_OPTIONS for word in ("-o", option)]
        remote = f"exec {shlex.join(node_command(self.python))}"
        return [*shlex.split(ssh), "-T", *options, self.name, remote]

    def way_back(self, ssh: str) -> str:
        """This machine's address on the route to the host."""
        if self.local:
            return LOOPBACK
        target = self.name.rpartition("@")[2]
        with suppress(
            OSError, subprocess.TimeoutExpired
        ):  # the name may be an alias in ssh's config
            asked = [*shlex.split(ssh), "-G", self.name]
            answer = subprocess.run(asked, input="", capture_output=True, text=True, timeout=5)
            target = next(iter(re.findall(r"^hostname (\S+)", answer.stdout, re.MULTILINE)), target)
        try:
            family, kind, _, _, place = socket.getaddrinfo(target, 22, type=socket.SOCK_DGRAM)[0]
            with socket.socket(family, kind) as route:
                route.connect(place)  # picks a route; a datagram socket sends nothing for it
                return str(route.getsockname()[0])
        except OSError as error:
            raise RunError(f"host {self.name} is unreachable: {error.strerror}") from None


def parse_hosts(lines: Iterable[str], source: str = "hosts") -> list[Host]:
    """Hosts from lines of the form `name [workers] [python=PATH]`, with `#` comments."""
    hosts = []
    for number, line in enumerate(lines, 1):
        try:
            words = shlex.split(line, comments=True)
            if words:
                hosts.append(_host(words))
        except ValueError as error:
            raise InputError(f"{source}, line {number}: {error}") from None
    if not hosts:
        raise InputError(f"{source} names no host")
    return hosts


def _host(words: list[str]) -> Host:
    name, count, python = words[0], None, sys.executable
    if not _NAME.fullmatch(name):
        raise ValueError(f"{name!r} is not a host name")
    for word in words[1:]:
        if word.startswith("python="):
            python = word.removeprefix("python=")
        elif word.isdecimal() and int(word) > 0:
            count = int(word)
        else:
            raise ValueError(f"expected a number of workers or python=PATH, got {word!r}")
    return Host(name, count, python)
