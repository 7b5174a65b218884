"""A mutation that ignores the rows, and so can reach plans that no edge leads to."""

import numpy as np
from numpy.random import Generator

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.region import Region

# One gene always changes. A second or third makes an exchange, which one change cannot.
_CHANGE_CHANCES = (1.0, 0.5, 0.25)
# Most genes of a large plan are at their lower bound, so this share of changes goes to the others.
_IN_USE_SHARE = 0.5
_SMALLEST_REAL_STEP = 1e-4  # of the gene's range; edges and lines do the finer work


def shaken(rng: Generator, x: Array, region: Region) -> Array:
    """Plans with a few genes changed, by steps of any size. They may need repair."""
    x, plans = x.copy(), np.arange(len(x))
    for chance in _CHANGE_CHANCES:
        genes = _chosen_genes(rng, x, region)
        sizes = _step_sizes(rng, genes, region)
        signs = rng.choice([-1.0, 1.0], len(x))
        happens = rng.random(len(x)) < chance
        steps = sizes * signs * happens
        values = x[plans, genes]
        blocked = np.where(steps > 0, values >= region.most[genes], values <= region.least[genes])
        x[plans, genes] += np.where(blocked, -steps, steps)
    return region.tidy(x)


def _chosen_genes(rng: Generator, x: Array, region: Region) -> Array:
    """One gene of each plan."""
    in_use = x > region.box[0]
    prefers_in_use = rng.random((len(x), 1)) < _IN_USE_SHARE
    scores = (in_use & prefers_in_use) + rng.random(x.shape)
    return np.asarray(scores.argmax(axis=1))


def _step_sizes(rng: Generator, genes: Array, region: Region) -> Array:
    """Sizes up to each gene's range, on a logarithmic scale. An integer's is most often 1."""
    span, draw = region.span[genes], rng.random(len(genes))
    whole_steps = np.floor(np.maximum(span, 1) ** draw**2)
    real_steps = span * _SMALLEST_REAL_STEP**draw
    return np.where(region.integer[genes], whole_steps, real_steps)
