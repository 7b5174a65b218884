"""How close a set of plans comes to the exact front, and how reliably independent runs do."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import moocore
import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays.crowding import well_spread
from deap_fuzzy.arrays.ranking import bounded
from deap_fuzzy.verification.truth import Exact
from deap_fuzzy.verification.verdicts import gap_ceiling, gap_weights

REFERENCE = 1.1  # a tenth of the range past the nadir
SUCCESSFUL_RATIO = 0.99
SUCCESSFUL_GAP = 1e-4
_MOST_EXACT_DIMENSIONS = 5
_SEGMENT_SAMPLES = 2000
_MOST_POINTS = 5000


class Figure(NamedTuple):
    """`kind` is `exact`, `lower bound`, `upper bound` or `estimate`."""

    value: float
    kind: str


class Yardstick:
    """Measures first keys against what is known of the front, scaled from ideal to nadir."""

    def __init__(self, exact: Exact, found: Array) -> None:
        self.exact = exact
        self.whole = exact.complete or exact.segments
        points = exact.points if self.whole else np.vstack([exact.points, bounded(found)])
        self.points = points[moocore.is_nondominated(points)]
        ends = self.points if exact.outline is None else exact.outline
        self.ideal, span = ends.min(axis=0), np.ptp(ends, axis=0)
        self.span = np.where(span > 0, span, np.where(self.ideal != 0, np.abs(self.ideal), 1.0))

    def _scaled(self, points: Array) -> Array:
        return np.asarray(np.minimum((points - self.ideal) / self.span, 1e9))

    def _volume(self, points: Array) -> float:
        reference = np.full(points.shape[1], REFERENCE)
        if points.shape[1] > _MOST_EXACT_DIMENSIONS:
            return float(
                moocore.hv_approx(self._scaled(points), ref=reference, nsamples=20_000, seed=0)
            )
        return float(moocore.hypervolume(self._scaled(points), ref=reference))

    def _area_above(self, line: Array) -> float:
        across, up = self._scaled(line).T
        return float(np.trapezoid(REFERENCE - np.append(up, up[-1]), np.append(across, REFERENCE)))

    def hypervolume_ratio(self, found: Array) -> Figure:
        exact, volume = self.exact, self._volume(found) if len(found) else 0.0
        if exact.outline is not None:
            return Figure(
                min(1.0, volume / self._area_above(exact.outline)),
                "exact" if self.whole else "lower bound",
            )
        known = self.whole and found.shape[1] <= _MOST_EXACT_DIMENSIONS
        return Figure(
            min(1.0, volume / self._volume(self.points)), "exact" if known else "estimate"
        )

    def _references(self) -> Array:
        if not self.exact.segments:
            return self._scaled(self.points if self.whole else self.exact.points)
        corners = self._scaled(self.exact.points)
        along = np.append(0, np.cumsum([np.linalg.norm(b - a) for a, b in pairwise(corners)]))
        stops = np.union1d(along, np.linspace(0, along[-1], _SEGMENT_SAMPLES))
        return np.column_stack([np.interp(stops, along, column) for column in corners.T])

    def figures(self, found: Array) -> dict[str, Figure]:
        references, scaled = self._references(), self._scaled(found)
        listed = self.whole and not self.exact.segments
        kind = "exact" if listed else "estimate"
        # The worst miss over some of the front's points can only understate that over all of them.
        epsilon = max(0.0, round(moocore.epsilon_additive(scaled, ref=references), 12))
        if self.exact.sample is not None:  # an average must not favour one end of the front
            references = self._scaled(self.exact.sample)
        figures = {
            "hypervolume_ratio": self.hypervolume_ratio(found),
            "igd_plus": Figure(round(moocore.igd_plus(scaled, ref=references), 12), kind),
            "additive_epsilon": Figure(epsilon, "exact" if listed else "lower bound"),
        }
        if not self.exact.segments:
            reached = [(scaled <= point + 1e-9).all(axis=1).any() for point in references]
            figures["points_found"] = Figure(float(np.mean(reached)), kind)
        return figures


def best_gap(exact: Exact, found: Array) -> Figure | None:
    """For one column: the gap of the best plan."""
    if exact.floors is None or not np.isfinite(exact.floors).all():
        return None
    best = found.min(axis=0)
    if exact.status != "optimal":
        return Figure(gap_ceiling(best, exact.floors), "upper bound")
    return Figure(
        float(np.maximum(best - exact.floors, 0.0) @ gap_weights(best, exact.floors)), "exact"
    )


def quality(exact: Exact, found: Array) -> dict[str, Figure]:
    """The figures for the first keys of feasible plans. None is given without a proven point."""
    if len(found) == 0:
        return {}
    if found.shape[1] == 1:
        return {"gap": gap} if (gap := best_gap(exact, found)) else {}
    if len(exact.points) == 0:
        return {}
    found = found[moocore.is_nondominated(bounded(found))]
    if found.shape[1] > 3 and len(found) > _MOST_POINTS:  # the exact volume would take hours
        found = found[well_spread(found, _MOST_POINTS // 10)]
        return {
            name: Figure(f.value, "estimate")
            for name, f in Yardstick(exact, found).figures(found).items()
        }
    return Yardstick(exact, found).figures(found)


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
