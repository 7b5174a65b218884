"""Differential evolution that restarts with more plans whenever it has converged."""

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.search.differences import trial_plans
from deap_fuzzy.search.memory import Memory
from deap_fuzzy.search.methods.base import Method, Turn, are_alike
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.projection import evaluated_with_repair

_PLANS_PER_VARIABLE, _FEWEST_PLANS = 4, 20
_GENERATIONS_WANTED = 250  # a small budget buys generations first, and plans only after that
_MOST_GROWTH = 2  # times the strategy's population
_PATIENCE = 30  # generations in which the median plan gains nothing
_AGREEMENT = 1e-8  # relative; the local solver finds the remaining digits sooner


class Evolution(Method):
    """It never takes in the other methods' plans, which would draw it into their basin."""

    name = "de"

    def cost(self, memory: Memory) -> int:
        return len(memory["x"]) if "x" in memory else self.size

    def has_had_its_chance(self, memory: Memory) -> bool:
        return "restarts" in memory

    def advance(self, turn: Turn) -> None:
        memory = turn.memory
        if "x" not in memory:
            x = self.encoding.sample(turn.rng, self._population(turn))
            _keep(memory, x, _scores(turn.trials(x)))
            memory["idle"] = 0
            return
        x, scores = memory["x"], memory["scores"]
        trials = trial_plans(turn.rng, self.encoding, x)
        children = evaluated_with_repair(turn.trials, self.encoding, trials)
        # Children come first and the sort is stable, so a child that ties takes over.
        all_x, all_scores = np.vstack([children.x, x]), np.vstack([_scores(children), scores])
        places = np.lexsort(all_scores.T[::-1]).argsort()
        winners = np.arange(len(x)) + len(x) * (places[len(x) :] < places[: len(x)])
        _keep(memory, all_x[winners], all_scores[winners])
        middle, now = len(x) // 2, memory["scores"]
        memory["idle"] = memory["idle"] + 1 if _agree(now[middle], scores[middle]) else 0
        has_converged = _agree(now[0], now[-1]) or are_alike(self.encoding, memory["x"])
        if has_converged or memory["idle"] >= _PATIENCE:
            memory["restarts"] = memory.get("restarts", 0) + 1
            del memory["x"]

    def _population(self, turn: Turn) -> int:
        if self.settings.population is not None or self.counts_batches:
            return self.size
        wanted = max(_FEWEST_PLANS, _PLANS_PER_VARIABLE * self.encoding.width)
        wanted *= 2 ** turn.memory.get("restarts", 0)
        affordable = max(_FEWEST_PLANS, turn.allowance / _GENERATIONS_WANTED)
        return int(min(wanted, affordable, _MOST_GROWTH * self.size))


def _scores(plans: Plans) -> Array:
    return np.column_stack([plans.keys.violation, plans.keys.table.T])


def _keep(memory: Memory, x: Array, scores: Array) -> None:
    best_first = np.lexsort(scores.T[::-1])
    memory["x"], memory["scores"] = x[best_first], scores[best_first]


def _agree(one: Array, other: Array) -> bool:
    return bool(np.allclose(one, other, rtol=_AGREEMENT, atol=0.0))
