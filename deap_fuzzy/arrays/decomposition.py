"""MOEA/D's subproblems (Zhang and Li, 2007), on the keys that an order gives uncertain values."""

from functools import lru_cache

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays.crowding import well_spread
from deap_fuzzy.arrays.keys import Keys
from deap_fuzzy.arrays.ranking import bounded

# Li and Zhang's (2009) settings: mostly mate within the neighbourhood, and replace only a few.
_LOCAL_SHARE, _MOST_REPLACED = 0.9, 2
_LEAST_WEIGHT = 1e-3  # no key is ignored, or a subproblem would accept dominated plans
_CANDIDATES = 30  # random directions for each one that is kept, past two keys


class Subproblems:
    """`count` directions in the space of `columns` keys, each with its nearest `neighbours`."""

    def __init__(self, count: int, columns: int, neighbours: int) -> None:
        self.directions = np.maximum(_directions(count, columns), _LEAST_WEIGHT)
        distances = np.linalg.norm(self.directions[:, None] - self.directions, axis=2)
        np.fill_diagonal(distances, -1.0)
        self.neighbours = distances.argsort(axis=1, kind="stable")[:, :neighbours]

    def mates(self, rng: Generator) -> Array:
        """For each subproblem, the one whose plan it is crossed with."""
        count, near = self.neighbours.shape
        local = self.neighbours[np.arange(count), rng.integers(min(1, near - 1), near, size=count)]
        anywhere = rng.integers(count, size=count)
        return np.asarray(np.where(rng.random(count) < _LOCAL_SHARE, local, anywhere))

    def matched(self, keys: Keys) -> Array:
        """A different plan for each subproblem, so that their costs are least in total."""
        from scipy.optimize import linear_sum_assignment  # slow to import

        costs = (_scaled(keys, len(keys)) / self.directions[:, None]).max(axis=2)
        return np.asarray(linear_sum_assignment(costs)[1])

    def survivors(self, rng: Generator, keys: Keys) -> Array:
        """Each subproblem's plan, among `keys` of the present plans and then of a child of each.

        Less violation wins, then the lower Tchebycheff value, and then the smaller radius.
        """
        count = len(self.directions)
        points, radii = _scaled(keys, count), keys.radii.sum(axis=0)
        holders = np.arange(count)
        for child in rng.permutation(count) + count:
            places = rng.permutation(self.neighbours[child - count])
            rivals, directions = holders[places], self.directions[places]
            own = (points[child] / directions).max(axis=1)
            theirs = (points[rivals] / directions).max(axis=1)
            is_better = (own < theirs) | (own == theirs) & (radii[child] < radii[rivals])
            violation, rival_violation = keys.violation[child], keys.violation[rivals]
            wins = (violation < rival_violation) | (violation == rival_violation) & is_better
            holders[places[wins][:_MOST_REPLACED]] = child
        return holders


@lru_cache(maxsize=8)
def subproblems(count: int, columns: int, neighbours: int) -> Subproblems:
    return Subproblems(count, columns, neighbours)


def _directions(count: int, columns: int) -> Array:
    if columns == 2:
        shares = np.linspace(0, 1, count)
        return np.column_stack([shares, 1 - shares])
    inside = np.random.default_rng(0).dirichlet(np.ones(columns), _CANDIDATES * count)
    candidates = np.vstack([np.eye(columns), inside])
    return np.asarray(candidates[well_spread(-candidates, count)])


def _scaled(keys: Keys, count: int) -> Array:
    """Distances from the best of each key, in units of its range among the first `count` plans."""
    points = bounded(keys.leading)
    ideal = points[keys.violation == keys.violation.min()].min(axis=0)
    span = points[:count].max(axis=0) - ideal
    return np.asarray((points - ideal) / np.where(span > 0, span, 1.0))
