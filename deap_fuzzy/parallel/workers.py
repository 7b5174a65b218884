"""A private pool of SCOOP workers that survives the death of any of its processes."""

import os
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, Self

from deap_fuzzy.errors import InputError, RunError, require_count
from deap_fuzzy.parallel.chunks import chunked_map
from deap_fuzzy.parallel.hosts import LOOPBACK, Host, parse_hosts
from deap_fuzzy.parallel.parcel import dumps
from deap_fuzzy.parallel.processes import Process, node_command, versions
from deap_fuzzy.parallel.tasks import Failure

_RESTARTS = 3  # for one batch of tasks
_POLL_MILLISECONDS = 100


class Workers:
    """`count` workers on this machine, or on `hosts` (`"name [workers] [python=PATH]"` each).

    Use it in a `with` block, and give its `map` to a toolbox or to `optimize`. Local workers
    start on first use; hosts start at once, so that a bad one is named early. `ssh` is the
    command that reaches a host, and `address` is this machine's address as the hosts see it.
    """

    def __init__(
        self,
        count: int | None = None,
        hosts: Sequence[str | Host] = (),
        *,
        ssh: str = "ssh",
        address: str | None = None,
    ) -> None:
        if os.name != "posix":
            raise InputError("workers need Linux or macOS; pass a process pool's map instead")
        self._hosts = [h if isinstance(h, Host) else parse_hosts([h])[0] for h in hosts]
        self._hosts = self._hosts or [Host("localhost")]
        if count is not None:
            each, extra = divmod(require_count("workers", count, 1), len(self._hosts))
            shares = [replace(h, count=each + (n < extra)) for n, h in enumerate(self._hosts)]
            self._hosts = [host for host in shares if host.count]
        self.size = sum(host.count or os.cpu_count() or 1 for host in self._hosts)
        self._ssh, self._address = ssh, address
        self._processes: list[Process] = []
        self._origin: Any = None

    @property
    def dormant(self) -> bool:
        return self._origin is None

    def __enter__(self) -> Self:
        if not all(host.local for host in self._hosts):
            self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def map(self, function: Callable[..., Any], *iterables: Iterable[Any]) -> list[Any]:
        """Like the built-in `map`, in chunks on the workers. See `chunked_map`."""
        return chunked_map(self.map, function, *iterables)

    def start(self, drop_failed: bool = False) -> None:
        """Start the broker and the workers, if they are not running."""
        if self.dormant:
            try:
                self._launch(drop_failed)
            except BaseException:
                self.close()
                raise

    def _launch(self, drop_failed: bool) -> None:
        import scoop  # here, because `import deap_fuzzy` must not load it

        from deap_fuzzy.parallel import scoop_adapter

        if scoop.IS_RUNNING:
            raise InputError("this process runs under SCOOP already; use parallel.scoop_map")
        ways = self._surviving(self._hosts, self._way_back, drop_failed)
        secret, addresses = scoop_adapter.new_secret(), sorted({LOOPBACK, *ways})
        orders = {"role": "broker", "addresses": addresses, "secret": secret}
        self._processes.append(Process("the broker", node_command(), orders))
        ports = self._processes[0].report()
        agents = [
            self._agent(host, [way, ports[way], secret])
            for host, way in zip(self._hosts, ways, strict=True)
        ]
        self.size = sum(self._surviving(agents, self._worker_count, drop_failed))
        self._origin = scoop_adapter.Origin(scoop_adapter.Access(LOOPBACK, ports[LOOPBACK], secret))

    def _way_back(self, host: Host) -> str:
        return host.way_back(self._ssh) if host.local or not self._address else self._address

    def _agent(self, host: Host, access: list[Any]) -> Process:
        orders = {
            "role": "agent",
            "count": host.count,
            "access": access,
            "versions": versions(),
            "folder": os.getcwd(),
            "path": list(map(os.path.abspath, sys.path)),
        }
        self._processes.append(Process(f"host {host.name}", host.command(self._ssh), orders))
        return self._processes[-1]

    def _worker_count(self, agent: Process) -> int:
        try:
            return int(agent.report())
        except RunError:
            self._processes.remove(agent)
            agent.stop()
            raise

    def _surviving(
        self, items: list[Any], step: Callable[[Any], Any], drop_failed: bool
    ) -> list[Any]:
        """Take a step for each host. After a restart, a host that fails it is left out."""
        results = []
        for host, item in zip(list(self._hosts), list(items), strict=True):
            try:
                results.append(step(item))
            except RunError as error:
                if not drop_failed or len(self._hosts) == 1:
                    raise
                warnings.warn(f"{error}; going on without it", RuntimeWarning, stacklevel=1)
                self._hosts.remove(host)
        return results

    def run_tasks(self, function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
        """One task for each item. If a process dies, the pool restarts and redoes the rest."""
        payloads = {place: dumps((function, item)) for place, item in enumerate(items)}
        results: dict[int, Any] = {}
        for restart in range(_RESTARTS + 1):
            self.start(drop_failed=restart > 0)
            try:
                death = self._collect(payloads, results)
            except BaseException:
                self.close()  # nothing else stops the tasks that are still out
                raise
            if death is None:
                return [results[place] for place in range(len(items))]
            self.close()
            if restart < _RESTARTS:
                warnings.warn(f"{death}; restarting the workers", RuntimeWarning, stacklevel=1)
        raise RunError(f"the workers died {_RESTARTS + 1} times on the same work; last, {death}")

    def _collect(self, payloads: dict[int, bytes], results: dict[int, Any]) -> str | None:
        """Fill in the missing results, or return why a process died."""
        unsent = [place for place in reversed(payloads) if place not in results]
        waiting: dict[Any, int] = {}
        while unsent or waiting:
            for process in reversed(self._processes):
                if not process.alive:
                    return process.wait()
            while unsent and (task := self._origin.submit(payloads[unsent[-1]])) is not None:
                waiting[task] = unsent.pop()
            for task, result in self._origin.results(_POLL_MILLISECONDS):
                if isinstance(result, Failure):
                    result.reraise()
                results[waiting.pop(task)] = result
        return None

    def close(self) -> None:
        """End every process of the pool. Using it again starts new ones."""
        if self._origin is not None:
            self._origin.close()
        processes, self._processes, self._origin = self._processes, [], None
        for process in processes[1:]:
            process.release()
        for process in reversed(processes):  # the broker last, so that no worker reports its loss
            process.stop()
