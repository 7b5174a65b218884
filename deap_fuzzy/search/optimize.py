"""A search in one call."""

import random
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from deap_fuzzy.aliases import Array, Map
from deap_fuzzy.errors import InputError, listing
from deap_fuzzy.modelling.base import Model, Variables, as_model
from deap_fuzzy.modelling.problem import ModelLike
from deap_fuzzy.orders.base import OrderLike, as_order
from deap_fuzzy.parallel.workers import Workers
from deap_fuzzy.randomness import globals_restored
from deap_fuzzy.registry import name_of
from deap_fuzzy.search.checkpoint import CheckpointWriter, SavedRun
from deap_fuzzy.search.driver import Driver, SearchState
from deap_fuzzy.search.job import Job
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.refining import require_ranges
from deap_fuzzy.search.repeating import repeated_if_misjudged
from deap_fuzzy.search.result import Result
from deap_fuzzy.search.settings import Settings
from deap_fuzzy.search.strategy import Strategy, as_strategy_class


class Progress(NamedTuple):
    """Generations done and planned over all runs and islands, and each objective's best so far."""

    generations: int
    planned: int
    best: dict[str, float]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search. `result` holds the best plans so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


class Search:
    """`optimize` in two steps, so that every mistake in its arguments shows before any work."""

    def __init__(
        self,
        model: ModelLike,
        *,
        algorithm: str | type[Strategy] | None = None,
        initial: Any = None,
        checkpoint: str | PathLike[str] | None = None,
        resume: bool = False,
        **asked: Any,
    ) -> None:
        model = as_model(model)
        if resume and checkpoint is None:
            raise InputError("resume needs the checkpoint to go on from")
        saved = SavedRun(Path(checkpoint)) if resume and checkpoint is not None else None
        chosen = saved.settings if saved is not None else {}
        chosen = chosen | {name: value for name, value in asked.items() if value not in (None, {})}
        if "seed" not in chosen:
            chosen["seed"] = random.getrandbits(31)
        chosen["order"] = as_order(chosen.get("order", "likely"))
        if algorithm is None and saved is not None:
            strategy_class = saved.strategy_class()
        else:
            strategy_class = as_strategy_class("auto" if algorithm is None else algorithm)
        if saved is not None:
            strategy_class = strategy_class.as_of(saved.revision)
        chosen["algorithm"] = name_of(strategy_class)
        self.settings = Settings(**chosen)
        self._job = job = Job(model, self.settings, strategy_class, _given_plans(model, initial))
        self._search_state = SearchState((None,) * (self.settings.runs * self.settings.islands))
        if saved is not None:
            saved.require_model(model)
            self._search_state = saved.search_state(job)
        self.population = job.strategy.size
        self._writer = (
            None if checkpoint is None else CheckpointWriter(Path(checkpoint), job, resume)
        )

    def add_initial(self, x: Array) -> None:
        """Put an even sample of these plans into up to half of each first population."""
        if self._search_state.started:  # a resumed search has had them
            return
        places = np.linspace(0, len(x) - 1, min(len(x), self.population // 2)).astype(np.intp)
        self._job.given = np.vstack([self._job.given, x[places]])

    def run(
        self,
        map: Map | None = None,
        workers: int | None = None,
        progress: Callable[[Progress], None] | None = None,
    ) -> Result:
        job, writer = self._job, self._writer
        if map is not None and workers is not None:
            raise InputError("give map or workers, not both")

        def watch(search_state: SearchState) -> None:
            if writer is not None:
                writer.save_if_due(search_state)
            if progress is not None:
                progress(_progress(job, search_state))

        with globals_restored(), ExitStack() as stack:  # evaluation reseeds them
            if workers:
                map = stack.enter_context(Workers(workers)).map
            require_ranges(job.model)
            driver = Driver(job, self._search_state, map)
            try:
                driver.run(watch)
                result = Result.of(job, driver.search_state, map=map)
            except KeyboardInterrupt:
                if not driver.search_state.started:
                    raise
                so_far = Result.of(job, driver.search_state, interrupted=True)
                raise Interrupted(so_far) from None
            finally:
                if writer is not None:
                    writer.save(driver.search_state)
            try:
                return repeated_if_misjudged(job, result, map)
            except KeyboardInterrupt:
                raise Interrupted(replace(result, interrupted=True)) from None


def optimize(
    model: ModelLike,
    *,
    algorithm: str | type[Strategy] | None = None,
    order: OrderLike | None = None,
    population: int | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    seed: int | None = None,
    runs: int | None = None,
    islands: int | None = None,
    options: Mapping[str, Any] | None = None,
    initial: Any = None,
    map: Map | None = None,
    workers: int | None = None,
    checkpoint: str | PathLike[str] | None = None,
    resume: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Search a model, and return every distinct non-dominated feasible plan that was found.

    `algorithm` is `auto` (the default), `slsqp`, `cmaes`, `lq-cmaes`, `de`, `annealing`, `nsga2`,
    `pareto`, `moead`, `noisy`, `linear`, a paper's `ensga2`, `fbga`, `hmga` or `roulette`, or
    your own `Strategy`, as a class or by its registered name. `options` are its
    own. Without `generations` or `evaluations` (a limit for each run), `auto` stops when progress
    does. Run `i` of `runs` has the seed `seed + i`, and `islands` populations that exchange plans.
    `initial` plans, rows like those of `result.x` or dicts by name, join each first population.

    `map` or `workers` spread the work without changing the result. The state is saved to
    `checkpoint`; with `resume`, the search goes on from it and takes its settings from it.
    """
    search = Search(
        model,
        algorithm=algorithm,
        order=order,
        population=population,
        generations=generations,
        evaluations=evaluations,
        seed=seed,
        runs=runs,
        islands=islands,
        options=options,
        initial=initial,
        checkpoint=checkpoint,
        resume=resume,
    )
    return search.run(map, workers, progress)


def _as_row(variables: Variables, plan: Any) -> Any:
    if not isinstance(plan, Mapping):
        return plan
    columns = variables.encoding.by_column(plan)
    if missing := [name for name in variables.names if name not in columns]:
        raise InputError(f"an initial plan has no value for {listing(missing)}")
    return [columns[name] for name in variables.names]


def _given_plans(model: Model, initial: Any) -> Array:
    variables = model.variables
    if isinstance(initial, Mapping):
        initial = [initial]
    if isinstance(initial, list | tuple):
        initial = [_as_row(variables, plan) for plan in initial]
    malformed = InputError(f"each initial plan needs {len(variables)} finite values")
    try:
        x = np.atleast_2d(np.array(initial if initial is not None else [], dtype=float))
    except (TypeError, ValueError):
        raise malformed from None
    if x.size == 0:
        return np.zeros((0, len(variables)))
    if x.shape[1:] != (len(variables),) or not np.isfinite(x).all():
        raise malformed
    return variables.encoding.repair(x)


def _progress(job: Job, search_state: SearchState) -> Progress:
    done = sum(state.generation for state in search_state.started)
    ended = [state.generation for state in search_state.started if job.finished(state)]
    planned = sum(ended) + job.last_generation * (len(search_state.states) - len(ended))
    parts: list[Plans] = [
        part for s in search_state.started for part in (s.archive, *s.recent) if len(part)
    ]
    if not parts:
        return Progress(done, planned, {})
    best = job.model.natural(np.min([part.keys.leading.min(axis=0) for part in parts], axis=0))
    return Progress(done, planned, dict(zip(job.model.objective_names, best.tolist(), strict=True)))
