"""A search in one call."""

import random
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from deap_fuzzy.aliases import Array, Map
from deap_fuzzy.errors import InputError
from deap_fuzzy.modelling.base import Model, as_model
from deap_fuzzy.orders.base import OrderLike, as_order
from deap_fuzzy.parallel.workers import Workers
from deap_fuzzy.randomness import globals_restored
from deap_fuzzy.search.checkpoint import CheckpointWriter, SavedRun
from deap_fuzzy.search.driver import Driver, Fleet
from deap_fuzzy.search.job import Job
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.result import Result
from deap_fuzzy.search.settings import Settings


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
        model: Any,
        *,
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
        self.settings = Settings(**chosen)
        self._job = job = Job(model, self.settings, _given_plans(model, initial))
        self.population = job.strategy.size
        self._fleet = Fleet((None,) * (self.settings.runs * self.settings.islands))
        if saved is not None:
            saved.require_model(model)
            self._fleet = saved.fleet(job)
        self._writer = (
            None if checkpoint is None else CheckpointWriter(Path(checkpoint), job, resume)
        )

    def add_initial(self, x: Array) -> None:
        """Put an even sample of these plans into up to half of each first population."""
        if self._fleet.started:  # a resumed search has had them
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

        def watch(fleet: Fleet) -> None:
            if writer is not None:
                writer.save_if_due(fleet)
            if progress is not None:
                progress(_progress(job, fleet))

        with globals_restored(), ExitStack() as stack:  # evaluation reseeds them
            driver = Driver(
                job, self._fleet, stack.enter_context(Workers(workers)).map if workers else map
            )
            try:
                driver.run(watch)
            except KeyboardInterrupt:
                if not driver.fleet.started:
                    raise
                raise Interrupted(Result.of(job, driver.fleet, interrupted=True)) from None
            finally:
                if writer is not None:
                    writer.save(driver.fleet)
        return Result.of(job, driver.fleet)


def optimize(
    model: Any,
    *,
    algorithm: str | None = None,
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

    `algorithm` is `auto` (the default), `ensga2`, `fbga`, `hmga` or `roulette`, and `options` are
    its own. Without `generations` or `evaluations` (a limit for each run), `auto` stops when
    progress does. Run `i` of `runs` has the seed `seed + i`, and `islands` populations that
    exchange plans. `initial` plans go into each first population.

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


def _given_plans(model: Model, initial: Any) -> Array:
    variables = model.variables
    x = np.atleast_2d(np.array(initial if initial is not None else [], dtype=float))
    if x.size == 0:
        return np.zeros((0, len(variables)))
    if x.shape[1:] != (len(variables),) or not np.isfinite(x).all():
        raise InputError(f"each initial plan needs {len(variables)} finite values")
    return np.asarray(
        np.clip(np.where(variables.integer, np.rint(x), x), *variables.whole_bounds())
    )


def _progress(job: Job, fleet: Fleet) -> Progress:
    done = sum(state.generation for state in fleet.started)
    ended = [state.generation for state in fleet.started if job.finished(state)]
    planned = sum(ended) + job.last_generation * (len(fleet.states) - len(ended))
    parts: list[Plans] = [
        part for s in fleet.started for part in (s.archive, *s.recent) if len(part)
    ]
    if not parts:
        return Progress(done, planned, {})
    best = job.model.natural(np.min([part.keys.leading.min(axis=0) for part in parts], axis=0))
    return Progress(done, planned, dict(zip(job.model.objective_names, best.tolist(), strict=True)))
