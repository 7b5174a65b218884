"""Intervals, triangles, trapezoids, and fuzzy numbers of any other shape."""

import numpy as np

from deap_fuzzy.errors import InputError
from deap_fuzzy.numbers.aliases import Array, Real
from deap_fuzzy.numbers.base import PLAIN_TYPES, Points, Uncertain, set_points
from deap_fuzzy.numbers.points import CUT_POINTS, LEVELS


class Interval(Uncertain, size=2):
    """Any value from `lo` to `hi`.

    >>> Interval(28, 38) * 2 - Interval(1, 3)
    Interval(53.0, 75.0)
    """

    __slots__ = ()

    def __init__(self, lo: Points, hi: Points) -> None:
        if type(lo) in PLAIN_TYPES and type(hi) in PLAIN_TYPES and lo <= hi:
            set_points(self, (float(lo), float(hi)))
        else:
            self._store(lo, hi)

    @classmethod
    def around(cls, centre: Real, radius: Real) -> "Interval":
        """The interval `centre ± radius`."""
        return cls(np.subtract(centre, radius), np.add(centre, radius))


class Triangular(Uncertain, size=3):
    """A fuzzy number whose possibility rises from `lo` to 1 at `mode`, and falls to `hi`."""

    __slots__ = ()

    def __init__(self, lo: Points, mode: Points, hi: Points) -> None:
        if PLAIN_TYPES.issuperset((type(lo), type(mode), type(hi))) and lo <= mode <= hi:
            set_points(self, (float(lo), float(mode), float(hi)))
        else:
            self._store(lo, mode, hi)

    @property
    def mode(self) -> Points:
        """The one fully possible value."""
        return self._points[1]


class Trapezoidal(Uncertain, size=4):
    """A fuzzy number that is fully possible from `core_lo` to `core_hi`."""

    __slots__ = ()

    def __init__(self, lo: Points, core_lo: Points, core_hi: Points, hi: Points) -> None:
        self._store(lo, core_lo, core_hi, hi)


class AlphaCuts(Uncertain, size=CUT_POINTS):
    """A fuzzy number of any shape: its cuts at `levels`, joined by straight lines.

    A nonlinear function of a fuzzy number returns one. `lower` and `upper` hold an end for each
    level along their first axis.
    """

    __slots__ = ()
    levels = LEVELS

    def __init__(self, lower: Array, upper: Array) -> None:
        if not len(lower) == len(upper) == len(LEVELS):
            raise InputError(f"AlphaCuts needs {len(LEVELS)} lower and upper ends, one per level")
        self._store(*lower, *upper[::-1])

    def __repr__(self) -> str:
        return f"AlphaCuts(support={self.cut(0)!r}, core={self.cut(1)!r})"


KINDS: dict[int, type[Uncertain]] = {2: Interval, 3: Triangular, 4: Trapezoidal}
