"""Finding equal plans without comparing them pair by pair."""

from functools import lru_cache

import numpy as np

from deap_fuzzy.aliases import Array

# Plans that agree in all but the last bits of each value differ only by rounding error.
_DROPPED_BITS = np.uint64(12)


@lru_cache(maxsize=8)
def _multipliers(count: int) -> Array:
    return np.random.default_rng(0).integers(2**64, size=count, dtype=np.uint64) | np.uint64(1)


def fingerprints(x: Array) -> Array:
    """A 64-bit hash of each row."""
    bits = np.add(x, 0.0, order="C").view(np.uint64)  # adding zero turns -0.0 into 0.0
    bits += np.uint64(1) << (_DROPPED_BITS - np.uint64(1))
    bits >>= _DROPPED_BITS
    bits ^= bits >> np.uint64(29)
    bits *= _multipliers(x.shape[1])
    bits ^= bits >> np.uint64(32)
    return np.asarray(bits.sum(axis=1))


def without_noise(x: Array) -> Array:
    """Plans rounded to eight digits of their largest value, and to at least three decimals."""
    largest = np.maximum(np.abs(x).max(axis=1, keepdims=True), 1e-200)
    scale = 10.0 ** np.maximum(8 - np.ceil(np.log10(largest)), 3)
    return np.asarray(np.rint(x * scale) / scale)


def first_of_each(prints: Array) -> Array:
    """Ascending indices of the first plan with each fingerprint."""
    return np.sort(np.unique(prints, return_index=True)[1])
