"""The orders that come with the package."""

from deap_fuzzy.aliases import Points
from deap_fuzzy.errors import require_fraction
from deap_fuzzy.numbers import Uncertain
from deap_fuzzy.orders.base import Columns, Order


class MostLikely(Order):
    """The most likely value, then the smaller spread. On intervals, the tea paper's order."""

    name = "likely"
    linear = True

    def keys(self, cost: Uncertain) -> Columns:
        return [(cost.likely, cost.radius)]


class Optimistic(Order):
    """The best case, then the worst."""

    name = "optimistic"
    linear = True

    def keys(self, cost: Uncertain) -> Columns:
        return [(cost.lo, cost.hi)]


class Pessimistic(Order):
    """The worst case, then the best."""

    name = "pessimistic"
    linear = True

    def keys(self, cost: Uncertain) -> Columns:
        return [(cost.hi, cost.lo)]


class Expected(Order):
    """The expected value with the weight `optimism` on the good side, then the smaller spread."""

    name = "expected"
    linear = True

    def __init__(self, optimism: float = 0.5) -> None:
        self.optimism = require_fraction("optimism", optimism)

    def keys(self, cost: Uncertain) -> Columns:
        return [(cost.expected(1 - self.optimism), cost.radius)]


class Hurwicz(Expected):
    """`optimism` times the best case plus the rest times the worst, then the smaller spread."""

    name = "hurwicz"

    def keys(self, cost: Uncertain) -> Columns:
        return super().keys(cost.cut(0.0))


class LeftRight(Order):
    """Ishibuchi and Tanaka's LR: neither the best nor the worst case may get worse."""

    name = "lr"
    linear = True

    def keys(self, cost: Uncertain) -> Columns:
        return [(cost.lo,), (cost.hi,)]


class CentreWidth(Order):
    """Ishibuchi and Tanaka's CW: neither the centre nor the width may get worse."""

    name = "cw"
    linear = True

    def keys(self, cost: Uncertain) -> Columns:
        return [(cost.lo / 2 + cost.hi / 2,), (cost.radius,)]


class ThreePoint(Order):
    """The garment paper's three objectives: the likely, the best and the worst case."""

    name = "three-point"
    linear = True

    def keys(self, cost: Uncertain) -> Columns:
        return [(cost.likely,), (cost.lo,), (cost.hi,)]


class Certain(Pessimistic):
    """No overlap: the winner's worst case is at least as good as the loser's best case."""

    name = "certain"

    def floor(self, cost: Uncertain) -> Points:
        return cost.lo
