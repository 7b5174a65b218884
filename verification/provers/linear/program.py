"""A mixed-integer linear program, as a solver is given it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.rows import Rows
from deap_fuzzy.verification.provers.base import Status
from deap_fuzzy.verification.provers.linear.digits import in_digits


@dataclass(frozen=True)
class Program:
    """Minimise `cost @ x`."""

    cost: Array
    lower: Array
    upper: Array
    integer: Array
    rows: tuple[Rows, ...]
    long_rows: tuple[Rows, ...] = ()  # of whole numbers, to be written in digits

    def shortened(self) -> "Program":
        """The same program with short rows only, and with carries as its last variables."""
        rows, width = list(self.rows), len(self.cost)
        for long in self.long_rows:
            for block in in_digits(long, width):
                rows.append(block)
                width = max(width, block.matrix.shape[1])
        carries = (0, width - len(self.cost))
        return Program(
            np.pad(self.cost, carries),
            np.pad(self.lower, carries, constant_values=-np.inf),
            np.pad(self.upper, carries, constant_values=np.inf),
            np.pad(self.integer, carries, constant_values=True),
            tuple(rows),
        )


class Answer(NamedTuple):
    """`x` has not been rechecked. `bound` is a proven floor under the cost, if one is known."""

    status: Status
    x: Array | None = None
    bound: float = -math.inf
