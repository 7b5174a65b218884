"""Operators that keep individuals inside a linear model's constraints, equalities included."""

from collections.abc import Callable, Sequence
from typing import Any

from deap_fuzzy.aliases import Individual
from deap_fuzzy.feasibility import moves
from deap_fuzzy.feasibility.starts import feasible_starts
from deap_fuzzy.modelling.region import Region
from deap_fuzzy.randomness import generator
from deap_fuzzy.tools.individuals import genes_of, set_genes
from deap_fuzzy.tools.variation import from_arrays


def initFeasible(container: Callable[..., Individual], region: Region, n: int) -> list[Individual]:
    """`n` individuals that meet the constraints, if any can be found. No objective is read."""
    return [container(row) for row in feasible_starts(generator(), region, n).tolist()]


@from_arrays(moves.along_edges, 1)
def mutFeasible(individual: Individual, region: Region, step: float = 1.0) -> Any:
    """One variable moves and others follow, up to `step` of the way to the first bound."""


def repairFeasible(
    children: Sequence[Individual], parents: Sequence[Individual], region: Region
) -> None:
    """Replace each infeasible child by a feasible plan near it, reached from its parent."""
    if children:
        set_genes(
            children, moves.approach(generator(), genes_of(children), genes_of(parents), region)
        )
