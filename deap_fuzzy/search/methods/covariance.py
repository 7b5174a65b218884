"""CMA-ES from the `cmaes` package, restarted with twice the plans (Auger and Hansen, 2005)."""

import math
from typing import TYPE_CHECKING

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.search.memory import Memory
from deap_fuzzy.search.methods.base import Method, Turn
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.projection import evaluated_with_repair
from deap_fuzzy.search.strategy import Strategy
from deap_fuzzy.search.trials import standing

if TYPE_CHECKING:
    from cmaes import CMA

_FIRST_SIGMA = 0.2  # of each variable's range, as Hansen advises
_MOST_DOUBLINGS = 7
_LEAST_PLANS = 4  # the fewest from which it can learn a covariance
_MARGIN = 0.05  # of the range; within it a bound is approached along a parabola
_AGREEMENT = 1e-12  # relative, near the last digit that keys keep
# It restarts after this many generations and evaluations a variable without a better plan.
_IDLE_GENERATIONS, _IDLE_EVALUATIONS = 30, 80
_STATE = "state"  # starts the names under which the library's own arrays are kept


class Covariance(Method):
    """It works on ranks, so a violation or a tie-break needs no penalty. Integers are rounded."""

    name = "cmaes"

    def __init__(self, strategy: Strategy) -> None:
        super().__init__(strategy)
        encoding = self.encoding
        self._columns = np.flatnonzero(encoding.up > encoding.low)
        # Half a unit more at each end gives every whole number an equal stretch.
        self._low = (encoding.low - encoding.integer / 2)[self._columns]
        self._span = (encoding.up - encoding.low + encoding.integer)[self._columns]

    def cost(self, memory: Memory) -> int:
        usual = 4 + int(3 * math.log(len(self._columns)))
        first = max(_LEAST_PLANS, self.settings.population or usual)
        return int(first * 2 ** min(memory.get("restarts", 0), _MOST_DOUBLINGS))

    def has_had_its_chance(self, memory: Memory) -> bool:
        return "restarts" in memory

    def advance(self, turn: Turn) -> None:
        memory, plans = turn.memory, self.cost(turn.memory)
        optimizer = _restored(memory) if memory.get("running") else self._started(turn, plans)
        optimizer.reseed_rng(int(turn.rng.integers(2**32)))
        for _ in range(max(1, int(min(self.size, turn.trials.left)) // plans)):
            points = np.array([optimizer.ask() for _ in range(plans)])
            best_first, children = self.ranked(turn, optimizer, points)
            optimizer.tell(list(zip(points, best_first.argsort().tolist(), strict=True)))
            if self._is_stuck(memory, children, plans) or optimizer.should_stop():
                memory["running"], memory["restarts"] = False, memory.get("restarts", 0) + 1
                return
        memory["running"] = True
        # Its first run spends long on learning the covariance, and only then gains quickly.
        turn.is_converging = "restarts" not in memory
        memory.update({_STATE + name: value for name, value in optimizer.__getstate__().items()})

    def ranked(self, turn: Turn, optimizer: "CMA", points: Array) -> tuple[Array, Plans]:
        """Indices of the points, best first, and the plans that were evaluated to find that."""
        children = evaluated_with_repair(turn.trials, self.encoding, self.plans_at(points))
        return children.keys.best_first(), children

    def plans_at(self, points: Array) -> Array:
        """The valid plan for each point of the unbounded space that CMA-ES searches."""
        x = np.tile(self.encoding.low, (len(points), 1))
        x[:, self._columns] = self._low + self._span * _folded(points)
        return self.encoding.repair(x)

    def _started(self, turn: Turn, plans: int) -> "CMA":
        from cmaes import CMA  # slow to import

        if "restarts" in turn.memory:
            mean = turn.rng.random(len(self._columns))
        else:
            mean = (turn.elite.x[0, self._columns] - self._low) / self._span
        turn.memory["record"], turn.memory["idle"] = np.array([np.inf]), 0
        return CMA(mean, _FIRST_SIGMA, population_size=plans, seed=0)

    def _is_stuck(self, memory: Memory, children: Plans, plans: int) -> bool:
        best, worst = (standing(children, each) for each in children.keys.best_first()[[0, -1]])
        is_flat = len(children) > 1 and np.allclose(best, worst, _AGREEMENT, atol=0.0)
        memory["idle"] += 1
        if best < tuple(memory["record"]):
            memory["record"], memory["idle"] = np.array(best), 0
        patience = _IDLE_GENERATIONS + _IDLE_EVALUATIONS * len(self._columns) / plans
        return bool(memory["idle"] > patience or is_flat)


def _restored(memory: Memory) -> "CMA":
    """The library's pickled state is all numbers and arrays, so a checkpoint can hold it."""
    from cmaes import CMA

    optimizer = CMA.__new__(CMA)
    names = [name for name in memory if name.startswith(_STATE)]
    optimizer.__setstate__({name.removeprefix(_STATE): memory[name] for name in names})
    return optimizer


def _folded(points: Array) -> Array:
    """Any numbers mirrored smoothly into 0 to 1, so an optimum on a bound is a smooth one."""
    width = 1 + 2 * _MARGIN
    mirrored = width - np.abs((points + _MARGIN) % (2 * width) - width)
    near_low, near_high = mirrored**2, (width - mirrored) ** 2
    inside = np.where(mirrored < 2 * _MARGIN, near_low / (4 * _MARGIN), mirrored - _MARGIN)
    return np.where(mirrored > width - 2 * _MARGIN, 1 - near_high / (4 * _MARGIN), inside)
