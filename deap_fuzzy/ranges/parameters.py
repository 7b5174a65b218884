"""Named uncertain numbers, laid out as the coordinates of a point."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from deap_fuzzy.aliases import Array, Number
from deap_fuzzy.errors import InputError, listing
from deap_fuzzy.numbers.base import Uncertain, as_uncertain


def checked_parameters(given: Mapping[str, Number]) -> dict[str, Uncertain]:
    """Each parameter as an uncertain number. A plain one has no width."""
    if not isinstance(given, Mapping):
        raise InputError(f"parameters must be a dict of uncertain numbers by name, not {given!r}")
    numbers = {}
    for name, value in given.items():
        if not isinstance(name, str):
            raise InputError(f"a parameter's name must be text, not {name!r}")
        if isinstance(value, tuple) and not any(isinstance(each, Uncertain) for each in value):
            raise InputError(
                f"the parameter {name!r} is the tuple {value!r}; write a range as an Interval or "
                "a Triangular, and several plain numbers as a list"
            )
        try:
            number = as_uncertain(value)
        except (TypeError, ValueError):
            raise InputError(f"the parameter {name!r} must be a number, not {value!r}") from None
        if not (np.isfinite(number.lo).all() and np.isfinite(number.hi).all()):
            raise InputError(f"the parameter {name!r} must have finite ends, not {value!r}")
        numbers[name] = number
    return numbers


class Parameters:
    """A point has a coordinate for each number that has width, also within an array."""

    def __init__(self, numbers: Mapping[str, Uncertain]) -> None:
        self.numbers = dict(numbers)
        self._all_likely = _flat([number.likely for number in numbers.values()])
        self._varies = _flat([number.radius for number in numbers.values()]) > 0
        self.likely = self._all_likely[self._varies]
        self._cuts: dict[float, tuple[Array, Array]] = {}

    def __len__(self) -> int:
        return len(self.likely)

    @cached_property
    def _all_names(self) -> list[str]:
        return [
            f"{name}[{', '.join(map(str, index))}]" if index else name
            for name, number in self.numbers.items()
            for index in np.ndindex(number.shape)
        ]

    @property
    def names(self) -> list[str]:
        """The name of each coordinate, such as `rate` or `prices[2]`."""
        return [self._all_names[place] for place in np.flatnonzero(self._varies)]

    def cut(self, level: float) -> tuple[Array, Array]:
        """The lowest and the highest corner of the box of points at a possibility level."""
        if level not in self._cuts:
            cuts = [number.cut(level) for number in self.numbers.values()]
            lower, upper = _flat([cut.lo for cut in cuts]), _flat([cut.hi for cut in cuts])
            self._cuts[level] = lower[self._varies], upper[self._varies]
        return self._cuts[level]

    @property
    def are_intervals(self) -> bool:
        """Whether every level has the same box."""
        return np.array_equal(self.cut(0.0), self.cut(1.0))

    def arguments(self, points: Array) -> dict[str, Array]:
        """By name, the value at each of these points."""
        table = np.tile(self._all_likely, (len(points), 1))
        table[:, self._varies] = points
        arguments, start = {}, 0
        for name, number in self.numbers.items():
            stop = start + int(np.prod(number.shape))
            arguments[name] = table[:, start:stop].reshape(len(points), *number.shape).copy()
            start = stop
        return arguments

    def describe(self, point: Array) -> str:
        """A point in words. The values that are not the likely ones come first."""
        values = self._all_likely.copy()
        values[self._varies] = point
        places = np.argsort(values == self._all_likely, kind="stable")
        return listing(f"{self._all_names[place]}={values[place].item()!r}" for place in places)


def _flat(parts: list[Array]) -> Array:
    return np.concatenate([np.zeros(0), *map(np.ravel, parts)])


def keywords_at(arguments: Mapping[str, Array], row: int) -> dict[str, float | Array]:
    """One point's arguments, in which a single number is a Python float."""
    return {
        name: values.item(row) if values.ndim == 1 else values[row]
        for name, values in arguments.items()
    }
