"""Interval arithmetic (Moore): each function takes ends and returns the ends of the range."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from deap_fuzzy.errors import DivisionError, InputError
from deap_fuzzy.numbers.aliases import Array
from deap_fuzzy.numbers.points import describe

Ends = tuple[Array, Array]


def refuse(bad: Array, lo: Array, hi: Array, cause: str, error: type = InputError) -> None:
    """Raise where any cut is bad, with the number's support in place of `{}`."""
    if bad.any():
        support = np.stack(np.broadcast_arrays(lo[0], hi[0], bad[0])[:2])
        raise error(cause.format(describe(support, bad.any(axis=0))))


def times(left: Array, right: Array) -> Array:
    """A product in which zero times infinity is zero, as the range of the true products is."""
    with np.errstate(invalid="ignore"):
        product: Array = left * right
    if np.isnan(product).any():
        return np.where((left == 0) | (right == 0), 0.0, product)
    return product


def _hull(*corners: Array) -> Ends:
    return reduce(np.minimum, corners), reduce(np.maximum, corners)


def multiply(lo: Array, hi: Array, other_lo: Array, other_hi: Array) -> Ends:
    return _hull(*(times(a, b) for a in (lo, hi) for b in (other_lo, other_hi)))


def divide(lo: Array, hi: Array, by_lo: Array, by_hi: Array) -> Ends:
    holds_zero = (by_lo <= 0) & (by_hi >= 0)
    refuse(holds_zero, by_lo, by_hi, "cannot divide by {}: it holds zero", DivisionError)
    with np.errstate(invalid="ignore"):
        corners = [a / b for a in (lo, hi) for b in (by_lo, by_hi)]
    # Infinity over infinity says nothing, and the other corners already span the range.
    return reduce(np.fmin, corners), reduce(np.fmax, corners)


def absolute(lo: Array, hi: Array) -> Ends:
    return np.maximum(np.maximum(lo, -hi), 0.0), np.maximum(-lo, hi)


def power(lo: Array, hi: Array, exponent_lo: Array, exponent_hi: Array) -> Ends:
    whole = (exponent_lo == exponent_hi) & (exponent_lo == np.floor(exponent_lo))
    holds_zero = (lo <= 0) & (hi >= 0)
    refuse((lo < 0) & ~whole, lo, hi, "{} holds negative values, so its power must be whole")
    cause = "{} holds zero, so its power cannot be negative"
    refuse(holds_zero & (exponent_lo < 0), lo, hi, cause, DivisionError)
    least, most = _hull(*(a**b for a in (lo, hi) for b in (exponent_lo, exponent_hi)))
    return np.where(holds_zero & (exponent_lo > 0), np.minimum(least, 0.0), least), most


def _holds_phase(lo: Array, hi: Array, phase: float, period: float) -> Array:
    """Whether the interval holds `phase` plus some whole number of periods."""
    return np.asarray(np.ceil((lo - phase) / period) <= np.floor((hi - phase) / period))


def _wave(function: np.ufunc, peak: float, lo: Array, hi: Array) -> Ends:
    with np.errstate(invalid="ignore"):
        least, most = _hull(function(lo), function(hi))
    return (
        np.where(_holds_phase(lo, hi, peak + np.pi, 2 * np.pi), -1.0, least),
        np.where(_holds_phase(lo, hi, peak, 2 * np.pi), 1.0, most),
    )


def sin(lo: Array, hi: Array) -> Ends:
    return _wave(np.sin, np.pi / 2, lo, hi)


def cos(lo: Array, hi: Array) -> Ends:
    return _wave(np.cos, 0.0, lo, hi)


def tan(lo: Array, hi: Array) -> Ends:
    refuse(_holds_phase(lo, hi, np.pi / 2, np.pi), lo, hi, "tan has a pole inside {}")
    return np.tan(lo), np.tan(hi)


def increasing(function: np.ufunc, least: float, lo: Array, hi: Array) -> Ends:
    """An increasing function that is defined from `least` upward."""
    refuse(lo < least, lo, hi, f"{function.__name__} is undefined below {least:g}, but got {{}}")
    with np.errstate(divide="ignore"):
        return function(lo), function(hi)


def of_unit_range(function: np.ufunc, lo: Array, hi: Array) -> Ends:
    """A monotone function that is defined from -1 to 1."""
    refuse(hi > 1, lo, hi, f"{function.__name__} is undefined above 1, but got {{}}")
    return _hull(*increasing(function, -1.0, lo, hi))


def cosh(lo: Array, hi: Array) -> Ends:
    return increasing(np.cosh, 0.0, *absolute(lo, hi))


def hypot(lo: Array, hi: Array, other_lo: Array, other_hi: Array) -> Ends:
    least, most = map(np.hypot, absolute(lo, hi), absolute(other_lo, other_hi))
    return least, most


def interp(curve: Callable[[Array], Array], knots: Array, lo: Array, hi: Array) -> Ends:
    """A curve that is straight between its knots has its extremes at them, or at the ends."""
    return _hull(curve(lo), curve(hi), *(curve(np.clip(knot, lo, hi)) for knot in knots))
