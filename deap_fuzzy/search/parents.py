"""Choosing parents, their neighbours and their trade-offs, along a front or in a population."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays.ranking import normalised
from deap_fuzzy.arrays.selection import tournament
from deap_fuzzy.search.state import State

_LEAST_FRONT = 10  # a front of fewer plans has too little variety to breed from
_LEAST_SPAN = 1e-9  # keeps a division by the span of a key finite

# A plan on a front is picked by the gaps beside it, in units of the front's range.
_EVEN_GAP = 0.2  # shared among all the gaps, so that a crowded plan keeps a chance
_END_GAP = 0.02  # counts as the gap past each end, so that the front can grow

_NEIGHBOUR_REACH = 1 / 4  # the share of a front across which a neighbour may lie
_NEIGHBOUR_TRIES = 6  # past two keys, the order of a front says little about what is near

# Weights on the keys are gamma draws, whose shape grows with how good the plan is on each key.
_LEAST_SHAPE, _SHAPE_GAIN = 0.1, 6
_LEAST_WEIGHT = 1e-6  # no key is ignored, so ties on the others are still broken
# Some weights are lopsided, or a front that is still short would never find its far ends.
_LOPSIDED_ON_FRONT, _LOPSIDED_IN_POPULATION = 0.1, 0.5
_MOST_LOPSIDED = 1e5


@dataclass(frozen=True)
class Parents:
    """The plans to breed from, in an order in which neighbours are alike."""

    x: Array
    places: Array  # from 0 (best) to 1 on each column of the order
    spans: Array
    is_front: bool

    @classmethod
    def of(cls, state: State) -> "Parents":
        """The front found so far, once there is one, or else the population."""
        archive = state.archive
        is_front = len(archive.keys.widths) > 1 and len(archive) >= _LEAST_FRONT
        plans = archive if is_front else state.population
        points = plans.keys.leading
        spans = np.ptp(points, axis=0)
        spans = np.where(spans > 0, spans, np.abs(points).max(axis=0) + _LEAST_SPAN)
        return cls(plans.x, normalised(points), spans, is_front)

    def pick(self, rng: Generator, count: int) -> Array:
        """Indices of parents. The emptier a stretch of the front, the more children it gets."""
        if not self.is_front:
            return tournament(rng, len(self.x), count)
        gaps = np.abs(np.diff(self.places, axis=0)).sum(axis=1) + _EVEN_GAP / len(self.x)
        chances = np.append(gaps, _END_GAP) + np.append(_END_GAP, gaps)
        return rng.choice(len(self.x), count, p=chances / chances.sum())

    def near(self, rng: Generator, plans: Array) -> Array:
        """A neighbour of each plan, usually a close one."""
        count = len(self.x)
        if not self.is_front:
            return rng.integers(count, size=len(plans))
        tries = 1 if self.places.shape[1] <= 2 else _NEIGHBOUR_TRIES
        reach = max(2, count * _NEIGHBOUR_REACH)
        offsets = np.floor(reach ** rng.random((tries, len(plans)))).astype(np.intp)
        offsets *= rng.choice([-1, 1], offsets.shape)
        past_an_end = (plans + offsets < 0) | (plans + offsets >= count)
        others = np.clip(plans + np.where(past_an_end, -offsets, offsets), 0, count - 1)
        distances = np.abs(self.places[others] - self.places[plans]).sum(axis=2)
        return np.asarray(others[distances.argmin(axis=0), np.arange(len(plans))])

    def trade_offs(self, rng: Generator, plans: Array) -> Array:
        """Random weights on the columns, leaning to those on which each plan is good."""
        weights = rng.gamma(_LEAST_SHAPE + _SHAPE_GAIN * (1 - self.places[plans])) + _LEAST_WEIGHT
        share = _LOPSIDED_ON_FRONT if self.is_front else _LOPSIDED_IN_POPULATION
        lopsided = rng.random((len(plans), 1)) < share
        weights *= _MOST_LOPSIDED ** (rng.random(weights.shape) * lopsided)
        return np.asarray(weights / self.spans)
