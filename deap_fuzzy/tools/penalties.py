"""Decorators for `evaluate` that deal with infeasible individuals."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

from deap_fuzzy.aliases import Individual, Number
from deap_fuzzy.fitness import Constrained

Evaluate = Callable[..., Sequence[Number]]


class BigMPenalty:
    """The tea paper's penalty: every objective of an infeasible individual is the worst, ±M.

    The result also carries a violation, so a feasible individual wins even when M is too small.
    """

    def __init__(self, feasibility: Callable[[Individual], bool], big_m: float = 1e12) -> None:
        self.feasibility = feasibility
        self.big_m = big_m

    def __call__(self, evaluate: Evaluate) -> Evaluate:
        @wraps(evaluate)
        def penalised(individual: Individual, *arguments: Any, **options: Any) -> Constrained:
            if self.feasibility(individual):
                return Constrained(evaluate(individual, *arguments, **options))
            return self.worst(individual.fitness.weights, self.big_m)

        return penalised

    @staticmethod
    def worst(weights: Sequence[float], big_m: float = 1e12) -> Constrained:
        """The values that every infeasible individual gets."""
        return Constrained([-big_m if weight > 0 else big_m for weight in weights], 1.0)


class ViolationPenalty:
    """Deb's rule: feasible beats infeasible, and less violation beats more. Values stay true."""

    def __init__(self, violation: Callable[[Individual], float]) -> None:
        self.violation = violation

    def __call__(self, evaluate: Evaluate) -> Evaluate:
        @wraps(evaluate)
        def constrained(individual: Individual, *arguments: Any, **options: Any) -> Constrained:
            amount = self.violation(individual)
            values = evaluate(individual, *arguments, **options)
            return Constrained(values, 0.0 if amount < 0 else amount)

        return constrained
