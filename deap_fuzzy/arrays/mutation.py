"""Mutations. Each takes an array with a plan in each row, and returns the mutants."""

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array, Real

# A real gene has no natural neighbour, so its step is this share of its range.
REAL_NEIGHBOURHOOD = 0.01


def uniform(rng: Generator, shape: tuple[int, ...], low: Real, up: Real, integer: Real) -> Array:
    """Plans drawn evenly from the bounds."""
    draw = rng.random(shape)
    span = np.subtract(up, low)
    return np.asarray(low + np.where(integer, np.floor(draw * (span + 1)), draw * span))


def bounds_of(genes: Array, width: int, low: Real, up: Real) -> tuple[Real, Real]:
    """The bounds of genes that are given by their places in a flattened population."""
    columns = genes % width if np.ndim(low) or np.ndim(up) else genes
    return (
        np.take(low, columns) if np.ndim(low) else low,
        np.take(up, columns) if np.ndim(up) else up,
    )


def _chosen_genes(rng: Generator, x: Array, indpb: float | None) -> Array:
    """Each gene with the chance `indpb`, or exactly one in each plan."""
    if indpb is None:
        return np.asarray(np.arange(x.shape[1]) == rng.integers(x.shape[1], size=(len(x), 1)))
    return rng.random(x.shape) < indpb


def one_neighbourhood(
    rng: Generator, x: Array, low: Real, up: Real, indpb: float | None = None, integer: Real = True
) -> Array:
    """The tea paper's: a gene moves by one, and turns inward at a bound."""
    size = np.where(integer, 1.0, REAL_NEIGHBOURHOOD * np.subtract(up, low) * rng.random(x.shape))
    step = np.where(rng.random(x.shape) < 0.5, -size, size)
    step = np.where((x + step > up) | (x + step < low), -step, step)
    return np.where(_chosen_genes(rng, x, indpb), np.clip(x + step, low, up), x)


def uniform_reset(
    rng: Generator, x: Array, low: Real, up: Real, indpb: float | None = None, integer: Real = False
) -> Array:
    """A gene takes a new value from anywhere between its bounds."""
    return np.where(_chosen_genes(rng, x, indpb), uniform(rng, x.shape, low, up, integer), x)


def polynomial(rng: Generator, x: Array, eta: float, low: Real, up: Real, indpb: float) -> Array:
    """Deb's polynomial mutation. A mutant past a bound is put on it."""
    mutants = np.array(x, dtype=float)
    genes = np.flatnonzero(rng.random(x.size, dtype=np.float32) < indpb)
    least, most = bounds_of(genes, x.shape[1], low, up)
    draw = rng.uniform(-1.0, 1.0, len(genes))
    step = np.copysign(1 - np.abs(draw) ** (1 / (eta + 1)), draw) * (most - least)
    mutants.put(genes, np.clip(mutants.take(genes) + step, least, most))
    return mutants


def directional(rng: Generator, x: Array, low: Real, up: Real, step: float = 1.0) -> Array:
    """A move in a random direction, by up to `step` times each gene's range, inside the bounds."""
    direction = rng.normal(size=x.shape)
    direction /= np.abs(direction).max(axis=1, keepdims=True)
    length = step * rng.random((len(x), 1)) * np.subtract(up, low)
    return np.asarray(np.clip(x + length * direction, low, up))
