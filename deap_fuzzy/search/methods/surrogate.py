"""lq-CMA-ES (Hansen, 2019): a quadratic model ranks most plans, so that few are evaluated."""

from typing import TYPE_CHECKING

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays.ranking import bounded
from deap_fuzzy.search.memory import Memory
from deap_fuzzy.search.methods.base import Turn
from deap_fuzzy.search.methods.covariance import Covariance
from deap_fuzzy.search.plans import Plans

if TYPE_CHECKING:
    from cmaes import CMA

# The paper's settings.
_TRUSTED_CORRELATION, _CHECKED_POINTS = 0.85, 15
_SPARE_POINTS = 1.1  # for each coefficient, before a richer model is fitted
_KEPT_POINTS = 2  # for each coefficient of the full model
_USED_SHARE, _BEST_WEIGHT = 0.75, 20.0


class Quadratic:
    """A weighted fit: linear, then with squares, then with products, as data allow."""

    def __init__(self, points: Array, costs: Array) -> None:
        self._width = width = points.shape[1]
        sizes = [
            size for size in (2 * width + 1, _full(width)) if len(costs) >= _SPARE_POINTS * size
        ]
        self._size = max(sizes, default=width + 1)
        count = int(max(_SPARE_POINTS * self._size + 1, _USED_SHARE * len(costs)))
        used = costs.argsort(kind="stable")[:count]
        self._centre = points[used[0]]
        self._unit = np.abs(points[used] - self._centre).max() or 1.0
        weights = np.linspace(_BEST_WEIGHT, 1, len(used))
        terms = self._terms(points[used]) * weights[:, None]
        self._coefficients = np.linalg.lstsq(terms, (costs[used] - costs.min()) * weights)[0]

    def __call__(self, points: Array) -> Array:
        return np.asarray(self._terms(points) @ self._coefficients)

    def optimum(self) -> Array:
        """Where its slope is zero, or a step downhill if it is linear."""
        width = self._width
        coefficients = np.pad(self._coefficients, (0, _full(width) - self._size))
        slope, squares, products = np.split(coefficients[1:], [width, 2 * width])
        if not squares.any():
            return np.asarray(self._centre - self._unit * slope / (np.linalg.norm(slope) or 1.0))
        curvature = np.diag(squares)
        curvature[np.triu_indices(width, 1)] = products
        step = np.linalg.lstsq(curvature + curvature.T, -slope)[0]
        return np.asarray(self._centre + self._unit * step)

    def _terms(self, points: Array) -> Array:
        z = (points - self._centre) / self._unit
        first, second = np.triu_indices(self._width, 1)
        terms = np.hstack([np.ones((len(z), 1)), z, z**2, z[:, first] * z[:, second]])
        return terms[:, : self._size]


def _full(width: int) -> int:
    return (width + 1) * (width + 2) // 2


class Surrogate(Covariance):
    """For functions without constraints, when evaluations are few."""

    name = "lq-cmaes"

    def ranked(self, turn: Turn, optimizer: "CMA", points: Array) -> tuple[Array, Plans]:
        memory = turn.memory
        if "costs" in memory:
            points[0] = _within_reach(optimizer, _model(memory).optimum())
        waiting, seen, order = np.arange(len(points)), [], np.zeros(0, dtype=np.intp)
        while len(waiting):
            count = len(waiting)
            if "costs" in memory:
                waiting = waiting[_model(memory)(points[waiting]).argsort(kind="stable")]
                count = max(1, (len(order) + 1) // 2)
            chosen, waiting = waiting[:count], waiting[count:]
            seen.append(turn.trials(self.plans_at(points[chosen])))
            order = np.append(order, chosen)
            _remember(memory, points[chosen], seen[-1])
            if len(waiting) and _is_trusted(memory):
                break
        evaluated = Plans.join(seen)
        if len(waiting):
            return _model(memory)(points).argsort(kind="stable"), evaluated
        return order[evaluated.keys.best_first()], evaluated


def _remember(memory: Memory, points: Array, plans: Plans) -> None:
    kept = max(_KEPT_POINTS * _full(points.shape[1]), _CHECKED_POINTS)
    costs = np.where(plans.keys.violation == 0, plans.keys.table[0], np.inf)
    memory["points"] = np.vstack([memory.get("points", points[:0]), points])[-kept:]
    memory["costs"] = np.append(memory.get("costs", []), costs)[-kept:]


def _model(memory: Memory) -> Quadratic:
    return Quadratic(memory["points"], bounded(memory["costs"][:, None])[:, 0])


def _is_trusted(memory: Memory) -> bool:
    """Whether the model orders the latest points as the function does, by Kendall's tau."""
    costs = bounded(memory["costs"][-_CHECKED_POINTS:, None])[:, 0]
    guesses = _model(memory)(memory["points"][-_CHECKED_POINTS:])
    agreement = np.sign(costs[:, None] - costs) * np.sign(guesses[:, None] - guesses)
    return bool(agreement.sum() >= _TRUSTED_CORRELATION * len(costs) * (len(costs) - 1))


def _within_reach(optimizer: "CMA", point: Array) -> Array:
    """The point, no further from the mean than a sample might be (Hansen, 2011)."""
    step, width = point - optimizer.mean, len(point)
    length = np.sqrt(abs(step @ np.linalg.lstsq(optimizer._C, step)[0])) / optimizer._sigma
    longest = np.sqrt(width) + 2 * width / (width + 2)
    return np.asarray(optimizer.mean + step * longest / max(length, longest))
