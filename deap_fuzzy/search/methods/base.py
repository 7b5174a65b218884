"""What a method in a portfolio is."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.encodings import PlanEncoding
from deap_fuzzy.search.memory import Memory
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.strategy import Strategy
from deap_fuzzy.search.trials import Trials

_ALIKE = 1e-9  # of a variable's range, or of 1 if the range is wider


def are_alike(encoding: PlanEncoding, x: Array) -> bool:
    """Whether the plans differ too little to matter."""
    return bool((np.ptp(x, axis=0) <= _ALIKE * np.minimum(encoding.up - encoding.low, 1.0)).all())


def counts_batches(strategy: Strategy) -> bool:
    """Whether a batch is as cheap as one plan: the model is vectorised, and no budget counts."""
    return strategy.model.vectorized and strategy.settings.evaluations is None


@dataclass
class Turn:
    """What a method works with. `elite` has the best plans of all the methods, best first."""

    rng: Generator
    trials: Trials
    elite: Plans
    memory: Memory  # the method's own
    allowance: float  # the evaluations that it can expect in the rest of the run
    is_converging: bool = False  # set by a method that expects to pass the best plan later
    overhead: int = 0  # its own computing, as the evaluations of a cheap function that it equals


class Method(ABC):
    """A search for one objective that can stop after each turn, and restarts when it is stuck."""

    name: str

    def __init__(self, strategy: Strategy) -> None:
        self.encoding, self.settings = strategy.encoding, strategy.settings
        self.size, self.counts_batches = strategy.size, counts_batches(strategy)

    @abstractmethod
    def cost(self, memory: Memory) -> int:
        """The evaluations that its next turn should have."""

    @abstractmethod
    def advance(self, turn: Turn) -> None:
        """Take one turn, which `BudgetSpent` may end at any evaluation."""

    def has_had_its_chance(self, memory: Memory) -> bool:
        """Whether it has once run its course, so that a search without progress may end."""
        return True
