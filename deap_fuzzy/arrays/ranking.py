"""Non-dominated sorting. Ranking each column by its keys reduces it to the crisp problem."""

import moocore
import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays.keys import Keys

_MOST_MOOCORE_COLUMNS = 255


def _merged(column: Array) -> Array:
    """One finite value for each plan, ordered as the column's keys are."""
    first = column[0]
    if len(column) == 1 and np.isfinite(first).all():
        return np.asarray(first)
    order = first.argsort()
    ascending = first[order]
    finite = -np.inf < ascending[0] <= ascending[-1] < np.inf
    ties = ascending[1:] == ascending[:-1]
    at = ties.nonzero()[0]
    left, right = order[at], order[at + 1]
    if finite and all((key[left] == key[right]).all() for key in column[1:]):
        return np.asarray(first)  # any ties are between equal values
    # Only the plans that tie need the slower sort on several keys.
    tied = np.union1d(at, at + 1)
    order[tied] = order[tied][np.lexsort(column[::-1, order[tied]])]
    in_order = column.take(order, axis=1)
    steps = (in_order[:, 1:] != in_order[:, :-1]).any(axis=0)
    merged = np.empty(len(first))
    merged[order] = np.append(0, np.cumsum(steps))
    return merged


def crisp_equivalent(keys: Keys) -> Array:
    """Points, one in each row, whose Pareto dominance is that of the columns' keys."""
    points = np.empty((len(keys), len(keys.widths)))
    for place, column in enumerate(keys.columns()):
        points[:, place] = _merged(column)
    return points


def _contest(keys: Keys) -> tuple[Array, Array]:
    """What each plan scores, and what a rival must reach to match it."""
    if keys.floors is not None:
        return keys.leading, keys.floors.T
    points = crisp_equivalent(keys)
    return points, points


def _beats(scores: Array, marks: Array) -> Array:
    return np.asarray((scores <= marks).all(axis=-1) & (scores < marks).any(axis=-1))


def dominance(keys: Keys) -> Array:
    """A matrix that is true where the row's plan dominates the column's. Quadratic in memory."""
    scores, marks = _contest(keys)
    less_violation = keys.violation[:, None] < keys.violation
    same_violation = keys.violation[:, None] == keys.violation
    return np.asarray(less_violation | same_violation & _beats(scores[:, None], marks))


def _needs_pairs(keys: Keys) -> bool:
    return keys.floors is not None or len(keys.widths) > _MOST_MOOCORE_COLUMNS


def _unconstrained_ranks(keys: Keys) -> Array:
    if not _needs_pairs(keys):
        return np.asarray(moocore.pareto_rank(crisp_equivalent(keys)), dtype=np.intp)
    order = keys.best_first()  # a plan's dominators all come before it
    scores, marks = _contest(keys.take(order))
    in_order = np.zeros(len(keys), dtype=np.intp)
    for plan in range(1, len(keys)):
        in_order[plan] = in_order[:plan][_beats(scores[:plan], marks[plan])].max(initial=-1) + 1
    return np.asarray(in_order[np.argsort(order)])


def ranks(keys: Keys) -> Array:
    """Each plan's front, from 0. Less violation always comes first."""
    if len(keys) == 0:
        return np.zeros(0, dtype=np.intp)
    if not keys.violation.any():
        return _unconstrained_ranks(keys)
    _, group, sizes = np.unique(keys.violation, return_inverse=True, return_counts=True)
    within = np.zeros(len(keys), dtype=np.intp)
    depths = np.ones(len(sizes), dtype=np.intp)
    for shared in np.flatnonzero(sizes > 1):
        members = np.flatnonzero(group == shared)
        within[members] = _unconstrained_ranks(keys.take(members))
        depths[shared] = within[members].max() + 1
    return np.asarray((np.cumsum(depths) - depths)[group] + within)


def first_front(keys: Keys) -> Array:
    """The indices of the plans that no other dominates, equal ones included."""
    if len(keys) == 0:
        return np.zeros(0, dtype=np.intp)
    least = np.flatnonzero(keys.violation == keys.violation.min())
    rivals = keys if len(least) == len(keys) else keys.take(least)
    if len(keys.widths) > _MOST_MOOCORE_COLUMNS:
        return np.asarray(least[_unconstrained_ranks(rivals) == 0])
    scores, marks = _contest(rivals)
    if keys.floors is not None:
        # Whatever is beaten at all is beaten by a plan with a non-dominated score.
        leaders = np.unique(scores[moocore.is_nondominated(_finite(scores))], axis=0)
        beaten = np.zeros(len(least), dtype=bool)
        for leader in leaders:
            beaten |= _beats(leader, marks)
        return least[~beaten]
    if scores.shape[1] == 1:
        return np.asarray(least[scores[:, 0] == scores.min()])
    return np.asarray(least[moocore.is_nondominated(scores, keep_weakly=True)])


def _finite(points: Array) -> Array:
    return np.stack([_merged(column[None]) for column in points.T], axis=1)


def bounded(points: Array) -> Array:
    """Points for measuring distances, in which an infinity lies just past the finite values."""
    finite = np.isfinite(points)
    if finite.all():
        return points
    least = np.where(finite.any(axis=0), points.min(axis=0, where=finite, initial=np.inf), 0.0)
    most = np.where(finite.any(axis=0), points.max(axis=0, where=finite, initial=-np.inf), 0.0)
    margin = np.where(most > least, most - least, 1.0)
    return np.asarray(np.clip(points, least - margin, most + margin))


def normalised(points: Array) -> Array:
    """Points scaled so that each coordinate spans 0 to 1."""
    points = bounded(points)
    span = np.ptp(points, axis=0)
    return np.asarray((points - points.min(axis=0)) / np.where(span > 0, span, 1.0))
