"""The bounds on variables that linear rows imply."""

from collections.abc import Sequence

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.rows import Rows

_ROUNDS = 5  # each round passes a bound on through one more row; later ones gain little


def implied_bounds(blocks: Sequence[Rows], least: Array, most: Array) -> tuple[Array, Array]:
    """The bounds, narrowed by what each row leaves for each of its variables."""
    least, most = least.copy(), most.copy()
    sides = []
    for rows in blocks:
        entries = rows.matrix.tocoo()
        sides.append((entries.row, entries.col, entries.data, rows.upper))
        sides.append((entries.row, entries.col, -entries.data, -rows.lower))
    for _ in range(_ROUNDS):
        for side in sides:
            _tighten(least, most, *side)
    return least, most


def _tighten(
    least: Array, most: Array, row: Array, column: Array, data: Array, limit: Array
) -> None:
    """Narrow the bounds in place, by what `sum(data * x) <= limit` leaves for each variable."""
    smallest = data * np.where(data > 0, least[column], most[column])
    unbounded = np.isinf(smallest)
    smallest = np.where(unbounded, 0.0, smallest)
    others = np.bincount(row, smallest, len(limit))[row] - smallest
    unbounded_others = np.bincount(row, unbounded, len(limit))[row] - unbounded
    usable = (unbounded_others == 0) & np.isfinite(limit[row])
    implied = (limit[row] - others) / data
    np.minimum.at(most, column[usable & (data > 0)], implied[usable & (data > 0)])
    np.maximum.at(least, column[usable & (data < 0)], implied[usable & (data < 0)])
