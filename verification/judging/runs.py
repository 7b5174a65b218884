"""How reliably independent runs come close to the exact answer."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.verification.judging.proofs import Exact
from deap_fuzzy.verification.judging.quality import Yardstick, best_gap

SUCCESSFUL_RATIO = 0.99
SUCCESSFUL_GAP = 1e-4


@dataclass(frozen=True)
class RunStatistics:
    """One figure over independent runs. A run that found nothing feasible scores the worst."""

    figure: str
    kind: str
    values: list[float]
    median: float
    spread: float  # the interquartile range
    worst: float
    worst_seed: int
    success_threshold: float
    success_rate: float


def run_statistics(
    exact: Exact, runs: Sequence[Array], seeds: Sequence[int], max_gap: float | None = None
) -> RunStatistics | None:
    """Statistics of the gap for one column, or else of the hypervolume ratio."""
    merged = np.vstack(runs)
    if len(runs) < 2 or len(merged) == 0:
        return None
    if merged.shape[1] == 1:
        if best_gap(exact, merged) is None:  # then the best run is the only standard there is
            exact = Exact("none", {}, floors=merged.min(axis=0))
        gaps = [best_gap(exact, run) if len(run) else None for run in runs]
        kind = "estimate" if exact.status == "none" else next(gap.kind for gap in gaps if gap)
        values = np.array([gap.value if gap else 2.0 for gap in gaps])  # no gap exceeds 2
        name, threshold = "gap", SUCCESSFUL_GAP if max_gap is None else max_gap
        worst, successes = int(values.argmax()), values <= threshold + 1e-12
    else:
        known = exact if len(exact.points) else Exact("none", {}, points=merged[:0])
        yardstick = Yardstick(known, merged)
        ratios = [yardstick.hypervolume_ratio(run) for run in runs]
        values, kind = np.array([ratio.value for ratio in ratios]), ratios[0].kind
        name, threshold = "hypervolume_ratio", SUCCESSFUL_RATIO
        worst, successes = int(values.argmin()), values >= threshold
    low, median, high = np.percentile(values, [25, 50, 75]).tolist()
    return RunStatistics(
        name,
        kind,
        values.tolist(),
        median,
        high - low,
        float(values[worst]),
        seeds[worst],
        threshold,
        float(successes.mean()),
    )
