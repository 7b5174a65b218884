"""Improving some keys of a plan while others are held, until nothing dominates it."""

from collections.abc import Sequence

from deap_fuzzy.verification.provers.base import Point, Prover


def improved(
    prover: Prover, point: Point, keys: Sequence[int], held: Sequence[int]
) -> Point | None:
    """The proven least sum of `keys` that leaves the `held` keys no worse.

    It is `point` itself if nothing does better, and None if there is no proof.
    """
    space = prover.space
    keys = [key for key in keys if not space.is_constant[key]]
    if not keys:
        return point
    weights = space.unit(*keys) / space.size(point.keys)
    limits = space.limits(space.at_most(point.keys), held)
    best = prover.minimise(weights, limits, near=point).proven
    if best is None:
        return None
    gains = best.keys <= space.below(point.keys)
    return best if gains[keys].any() else point


def tie_broken(prover: Prover, point: Point | None) -> Point | None:
    """A proven non-dominated plan, from one whose first keys are non-dominated."""
    held, *later = prover.space.levels()
    for level in later:
        if point is None:
            return None
        point = improved(prover, point, level, held)
        held = [*held, *level]
    return point


def efficient(prover: Prover, point: Point | None, key: int) -> Point | None:
    """A proven non-dominated plan, from the least of one first key under limits on others."""
    if point is None:
        return None
    firsts = prover.space.firsts
    others = [first for first in firsts if first != key]
    return tie_broken(prover, improved(prover, point, others, firsts))
