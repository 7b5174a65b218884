"""Selection and survival. Each function returns indices of plans."""

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays.crowding import crowding
from deap_fuzzy.arrays.keys import Keys
from deap_fuzzy.arrays.ranking import bounded, dominance, ranks


def crowded_order(keys: Keys, fronts: Array | None = None) -> Array:
    """All plans, by front and then by the larger crowding distance."""
    fronts = ranks(keys) if fronts is None else fronts
    centre, radius = crowding(keys, fronts)
    return np.lexsort((radius, -centre, fronts))


def _last_front(fronts: Array, k: int) -> int:
    """The front that the `k`th plan is in."""
    return int(np.bincount(fronts).cumsum().searchsorted(k))


def ranked_survivors(keys: Keys, k: int) -> Array:
    """The first `k` of `crowded_order`, without crowding the fronts that have no chance."""
    fronts = ranks(keys)
    hopeful = np.flatnonzero(fronts <= _last_front(fronts, k))
    return np.asarray(hopeful[crowded_order(keys.take(hopeful), fronts[hopeful])[:k]])


def survivors(keys: Keys, k: int) -> Array:
    """NSGA-II's elitist survival: whole fronts, then the least crowded of the next."""
    if k >= len(keys):
        return np.arange(len(keys))
    fronts = ranks(keys)
    cut = _last_front(fronts, k)
    whole, last = np.flatnonzero(fronts < cut), np.flatnonzero(fronts == cut)
    order = crowded_order(keys.take(last), np.zeros(len(last), dtype=np.intp))
    return np.concatenate([whole, last[order[: k - len(whole)]]])


def controlled_survivors(
    keys: Keys, k: int, pareto_fraction: float, fronts: Array | None = None
) -> Array:
    """Survival in which the first front fills at most a fraction of the places while others can."""
    fronts = ranks(keys) if fronts is None else fronts
    order = crowded_order(keys, fronts)
    quota = max(1, round(pareto_fraction * k))
    surplus = (fronts[order] == 0) & (np.arange(len(order)) >= quota)
    # A surplus plan waits behind the feasible plans of later fronts, but never behind the rest.
    worse_violation = keys.violation[order] > keys.violation.min(initial=np.inf)
    return np.asarray(order[np.argsort(surplus + 2 * worse_violation, kind="stable")][:k])


def crowded_tournament(
    rng: Generator, keys: Keys, k: int, size: int = 2, fronts: Array | None = None
) -> Array:
    """The winners of `k` tournaments, decided by front and then by crowding distance."""
    shuffled = rng.permutation(len(keys))  # so that position breaks no tie
    fronts = ranks(keys) if fronts is None else fronts
    order = shuffled[crowded_order(keys.take(shuffled), fronts[shuffled])]
    # Whole shuffles, so that everyone enters equally often.
    rounds = [rng.permutation(len(keys)) for _ in range(k * size // len(keys) + 1)]
    entrants = np.concatenate(rounds)[: k * size].reshape(k, size)
    return np.asarray(order[entrants.min(axis=1)])


def tournament(rng: Generator, count: int, k: int, size: int = 2) -> Array:
    """The winners of `k` tournaments among plans that are sorted best first."""
    return np.asarray(rng.integers(count, size=(size, k)).min(axis=0))


def wheel(keys: Keys, maximise: bool) -> Array:
    """Each plan's chance on a roulette wheel, from its first key.

    A positive value to maximise is its own share, as in DEAP. Otherwise the share falls with
    the gap to the best plan. Only the least violation takes part.
    """
    eligible = keys.violation == keys.violation.min()
    gains = -keys.table[0][eligible]
    if np.isposinf(gains).any():
        shares = np.isposinf(gains).astype(float)
    elif maximise and gains.min() >= 0:
        shares = gains
    else:
        shares = _shares_by_gap(gains)
    chances = np.zeros(len(keys))
    chances[eligible] = shares / shares.max() if shares.any() else 1.0
    return np.asarray(chances / chances.sum())


def _shares_by_gap(gains: Array) -> Array:
    """1 for the best, and a half at the lower quartile of the gaps, which no penalty moves."""
    if not np.isfinite(gains).any():
        return np.ones(len(gains))
    best = gains.max()
    gaps = best / 2 - gains / 2  # halved, so that none overflows
    distinct = np.unique(gaps[np.isfinite(gaps) & (gaps > 0)])
    usual = distinct[len(distinct) // 4] if len(distinct) else 1.0
    if len(distinct) == 1 and best:  # the only gap may itself be a penalty
        usual = min(usual, abs(best))
    with np.errstate(over="ignore"):
        return np.asarray(1 / (1 + gaps / usual))


def spin(chances: Array, pointers: Array) -> Array:
    """The plans that pointers, each from 0 up to 1, land on."""
    edges = np.cumsum(chances)
    return np.searchsorted(edges / edges[-1], pointers, side="right")


def strength_survivors(keys: Keys, k: int, beats: Array | None = None) -> Array:
    """SPEA2's environmental selection (Zitzler, Laumanns and Thiele). Quadratic in memory."""
    if k >= len(keys):
        return np.arange(len(keys))
    beats = dominance(keys) if beats is None else beats
    raw = beats.sum(axis=1) @ beats
    points = bounded(keys.leading)
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    np.fill_diagonal(distances, np.inf)
    kept = np.flatnonzero(raw == 0)
    if len(kept) <= k:
        kth = np.sort(distances, axis=1)[:, max(0, int(np.sqrt(len(keys))) - 1)]
        return np.argsort(raw + 1 / (kth + 2), kind="stable")[:k]
    while len(kept) > k:
        among = distances[np.ix_(kept, kept)]
        closest = np.flatnonzero(among.min(axis=1) == among.min())
        kept = np.delete(kept, closest[np.lexsort(np.sort(among[closest]).T[::-1])[0]])
    return kept


def lexicase(rng: Generator, keys: Keys, k: int, epsilon: float | None) -> Array:
    """Filter by one column after another, in random order.

    An epsilon of 0 follows the tie-breaks too; None uses the median absolute deviation.
    """
    columns = keys.columns()
    eligible = np.flatnonzero(keys.violation == keys.violation.min())
    chosen = np.empty(k, dtype=np.intp)
    for place in range(k):
        pool = eligible
        for column in rng.permutation(len(columns)):
            for key in columns[column] if epsilon == 0 else columns[column][:1]:
                values = key[pool]
                slack = _median_deviation(values) if epsilon is None else epsilon
                pool = pool[values <= values.min() + slack]
            if len(pool) == 1:
                break
        chosen[place] = rng.choice(pool)
    return chosen


def _median_deviation(values: Array) -> float:
    values = bounded(values[:, None])
    return float(np.median(np.abs(values - np.median(values))))
