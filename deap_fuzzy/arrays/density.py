"""Survival by shift-based density (Li, Yang and Liu, 2014), for three or more objectives."""

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays.keys import Keys
from deap_fuzzy.arrays.ranking import normalised, ranks


def shifted_distances(points: Array) -> Array:
    """How far the row's point leads the column's, counting only where it is the better one.

    A point that lags behind the front leads its neighbours by little, and so seems crowded.
    """
    squares = np.zeros((len(points), len(points)))
    for values in points.T:
        squares += np.maximum(values - values[:, None], 0.0) ** 2
    np.fill_diagonal(squares, np.inf)
    return np.sqrt(squares)


def shifted_survivors(keys: Keys, k: int) -> Array:
    """Indices of `k` plans, best first: whole fronts, and the next without its most crowded.

    Time and memory are quadratic in the number of plans.
    """
    fronts = ranks(keys)
    cut = np.sort(fronts)[min(k, len(fronts)) - 1]
    hopeful = np.flatnonzero(fronts <= cut)
    fronts = fronts[hopeful]
    distances = shifted_distances(normalised(keys.leading[hopeful]))
    nearest, room = distances.argmin(axis=1), distances.min(axis=1)
    is_kept = np.ones(len(hopeful), dtype=bool)
    for _ in range(len(hopeful) - k):
        candidates = np.flatnonzero(is_kept & (fronts == cut))
        dropped = candidates[room[candidates].argmin()]
        is_kept[dropped], distances[:, dropped] = False, np.inf
        relieved = np.flatnonzero(nearest == dropped)
        nearest[relieved] = distances[relieved].argmin(axis=1)
        room[relieved] = distances[relieved, nearest[relieved]]
    return np.asarray(hopeful[is_kept][np.lexsort((-room[is_kept], fronts[is_kept]))])
