"""Rounding that lets values equal but for floating-point error tie.

A tolerance would make ties intransitive. Rounding each number by itself cannot, and decimal
rounding keeps values typed in decimals far from the points where it changes. No digit before
the point is dropped, so a small cost on top of a large penalty still counts.
"""

import math

import numpy as np

from deap_fuzzy.aliases import Array

DIGITS = 13
_LARGEST_POWER = 300
_POWERS = np.array([10.0**power for power in range(_LARGEST_POWER + 1)])


def scale_of(lo: float, hi: float) -> float:
    """The power of ten that moves the kept digits of a number's ends before the point."""
    size = max(hi, -lo)
    if size == math.inf:
        size = max((abs(end) for end in (lo, hi) if math.isfinite(end)), default=0.0)
    if size == 0:
        return 1.0
    places = DIGITS - 1 - math.floor(math.log10(size))
    return 10.0 ** min(places, _LARGEST_POWER) if places > 0 else 1.0


def rounded(key: float, scale: float) -> float:
    """A key without the digits that rounding error may have changed."""
    scaled = key * scale
    return round(scaled) / scale if -math.inf < scaled < math.inf else key


def scales_of(lo: Array, hi: Array) -> Array:
    """`scale_of` for arrays."""
    size = np.atleast_1d(np.maximum(hi, -lo))
    if not np.isfinite(size).all():
        size = np.abs(np.nan_to_num([lo, hi], posinf=0.0, neginf=0.0)).max(axis=0)
    size[size == 0] = 10.0 ** (DIGITS - 1)
    places = DIGITS - 1 - np.floor(np.log10(size)).astype(np.intp)
    return np.asarray(_POWERS.take(places, mode="clip"))


def all_rounded(keys: Array, scales: Array) -> Array:
    """`rounded` for arrays."""
    return np.asarray(np.rint(keys * scales) / scales)
