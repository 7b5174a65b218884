"""Checkpoints: versioned JSON with a checksum. Reading one never runs code."""

import base64
import hashlib
import json
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.errors import InputError
from deap_fuzzy.files import require_writable, write_atomically
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.search.driver import SearchState
from deap_fuzzy.search.identity import fingerprint, probe, same_behaviour
from deap_fuzzy.search.job import Job
from deap_fuzzy.search.memory import Memory
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.state import Snapshot, State
from deap_fuzzy.search.strategy import STRATEGIES, Strategy

FORMAT = 1
KIND = "deap-fuzzy checkpoint"
_LEAST_INTERVAL = 0.5  # seconds
_MOST_TIME_SHARE = 0.05


def _packed(array: Array) -> dict[str, Any]:
    data = base64.b64encode(np.ascontiguousarray(array, dtype="<f8").tobytes()).decode()
    return {"shape": list(array.shape), "float64": data}


def _unpacked(data: dict[str, Any]) -> Array:
    return np.frombuffer(base64.b64decode(data["float64"]), "<f8").reshape(data["shape"]).copy()


def _packed_plans(plans: Plans) -> dict[str, Any]:
    return {
        "x": _packed(plans.x),
        "objectives": list(map(_packed, plans.points)),
        "violation": _packed(plans.keys.violation),
    }


def _packed_memory(memory: Memory) -> dict[str, Any]:
    """Single values stand as they are. An array keeps its type, and so every bit."""
    packed = dict(memory)
    for name, value in memory.items():
        if isinstance(value, np.ndarray):
            data = base64.b64encode(value.tobytes()).decode()
            packed[name] = {"shape": list(value.shape), "dtype": value.dtype.str, "bytes": data}
    return packed


def _unpacked_memory(packed: dict[str, Any]) -> Memory:
    memory = dict(packed)
    for name, value in packed.items():
        if isinstance(value, dict):
            flat = np.frombuffer(base64.b64decode(value["bytes"]), value["dtype"])
            memory[name] = flat.reshape(value["shape"]).copy()
    return memory


def _packed_state(state: State) -> dict[str, Any]:
    return vars(state) | {
        "population": _packed_plans(state.population),
        "archive": _packed_plans(state.archive),
        "recent": list(map(_packed_plans, state.recent)),
        "memory": _packed_memory(state.memory),
        "history": [[*snapshot[:2], _packed(snapshot.front)] for snapshot in state.history],
        "landmark": _packed(state.landmark),
    }


def _unpacked_state(data: dict[str, Any], job: Job) -> State:
    def plans(part: dict[str, Any]) -> Plans:
        x, violation = _unpacked(part["x"]), _unpacked(part["violation"])
        points = list(map(_unpacked, part["objectives"]))
        return Plans.of(x, points, violation, job.model.weights, job.settings.order)

    return replace(
        State(**data),
        population=plans(data["population"]),
        archive=plans(data["archive"]),
        recent=tuple(map(plans, data["recent"])),
        memory=_unpacked_memory(data["memory"]),
        history=tuple(
            Snapshot(at, count, _unpacked(front)) for at, count, front in data["history"]
        ),
        landmark=_unpacked(data["landmark"]),
    )


def _stored_settings(job: Job) -> dict[str, Any]:
    """The settings as they come back from JSON, where a tuple is a list."""
    try:
        return dict(json.loads(json.dumps(job.settings.plain(), default=np.generic.item)))
    except TypeError:
        raise InputError(
            "a checkpoint can hold only numbers, text and lists of them as options, "
            f"not {job.settings.options!r}"
        ) from None


def _checksum(content: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


class CheckpointWriter:
    """Saves a search now and then, in a small share of the run's time."""

    def __init__(self, path: Path, job: Job, resumed: bool) -> None:
        require_writable(path.parent, path.name)
        self._displaces = not resumed and path.exists()
        self.path, self.job = path, job
        self._identity = {"name": job.model.name, "fingerprint": fingerprint(job.model)}
        self._settings = _stored_settings(job)
        self._probe: list[dict[str, Any]] | None = None
        self._due = 0.0

    def save_if_due(self, search_state: SearchState) -> None:
        if time.monotonic() >= self._due:
            self.save(search_state)

    def save(self, search_state: SearchState) -> None:
        if not search_state.started:
            return
        if self._probe is None:
            plans = search_state.started[0].population.x[:2]
            self._probe = [_packed(plans), _packed(probe(self.job.model, plans))]
        started = time.monotonic()
        content = {
            "model": self._identity | {"probe": self._probe},
            "settings": self._settings,
            "revision": self.job.strategy_class.revision,
            "migrations": search_state.migrations,
            "initial": _packed(self.job.given),
            "states": [state and _packed_state(state) for state in search_state.states],
        }
        document = {
            "kind": KIND,
            "format": FORMAT,
            "sha256": _checksum(content),
            "content": content,
        }
        if self._displaces:  # forgetting to resume must not cost a long run
            self.path.replace(self.path.with_suffix(f".previous{self.path.suffix}"))
            self._displaces = False
        write_atomically({self.path: json.dumps(document).encode()})
        now = time.monotonic()
        self._due = now + max(_LEAST_INTERVAL, (now - started) / _MOST_TIME_SHARE)


class SavedRun:
    """A checkpoint that has been read and found whole."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            document = json.loads(path.read_bytes())
            version = document["format"] if document["kind"] == KIND else None
            whole = version == FORMAT and _checksum(document["content"]) == document["sha256"]
        except OSError as error:
            raise InputError(
                f"cannot resume from the checkpoint {path}: {error.strerror}"
            ) from None
        except (ValueError, KeyError, TypeError, RecursionError):
            version, whole = None, False
        if isinstance(version, int) and version > FORMAT:
            raise InputError(f"the checkpoint {path} has format {version}; upgrade deap-fuzzy")
        if not whole:
            raise InputError(f"the checkpoint {path} is damaged; start again without resuming")
        self._content = document["content"]
        self.settings: dict[str, Any] = self._content["settings"]
        self.revision: int = self._content.get("revision", 1)  # of the strategy

    def strategy_class(self) -> type[Strategy]:
        """The strategy that the checkpoint names. It holds no code, so that must be registered."""
        name = self.settings["algorithm"]
        if name not in STRATEGIES:
            raise InputError(
                f"the checkpoint {self.path} was made with the algorithm {name!r}; "
                "register its class, or pass the class as algorithm"
            )
        return STRATEGIES.find(name)

    def require_model(self, model: Model) -> None:
        saved = self._content["model"]
        plans, values = map(_unpacked, saved["probe"])
        if saved["fingerprint"] != fingerprint(model) or not same_behaviour(model, plans, values):
            raise InputError(
                f"the checkpoint {self.path} belongs to another model ({saved['name']!r}), "
                "or to this one before its data or options changed"
            )

    def search_state(self, job: Job) -> SearchState:
        """The saved states, for a job whose settings are the saved ones or only run longer."""
        for name, value in _stored_settings(job).items():
            saved = self.settings[name]
            longer = name == "generations" and None not in (value, saved) and value > saved
            if value != saved and not longer:
                raise InputError(
                    f"the checkpoint {self.path} was made with {name} {saved!r}, not {value!r}"
                )
        job.given = _unpacked(self._content["initial"])  # for the runs that had not started
        states = (state and _unpacked_state(state, job) for state in self._content["states"])
        return SearchState(tuple(states), self._content["migrations"])
