"""Affine arithmetic with ranges: what a formula can be over many boxes at once.

Source: de Figueiredo and Stolfi, "Affine arithmetic: concepts and applications" (2004), with all
nonlinear remainders in one error term. That error shrinks with the square of a box's width.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from deap_fuzzy.aliases import Array, Real

ROUNDING = 1e-11  # of a result's size: far more than the few hundred operations behind it can lose


@dataclass(frozen=True)
class Enclosure:
    """A quantity within `error` of `centre + slopes · x`, and between `low` and `high`.

    `x` is the place in the box, from -1 to 1 along each side. The arrays have a row for each
    box and a column for each cycle, or one for all; `slopes` stacks one such array for each side.
    """

    centre: Array
    slopes: Array
    error: Array
    low: Array
    high: Array

    __array_ufunc__ = None  # so that `array * enclosure` comes here

    @classmethod
    def sides(cls, low: Array, high: Array) -> list["Enclosure"]:
        """The variables themselves, for boxes with these corners, one box in each row."""
        variables = []
        for side, unit in enumerate(np.eye(low.shape[1])):
            least, most = low[:, [side]], high[:, [side]]
            slopes = unit[:, None, None] * (most - least) / 2
            variables.append(cls((least + most) / 2, slopes, np.zeros_like(least), least, most))
        return variables

    @classmethod
    def between(cls, low: Array, high: Array) -> "Enclosure":
        """A quantity of which only the range is known."""
        return cls((low + high) / 2, np.zeros((1, *low.shape)), (high - low) / 2, low, high)

    def __add__(self, other: "Enclosure | Real") -> "Enclosure":
        if not isinstance(other, Enclosure):
            centre = self.centre + other
            slopes = np.broadcast_to(self.slopes, (len(self.slopes), *centre.shape))
            error = np.broadcast_to(self.error, centre.shape)
            return Enclosure(centre, slopes, error, self.low + other, self.high + other)
        return Enclosure(
            self.centre + other.centre,
            self.slopes + other.slopes,
            self.error + other.error,
            self.low + other.low,
            self.high + other.high,
        )

    def __sub__(self, other: "Enclosure | Real") -> "Enclosure":
        return self + other * -1.0

    def __rsub__(self, other: Real) -> "Enclosure":
        return self * -1.0 + other

    def __mul__(self, other: "Enclosure | Real") -> "Enclosure":
        """With a and b the middles of the ranges, `xy = bx + ay - ab + (x - a)(y - b)`."""
        if not isinstance(other, Enclosure):
            ends = self.low * other, self.high * other
            return Enclosure(
                self.centre * other,
                self.slopes * other,
                self.error * np.abs(other),
                np.minimum(*ends),
                np.maximum(*ends),
            )
        a, b = (self.low + self.high) / 2, (other.low + other.high) / 2
        corners = [x * y for x in (self.low, self.high) for y in (other.low, other.high)]
        return Enclosure(
            b * self.centre + a * other.centre - a * b,
            b * self.slopes + a * other.slopes,
            np.abs(b) * self.error + np.abs(a) * other.error + (self.high - a) * (other.high - b),
            np.minimum.reduce(corners),
            np.maximum.reduce(corners),
        )

    __radd__ = __add__
    __rmul__ = __mul__

    def __pow__(self, exponent: float) -> "Enclosure":
        """A power of a quantity that is positive, or not negative if the exponent is 1 or more."""
        return self.through(lambda x: x**exponent, lambda x: exponent * x ** (exponent - 1))

    def through(
        self, function: Callable[[Array], Array], derivative: Callable[[Array], Array]
    ) -> "Enclosure":
        """A monotone function of this, which is either convex or concave.

        It lies to one side of its tangent at the middle, and is furthest from it at an end.
        """
        middle, radius = (self.low + self.high) / 2, (self.high - self.low) / 2
        value, slope = function(middle), derivative(middle)
        first, last = function(self.low), function(self.high)
        before, after = first - value + slope * radius, last - value - slope * radius
        furthest = np.where(np.abs(before) > np.abs(after), before, after)
        return Enclosure(
            value + slope * (self.centre - middle) + furthest / 2,
            slope * self.slopes,
            np.abs(slope) * self.error + np.abs(furthest) / 2,
            np.minimum(first, last),
            np.maximum(first, last),
        )

    def within(self, least: Real = -np.inf, most: Real = np.inf) -> "Enclosure":
        """The same, with its range cut to the affine form's and to limits known to hold."""
        radius = np.abs(self.slopes).sum(axis=0) + self.error
        radius += ROUNDING * (radius + np.abs(self.centre))
        low = np.maximum(self.low, self.centre - radius)
        high = np.maximum(np.minimum(self.high, self.centre + radius), low)
        return Enclosure(
            self.centre, self.slopes, self.error, low.clip(least, most), high.clip(least, most)
        )

    def summed(self, adding: Callable[[Array], Array]) -> "Enclosure":
        """Sums or selections of the columns: `adding` works along the last axis of an array."""
        parts = self.centre, self.slopes, self.error, self.low, self.high
        return Enclosure(*map(adding, parts))

    def floor(self) -> Array:
        """The constant that, with `slopes · x`, is never above the quantity."""
        size = np.abs(self.centre) + np.abs(self.slopes).sum(axis=0) + self.error
        return np.asarray(self.centre - self.error - ROUNDING * size)
