"""Crossovers. Each takes two arrays of parents, a plan in each row, and returns two of children."""

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array, Real
from deap_fuzzy.arrays.mutation import bounds_of

Children = tuple[Array, Array]


def _toward_each_other(a: Array, b: Array, share: Array) -> Children:
    step = share * (b - a)
    return a + step, b - step


def intermediate_integer(rng: Generator, a: Array, b: Array, integer: Real = True) -> Children:
    """The tea paper's: each gene moves a random whole step toward the other parent's."""
    gap = np.abs(b - a)
    draw = rng.random(a.shape)
    step = np.sign(b - a) * np.where(integer, np.floor(draw * (gap + 1)), draw * gap)
    return a + step, b - step


def arithmetic(rng: Generator, a: Array, b: Array) -> Children:
    """Two points on the line between the parents, with one random weight for all genes."""
    return _toward_each_other(a, b, rng.random((len(a), 1)))


def intermediate(rng: Generator, a: Array, b: Array, ratio: float = 1.0) -> Children:
    """Two points in the box between the parents, with a random weight for each gene."""
    return _toward_each_other(a, b, ratio * rng.random(a.shape))


def _swapped(a: Array, b: Array, where: Array) -> Children:
    return np.where(where, b, a), np.where(where, a, b)


def scattered(rng: Generator, a: Array, b: Array) -> Children:
    """Each gene comes from either parent with equal chance."""
    return _swapped(a, b, rng.random(a.shape) < 0.5)


def one_point(rng: Generator, a: Array, b: Array) -> Children:
    """The parents exchange the genes after a random cut."""
    cut = rng.integers(1, max(2, a.shape[1]), size=(len(a), 1))
    return _swapped(a, b, np.arange(a.shape[1]) >= cut)


def simulated_binary(
    rng: Generator, a: Array, b: Array, eta: float, low: Real, up: Real
) -> Children:
    """Deb's SBX on half of the genes. A child past a bound is put on it."""
    first, second = np.array(a, float, order="C"), np.array(b, float, order="C")
    genes = np.flatnonzero(rng.integers(2, size=a.size, dtype=bool))
    draw = rng.uniform(-2.0, 2.0, len(genes))  # its sign says which child takes which side
    size = np.abs(draw)
    spread = np.where(size <= 1, size, 1 / np.maximum(2 - size, 1e-12)) ** (1 / (eta + 1))
    one, other = first.take(genes), second.take(genes)
    middle, offset = (one + other) / 2, np.copysign(spread, draw) * (other - one) / 2
    least, most = bounds_of(genes, a.shape[1], low, up)
    first.ravel()[genes] = np.minimum(np.maximum(middle - offset, least), most)
    second.ravel()[genes] = np.minimum(np.maximum(middle + offset, least), most)
    return first, second
