"""Migration between subpopulations, in place. Migrants are copies."""

from collections.abc import Callable, Sequence

from deap_fuzzy.aliases import Individual
from deap_fuzzy.arrays.selection import crowded_order
from deap_fuzzy.errors import InputError, require_fraction, unknown
from deap_fuzzy.tools.individuals import clone, keys_of, picked

Select = Callable[[list[Individual], int], list[Individual]]


def migRing(
    populations: Sequence[list[Individual]],
    k: int,
    selection: Select,
    replacement: Select | None = None,
    migarray: Sequence[int] | None = None,
) -> None:
    """DEAP's ring, except that migrants are cloned and the replaced are found by identity."""
    count = len(populations)
    leaving = [selection(deme, k) for deme in populations]
    replaced = leaving if replacement is None else [replacement(deme, k) for deme in populations]
    places = []
    for deme, chosen in zip(populations, replaced, strict=True):
        where: dict[int, list[int]] = {}
        for place, individual in enumerate(deme):
            where.setdefault(id(individual), []).append(place)
        places.append([where[id(one)].pop() for one in chosen if where[id(one)]])
    for source, target in enumerate([*range(1, count), 0] if migarray is None else migarray):
        for place, migrant in zip(places[target], leaving[source], strict=False):
            populations[target][place] = clone(migrant)


def migNeighbours(
    populations: Sequence[list[Individual]], fraction: float = 0.2, direction: str = "forward"
) -> None:
    """The garment paper's migration: the best of each deme replace the worst of the next.

    With the direction `both` they go to the previous deme too. The ends wrap round.
    """
    require_fraction("the migration fraction", fraction)
    if direction not in ("forward", "both"):
        raise InputError(unknown("migration direction", direction, ["forward", "both"]))
    ranked = [picked(deme, crowded_order(keys_of(deme))) for deme in populations]
    for target, deme in enumerate(populations):
        steps = (-1,) if direction == "forward" else (-1, 1)
        sources = sorted({(target + step) % len(populations) for step in steps} - {target})
        arrivals = [
            clone(migrant)
            for source in sources
            for migrant in ranked[source][: int(fraction * min(len(deme), len(ranked[source])))]
        ][: len(deme) - 1]  # a deme never loses its own best
        deme[:] = ranked[target][: len(deme) - len(arrivals)] + arrivals
