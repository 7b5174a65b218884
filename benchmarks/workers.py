"""What workers gain on a 20 ms objective, what they cost, and what that suggests for many."""

import time
from functools import partial

from benchmarks.measuring import heading, row, timed
from deap_fuzzy import FunctionModel, Interval, optimize
from deap_fuzzy.aliases import Array
from deap_fuzzy.parallel import Workers

OBJECTIVE_SECONDS = 0.02
PLANS_FOR_EACH_WORKER = 10


def busy(x: Array) -> tuple[Interval, float]:
    """Spends processor time, not wall time, so that sharing a core cannot flatter it."""
    end = time.process_time() + OBJECTIVE_SECONDS
    while time.process_time() < end:
        sum(range(1000))
    return Interval(x[0], x[0] + 1), 1 - x[0] + x[1]


def cheap(x: Array) -> tuple[Interval, Array]:
    return Interval(x[:, 0], x[:, 0] + 1), 1 - x[:, 0] + x[:, 1]


def main() -> None:
    slow = FunctionModel(busy, (-1, -1), [(0, 1)] * 10)
    fast = FunctionModel(cheap, (-1, -1), [(0, 1)] * 10, vectorized=True)
    searches = {
        "20 ms objective, in chunks": partial(optimize, slow, population=100, generations=5),
        "20 ms objective, 2 runs": partial(optimize, slow, population=50, generations=5, runs=2),
        "20 ms objective, 2 islands": partial(
            optimize, slow, population=10, generations=40, islands=2
        ),
        "cheap vectorised objective": partial(optimize, fast, population=300, generations=300),
    }
    heading("Work", "Seconds alone", "On 2 workers", "Speed-up")
    with Workers(2) as workers:
        start_up = timed(workers.start)[0]
        for name, search in searches.items():
            alone, spread = (
                timed(partial(search, seed=1, map=m), 3)[0] for m in (None, workers.map)
            )
            row(name, alone, spread, alone / spread)
        each_task = timed(partial(workers.run_tasks, abs, range(2000)), 3)[0] / 2000
    each_plan = timed(partial(optimize, fast, population=10_000, generations=10))[0] / 110_000
    print(
        f"\nStart-up {start_up:.1f} s; {1e3 * each_task:.2f} ms a task; {1e6 * each_plan:.1f} µs "
        "a plan in the caller"
    )

    heading("Workers", "Population", "Estimated speed-up")
    for count in (100, 1000):  # tasks and selection pass through one caller, so they do not shrink
        plans = PLANS_FOR_EACH_WORKER * count
        generation = (
            PLANS_FOR_EACH_WORKER * OBJECTIVE_SECONDS + 2 * count * each_task + plans * each_plan
        )
        row(count, plans, round(plans * OBJECTIVE_SECONDS / generation))


if __name__ == "__main__":
    main()
