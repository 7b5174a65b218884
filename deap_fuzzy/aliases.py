"""Type aliases shared by the whole package, and by scripts that annotate their functions."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from deap_fuzzy.numbers.aliases import Array, Real
from deap_fuzzy.numbers.base import Number, Points, Values

Individual: TypeAlias = Any  # whatever DEAP's creator made
Toolbox: TypeAlias = Any  # DEAP is untyped
Map: TypeAlias = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]

__all__ = ["Array", "Individual", "Map", "Number", "Points", "Real", "Toolbox", "Values"]
