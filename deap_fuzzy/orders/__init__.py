"""Orders: the ways to say that one uncertain number is better than another."""

from deap_fuzzy.orders.base import Order
from deap_fuzzy.orders.standard import (
    CentreWidth,
    Certain,
    Expected,
    Hurwicz,
    LeftRight,
    MostLikely,
    Optimistic,
    Pessimistic,
    ThreePoint,
)

__all__ = [
    "CentreWidth",
    "Certain",
    "Expected",
    "Hurwicz",
    "LeftRight",
    "MostLikely",
    "Optimistic",
    "Order",
    "Pessimistic",
    "ThreePoint",
]
