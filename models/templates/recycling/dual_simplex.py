"""Lower bounds on many small linear programs at once, where a solver's call for each is slow."""

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.models.templates.recycling.enclosures import ROUNDING

_PIVOTS = 14  # about two for each variable; to stop early only weakens a bound
_NEGLIGIBLE = 1e-9  # as a violation or a pivot, in rows scaled to size 1


def least_values(costs: Array, rows: Array, limits: Array) -> Array:
    """For each program, a floor under `costs · x` where `rows @ x <= limits` and `|x| <= 1`.

    The shapes are (programs, variables), (programs, rows, variables) and (programs, rows). The
    floor is infinite where no x fits. The dual simplex method only proposes multipliers: each
    floor comes from `_dual_value`, so it holds however inexact the pivots were.
    """
    count, size = costs.shape
    scale = np.maximum(np.abs(rows) @ np.ones(size) + _NEGLIGIBLE * np.abs(limits), 1e-100)
    walls = np.broadcast_to(np.vstack([np.eye(size), -np.eye(size)]), (count, 2 * size, size))
    rows = np.concatenate([walls, rows / scale[:, :, None]], axis=1)
    limits = np.hstack([np.ones((count, 2 * size)), limits / scale])

    # Start in the cheapest corner, whose walls are the basis.
    basis = np.arange(size) + size * (costs > 0)
    inverse = np.eye(size) * np.where(costs > 0, -1.0, 1.0)[:, None, :]
    multipliers = np.abs(costs)
    empty = np.zeros(count, dtype=bool)
    each = np.arange(count)
    for _ in range(_PIVOTS):
        x = inverse @ limits[each[:, None], basis][:, :, None]
        violations = (rows @ x)[:, :, 0] - limits
        entering = violations.argmax(axis=1)
        unsolved = np.flatnonzero((violations[each, entering] > _NEGLIGIBLE) & ~empty)
        if not len(unsolved):
            break
        entering = entering[unsolved]
        shares = (rows[unsolved, entering][:, None, :] @ inverse[unsolved])[:, 0]
        can_leave = shares > _NEGLIGIBLE
        stuck = ~can_leave.any(axis=1)

        # With no row to leave, these rows should add up to a contradiction (Farkas's lemma).
        used = unsolved[stuck, None], np.column_stack([basis[unsolved[stuck]], entering[stuck]])
        ray = np.column_stack([-shares[stuck], np.ones(stuck.sum())])
        empty[unsolved[stuck]] = _dual_value(np.zeros(size), rows[used], limits[used], ray) > 0

        ratios = np.where(can_leave, multipliers[unsolved] / shares.clip(_NEGLIGIBLE), np.inf)
        moving, shares, ratios = unsolved[~stuck], shares[~stuck], ratios[~stuck]
        leaving, step = ratios.argmin(axis=1), ratios.min(axis=1)
        pivots = np.take_along_axis(shares, leaving[:, None], axis=1)
        column = inverse[moving, :, leaving] / pivots
        inverse[moving] -= column[:, :, None] * shares[:, None, :]
        inverse[moving, :, leaving] = column
        multipliers[moving] -= step[:, None] * shares
        multipliers[moving, leaving] = step
        basis[moving, leaving] = entering[~stuck]
    used = each[:, None], basis
    return np.where(empty, np.inf, _dual_value(costs, rows[used], limits[used], multipliers))


def _dual_value(costs: Array, rows: Array, limits: Array, multipliers: Array) -> Array:
    """Weak duality: for y >= 0, `c·x >= (c + yA)·x - y·b >= -|c + yA|₁ - y·b`."""
    multipliers = multipliers.clip(0.0)
    reduced = costs + (multipliers[:, None, :] @ rows)[:, 0]
    size = (multipliers * (1 + np.abs(limits))).sum(axis=1)
    value = -np.abs(reduced).sum(axis=1) - (multipliers * limits).sum(axis=1)
    return np.asarray(value - ROUNDING * size)
