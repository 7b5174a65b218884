"""Interval arithmetic on the operations of a graph. Undefined values are left out."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

_LARGEST_EXPONENT = 700.0  # exp overflows soon after


class Range(NamedTuple):
    low: float
    high: float


ANY = Range(-math.inf, math.inf)


def of_operation(
    operation: str, arguments: Sequence[Range], coefficients: Sequence[float], number: float
) -> Range:
    if operation == "sum":
        return weighted_sum(arguments, coefficients, number)
    low, high = arguments[0]
    match operation:
        case "product":
            return product(*arguments)
        case "power":
            return power(arguments[0], number)
        case "max":
            return Range(max(each.low for each in arguments), max(each.high for each in arguments))
        case "select":
            return hull(arguments[1:])
        case "step":
            return Range(float(high <= 0), float(low <= 0))
        case "exp":
            least = math.exp(min(low, _LARGEST_EXPONENT))
            return Range(least, math.exp(high) if high < _LARGEST_EXPONENT else math.inf)
        case "log":
            return (
                Range(math.log(low) if low > 0 else -math.inf, math.log(high)) if high > 0 else ANY
            )
        case "sin":
            return _wave(arguments[0], peak=math.pi / 2, wave=math.sin)
        case "cos":
            return _wave(arguments[0], peak=0.0, wave=math.cos)
        case "arctan":
            return Range(math.atan(low), math.atan(high))
        case "abs":
            return Range(max(low, -high, 0.0), max(-low, high))
    return Range(*(float(math.floor(end)) if math.isfinite(end) else end for end in (low, high)))


def hull(parts: Sequence[Range]) -> Range:
    return Range(min(each.low for each in parts), max(each.high for each in parts))


def weighted_sum(parts: Sequence[Range], weights: Sequence[float], constant: float = 0.0) -> Range:
    low = high = constant
    for part, weight in zip(parts, weights, strict=True):
        low += weight * (part.low if weight > 0 else part.high)
        high += weight * (part.high if weight > 0 else part.low)
    return Range(-math.inf if math.isnan(low) else low, math.inf if math.isnan(high) else high)


def product(left: Range, right: Range) -> Range:
    corners = [a * b if a and b else 0.0 for a in left for b in right]
    return Range(min(corners), max(corners))


def power(base: Range, exponent: float) -> Range:
    """The powers of the base's part from 0 up, and for a whole exponent of its part below 0."""
    parts = []
    if base.high > 0 or base.low >= 0:
        parts.append(
            Range(*sorted(_raised(end, exponent) for end in (max(base.low, 0.0), base.high)))
        )
    if base.low < 0 and exponent.is_integer():
        sign = -1.0 if exponent % 2 else 1.0
        sizes = (-min(base.high, 0.0), -base.low)
        parts.append(Range(*sorted(sign * _raised(size, exponent) for size in sizes)))
    return hull(parts) if parts else ANY


def _raised(size: float, exponent: float) -> float:
    try:
        return math.pow(size, exponent)
    except (OverflowError, ValueError):  # too large, or 0 to a negative power
        return math.inf


def _wave(angles: Range, peak: float, wave: Callable[[float], float]) -> Range:
    low, high = angles
    if not high - low < math.tau:
        return Range(-1.0, 1.0)
    at_ends = wave(low), wave(high)

    def holds(angle: float) -> bool:
        return (angle - low) % math.tau <= high - low

    return Range(
        -1.0 if holds(peak + math.pi) else min(at_ends), 1.0 if holds(peak) else max(at_ends)
    )
