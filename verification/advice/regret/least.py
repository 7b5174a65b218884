"""The plan whose greatest regret is least, or the best one found and a floor under all."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.lifting import Block, Lifting
from deap_fuzzy.verification.advice.regret.dual_substitution import DualSubstitution
from deap_fuzzy.verification.advice.regret.scenarios import Regret, Scenarios

_SHARE_OF_TIME = 1 / 3  # of what is left, for one solve, so that its plan can still be valued
_HEAD_START = 1.0  # seconds; a small model is settled in turns, whatever the machine's speed
_COST_SHARE = 0.01  # of the tolerance on a cost: about as fine as a solver can tell


@dataclass(frozen=True)
class LeastRegret:
    """No plan's greatest regret is below `floor`. If `proven`, this plan's is the least."""

    x: Array
    regret: Regret
    floor: float
    proven: bool


class RegretSearch:
    """Two methods share the time. Dual substitution finds good plans early, where it applies.

    Cut generation (Inuiguchi and Sakawa, 1995) finds the plan that loses least to the rivals met so
    far. That is a floor, which rises with each new rival until it meets the best plan's regret.
    """

    def __init__(self, scenarios: Scenarios) -> None:
        self.scenarios, self.budget = scenarios, scenarios.budget
        self.floor = 0.0
        self._regrets: dict[bytes, tuple[Array, Regret]] = {}
        self._rivals: set[bytes] = set()
        self._master = master = Lifting(scenarios.region)
        self._loss = master.add(Block(master.constant(0.0), lambda values: values, 1))
        applies = DualSubstitution.applies(scenarios)
        self._dual = DualSubstitution(scenarios) if applies else None

    def regret(self, plan: Array) -> Regret:
        """A feasible plan's greatest regret. The search learns from it."""
        if plan.tobytes() not in self._regrets:
            with self.budget.limited(self.budget.seconds_left * _SHARE_OF_TIME):
                regret = self.scenarios.regret(plan)
            self._regrets[plan.tobytes()] = plan, regret
            self._add_rival(regret.rival)
            if self._dual is not None:
                self._dual.exclude(plan)
        return self._regrets[plan.tobytes()][1]

    def _add_rival(self, rival: Array) -> None:
        if rival.tobytes() not in self._rivals:
            self._rivals.add(rival.tobytes())
            excess = self.scenarios.excess_over(self._master, rival, worst=True)
            self._master.require(self._master.total(excess, -self._loss))

    @property
    def best(self) -> LeastRegret | None:
        if not self._regrets:
            return None
        x, regret = min(self._regrets.values(), key=lambda pair: (pair[1].most, pair[1].value))
        proven = regret.most <= self.floor + self._tolerance(x, regret)
        return LeastRegret(x, regret, regret.value if proven else self.floor, proven)

    def _tolerance(self, plan: Array, regret: Regret) -> float:
        """Large costs that all plans share must not hide a real difference in regret."""
        of_regret = self.scenarios.question.tolerances.optimality * regret.value
        return max(of_regret, _COST_SHARE * self.scenarios.tolerance(plan))

    def run(self) -> None:
        """Search until the least regret is proven, or the time is up."""
        self._from_the_centre()
        spent: dict[Callable[[], bool], float] = {self._by_cuts: 0.0}
        if self._dual is not None:
            spent = {self._by_dual: 0.0} | spent
        while spent and not self.budget.spent and (best := self.best) and not best.proven:
            for step in list(spent):
                if spent[step] > min(spent.values()) + _HEAD_START:
                    continue
                started = time.monotonic()
                is_of_use = step()
                spent[step] += time.monotonic() - started
                if not is_of_use:
                    del spent[step]

    def _from_the_centre(self) -> None:
        """The best plan at the centres has at most twice the least regret (Conde, 2010)."""
        scenarios = self.scenarios
        with self.budget.limited(self.budget.seconds_left * _SHARE_OF_TIME):
            found = scenarios.best_in((scenarios.up - scenarios.down) / 2)
        if found.x is not None:
            regret = self.regret(found.x)
            self.floor = regret.value / 2 if found.proven else 0.0

    def _by_dual(self) -> bool:
        assert self._dual is not None
        with self.budget.limited(self.budget.seconds_left * _SHARE_OF_TIME):
            plan = self._dual.next_plan()
        return self._is_new(plan)

    def _by_cuts(self) -> bool:
        master, rivals = self._master, len(self._rivals)
        costs = master.total(self._loss).toarray()[0, 1:]
        with self.budget.limited(self.budget.seconds_left * (1 - _SHARE_OF_TIME)):
            found = self.scenarios.minimum(master.lifted(), costs)
        if math.isfinite(found.floor):
            self.floor = max(self.floor, found.floor)
        return self._is_new(found.x) and len(self._rivals) > rivals

    def _is_new(self, plan: Array | None) -> bool:
        """Value a plan, and say whether it was one not met before."""
        if plan is None or plan.tobytes() in self._regrets:
            return False
        if self.scenarios.region.excess(plan[None], self.scenarios.question.tolerances).any():
            return False
        self.regret(plan)
        return True
