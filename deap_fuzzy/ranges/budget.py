"""The least value when only some of the parameters may leave their likely values at once."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.ranges.boxes import Boxes, Effort, Found
from deap_fuzzy.ranges.extremes import axis_marks, least

_SWAP_ROUNDS = 3  # the choice seldom changes after the second


def least_within_budget(boxes: Boxes, effort: Effort, budget: float) -> Found:
    """With a budget of 2.5, two parameters are free and a third may go half of its way."""
    size = boxes.lower.shape[1]
    shares = np.clip(budget - np.arange(size), 0.0, 1.0)
    whole = math.floor(budget)
    choices = math.comb(size, whole) * (size - whole if budget > whole else 1)
    if choices <= effort.subsets:
        found = _over_every_choice(boxes, effort, budget)
    else:
        found = _by_swapping(boxes, effort, shares)
    return found._replace(is_monotone=np.zeros(len(boxes), dtype=bool))


def _narrowed(boxes: Boxes, shares: Array) -> Boxes:
    """Each parameter may go only its share of the way from its likely value to either end."""
    lower, upper = (
        np.where(shares == 1, end, boxes.likely + shares * (end - boxes.likely))
        for end in (boxes.lower, boxes.upper)
    )
    return replace(boxes, lower=lower, upper=upper)


def _over_every_choice(boxes: Boxes, effort: Effort, budget: float) -> Found:
    size, whole = boxes.lower.shape[1], math.floor(budget)
    choices = []
    for free in combinations(range(size), whole):
        shares = np.isin(np.arange(size), free).astype(float)
        partly = np.eye(size)[shares == 0] * (budget - whole)
        choices += list(shares + partly) if budget > whole else [shares]
    found = least(_narrowed(boxes, choices[0]), effort)
    for shares in choices[1:]:
        found.improve(np.arange(len(boxes)), least(_narrowed(boxes, shares), effort))
    return found


def _by_swapping(boxes: Boxes, effort: Effort, shares: Array) -> Found:
    """Free the parameters that matter most, and judge that again at each better point."""
    every = np.arange(len(boxes))
    chosen = shares[_ranks(boxes, np.tile(boxes.likely, (len(boxes), 1)), effort)]
    found = least(_narrowed(boxes, chosen), effort)
    # Parameters that matter only together show at the least point of the whole box.
    through, which = least(boxes, effort).point, every
    for swap in range(_SWAP_ROUNDS + 1):
        own = shares[_ranks(boxes.take(which), through[which], effort)]
        differs = (own != chosen[which]).any(axis=1)
        which, before = which[differs], found.value.copy()
        if len(which):
            chosen[which] = own[differs]
            found.improve(which, least(_narrowed(boxes.take(which), chosen[which]), effort))
        which = every if swap == 0 else np.flatnonzero(found.value < before)
        if len(which) == 0:
            break
        through = found.point
    return found


def _ranks(boxes: Boxes, through: Array, effort: Effort) -> Array:
    """Each parameter's rank by what it gains over its likely value, the others staying put."""
    count, size = through.shape
    marks = np.broadcast_to(axis_marks(size, effort), (count, size, len(axis_marks(size, effort))))
    centre = boxes.place_of(boxes.likely)[..., None]
    scan = boxes.along_axes(boxes.place_of(through), np.concatenate([centre, marks], axis=2))
    with np.errstate(invalid="ignore"):
        change = scan.min(axis=2) - scan[..., 0]
    return np.asarray(change.argsort(axis=1, kind="stable").argsort(axis=1))
