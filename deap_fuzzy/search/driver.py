"""Takes every run and island to its end, on workers if there are any."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from deap_fuzzy.aliases import Map
from deap_fuzzy.modelling.function import FunctionModel
from deap_fuzzy.parallel.parcel import Parcel
from deap_fuzzy.parallel.tasks import capacity, run_all
from deap_fuzzy.search.evaluation import Evaluator
from deap_fuzzy.search.job import Job
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.state import State
from deap_fuzzy.search.strategy import best_of

MIGRATION_INTERVAL = 20
MIGRANT_SHARE = 0.05
_TASK_SECONDS = 2.0  # bounds the work that a crash can lose


@dataclass(frozen=True)
class Fleet:
    """The state of each island of each run (None before it starts), and the migrations done."""

    states: tuple[State | None, ...]
    migrations: int = 0

    @property
    def started(self) -> list[State]:
        return [state for state in self.states if state is not None]


def _advance(job: Job, task: tuple[int, State | None, int]) -> State:
    return job.advance(*task, _TASK_SECONDS)


def _migrated(ring: list[State]) -> list[State]:
    """Each island's best plans compete for places on the next one."""
    arrivals: list[Plans] = []
    for state in ring[-1:] + ring[:-1]:
        count = max(1, int(MIGRANT_SHARE * len(state.population)))
        arrivals.append(best_of(count, state.population))
    return [
        replace(
            state,
            population=best_of(len(state.population), state.population, migrants),
            recent=(*state.recent, migrants.feasible()),
        )
        for state, migrants in zip(ring, arrivals, strict=True)
    ]


class Driver:
    """`fleet` is always whole, so it can be saved or reported at any moment."""

    def __init__(self, job: Job, fleet: Fleet, map: Map | None) -> None:
        self.job, self.fleet, self.map = job, fleet, map
        self._evaluator = Evaluator(job.model, job.settings.order, map)
        self._parcel = Parcel(job)

    def run(self, watch: Callable[[Fleet], None]) -> None:
        """Go on to the end, calling `watch` after each step."""
        job, islands = self.job, self.job.settings.islands
        while True:
            fleet = self.fleet
            until = (
                MIGRATION_INTERVAL * (fleet.migrations + 1) if islands > 1 else job.last_generation
            )
            going = [
                slot for slot, s in enumerate(fleet.states) if s is None or not job.finished(s)
            ]
            due = [slot for slot in going if self._generation(slot) < until]
            if not going:
                return
            if due:
                self.fleet = replace(fleet, states=self._advanced(due, until))
            else:
                rings = [
                    fleet.started[at : at + islands] for at in range(0, len(fleet.states), islands)
                ]
                moved = [
                    ring if all(map(job.finished, ring)) else _migrated(ring) for ring in rings
                ]
                self.fleet = Fleet(tuple(s for ring in moved for s in ring), fleet.migrations + 1)
            watch(self.fleet)

    def _generation(self, slot: int) -> int:
        state = self.fleet.states[slot]
        return -1 if state is None else state.generation

    def _advanced(self, due: list[int], until: int) -> tuple[State | None, ...]:
        states = list(self.fleet.states)
        if self.map is not None and self._spreads_populations(self.map, len(due)):
            # Whole rounds only, the least advanced first, so that no worker waits for another.
            spare = len(due) % capacity(self.map) if len(due) > capacity(self.map) else 0
            slots = sorted(due, key=self._generation)[: len(due) - spare]
            tasks = [(slot, states[slot], until) for slot in slots]
            for slot, state in zip(
                slots, run_all(self.map, _advance, self._parcel, tasks), strict=True
            ):
                states[slot] = state
        else:
            states[due[0]] = self.job.next_state(due[0], states[due[0]], self._evaluator)
        return tuple(states)

    def _spreads_populations(self, map: Map, populations: int) -> bool:
        """Whole populations are the better task, unless too few to keep the workers busy."""
        model = self.job.model
        slow = isinstance(model, FunctionModel) and not model.vectorized
        return populations >= max(2, capacity(map) if slow else 0)
