"""A model with its settings, which takes one population from a state to the next."""

import time
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.random import Generator
from threadpoolctl import ThreadpoolController

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.search import stopping
from deap_fuzzy.search.black_box import BlackBox
from deap_fuzzy.search.evaluation import Evaluator
from deap_fuzzy.search.linear import Structured
from deap_fuzzy.search.papers import PAPERS
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.settings import Settings
from deap_fuzzy.search.state import Snapshot, State
from deap_fuzzy.search.strategy import Strategy

_MERGE_EVERY = 20
_ANY_SEED = np.random.SeedSequence(0)


@cache
def _blas() -> Any:
    import scipy.linalg  # noqa: F401  (loaded first, so that its BLAS is found too)

    return ThreadpoolController()


def _is_milestone(generation: int) -> bool:
    """1, 2, 4, 10, 20, 40, 100 and so on, which are even steps on a logarithmic axis."""
    return str(generation).rstrip("0") in ("1", "2", "4")


class _Recorder:
    """An evaluation function that keeps all that passes through it, for the archive."""

    def __init__(self, evaluator: Evaluator, rng: Generator) -> None:
        self.evaluator, self.rng = evaluator, rng
        self.count = 0
        self.feasible: list[Plans] = []

    def __call__(self, x: Array) -> Plans:
        plans = self.evaluator(self.rng, x)
        self.count += len(plans)
        self.feasible.append(plans.feasible())
        return plans


@dataclass
class Job:
    model: Model
    settings: Settings
    given: Array  # plans to put into each first population

    def __getstate__(self) -> dict[str, Any]:
        return {"model": self.model, "settings": self.settings, "given": self.given}

    @cached_property
    def strategy(self) -> Strategy:
        model, settings = self.model, self.settings
        if settings.algorithm in PAPERS:
            return PAPERS[settings.algorithm](model, settings)
        return (
            Structured(model, settings)
            if isinstance(model, LinearModel)
            else BlackBox(model, settings)
        )

    @property
    def last_generation(self) -> int:
        settings = self.settings
        if settings.generations is not None:
            return settings.generations
        if settings.evaluations is not None:  # repeated children cost nothing, so allow for many
            return 3 * settings.evaluations // self.strategy.size
        return self.strategy.default_generations

    def finished(self, state: State) -> bool:
        budget, strategy = self.settings.evaluations, self.strategy
        next_total = state.evaluations + strategy.size * strategy.evaluations_per_plan
        spent = budget is not None and next_total * self.settings.islands > budget
        return state.stalled or spent or state.generation >= self.last_generation

    def next_state(self, slot: int, state: State | None, evaluator: Evaluator) -> State:
        """The first state of a slot (a run's island), or the one after `state`."""
        # The last digits of a factorisation depend on the number of threads.
        with _blas().limit(limits=1) if isinstance(self.model, LinearModel) else nullcontext():
            return self._first(slot, evaluator) if state is None else self._after(state, evaluator)

    def advance(self, slot: int, state: State | None, until: int, seconds: float) -> State:
        """Go on to a generation, or for about this long. This is the task that a worker gets."""
        evaluator = Evaluator(self.model, self.settings.order)
        deadline = time.monotonic() + seconds
        state = self.next_state(slot, state, evaluator)
        while state.generation < until and not self.finished(state) and time.monotonic() < deadline:
            state = self.next_state(slot, state, evaluator)
        return state

    def _first(self, slot: int, evaluator: Evaluator) -> State:
        run, island = divmod(slot, self.settings.islands)
        rng = np.random.default_rng([self.settings.seed + run, island])
        evaluate = _Recorder(evaluator, rng)
        population = self.strategy.start(rng, evaluate, self.given)
        archive = Plans.join(evaluate.feasible).front()
        return State(
            generation=0,
            evaluations=evaluate.count,
            random_state=dict(rng.bit_generator.state),
            population=population,
            archive=archive,
            recent=(),
            memory={},
            history=(Snapshot.of(0, evaluate.count, archive),),
            landmark=stopping.landmark(population, archive),
        )

    def _after(self, state: State, evaluator: Evaluator) -> State:
        rng = np.random.Generator(np.random.PCG64(_ANY_SEED))
        rng.bit_generator.state = state.random_state
        evaluate, memory = _Recorder(evaluator, rng), dict(state.memory)
        population = self.strategy.step(rng, evaluate, state, memory)
        state = replace(
            state,
            generation=state.generation + 1,
            evaluations=state.evaluations + evaluate.count,
            random_state=dict(rng.bit_generator.state),
            population=population,
            recent=(*state.recent, *evaluate.feasible),
            memory=memory,
        )
        return self._with_books_kept(state)

    def _with_books_kept(self, state: State) -> State:
        generation, settings = state.generation, self.settings
        milestone = _is_milestone(generation)
        if self.strategy.reads_archive or milestone or generation % _MERGE_EVERY == 0:
            state = replace(state, archive=state.found(), recent=())
        if milestone:
            snapshot = Snapshot.of(generation, state.evaluations, state.archive)
            state = replace(state, history=(*state.history, snapshot))
        open_ended = settings.generations is None and settings.evaluations is None
        if open_ended and self.strategy.stops_when_stalled and generation % stopping.PATIENCE == 0:
            landmark = stopping.landmark(state.population, state.archive)
            stalled = stopping.stalled(state.landmark, landmark, bool(self.strategy.integer.all()))
            state = replace(state, landmark=landmark, stalled=stalled)
        return state
