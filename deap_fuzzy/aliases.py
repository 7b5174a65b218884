"""Type aliases shared by the whole package."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Real: TypeAlias = Any  # a float, or an array of floats
Number: TypeAlias = Any  # a Real, or an uncertain number
Individual: TypeAlias = Any  # whatever DEAP's creator made
Toolbox: TypeAlias = Any
Map: TypeAlias = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]
