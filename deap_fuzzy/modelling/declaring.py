"""The two ways to describe a function model's variables: by bounds, or by name with encodings."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.encodings.base import ENCODINGS, Encoding
from deap_fuzzy.encodings.numeric import Real
from deap_fuzzy.errors import InputError, unknown
from deap_fuzzy.modelling.base import Variables, require_distinct

Bounds: TypeAlias = Sequence[tuple[float, float]]
IntegerChoice: TypeAlias = bool | Sequence[bool | int | str]
EncodingLike: TypeAlias = Encoding | Sequence[Any]  # the items are an encoding's own arguments


def checked_names(kind: str, names: Sequence[str], count: int) -> tuple[str, ...]:
    """The names, if there are `count` of them and all differ."""
    checked = tuple(names)
    if len(checked) != count:
        raise InputError(f"got {len(checked)} {kind} names for {count} {kind}s")
    require_distinct(kind, checked)
    return checked


def from_bounds(bounds: Bounds, integer: IntegerChoice, names: Sequence[str] | None) -> Variables:
    """Numbers that a function gets as one array."""
    try:
        lower, upper = np.array(bounds, dtype=float).reshape(len(bounds), 2).T
    except (TypeError, ValueError):
        advice = "; pass a dict by name as variables=" if isinstance(bounds, Mapping) else ""
        raise InputError(
            f"bounds must be a list of (min, max), one for each variable{advice}"
        ) from None
    if names is None:
        names = [f"x{index}" for index in range(len(lower))]
    names = checked_names("variable", names, len(lower))
    _require_finite(names, lower, upper)
    return Variables(names, lower, upper, _integer_flags(integer, names))


def from_encodings(described: Mapping[str, EncodingLike]) -> Variables:
    """Variables that a function gets by name. A wide one has the columns `name[0]`, `name[1]`..."""
    if not isinstance(described, Mapping) or not described:
        raise InputError(
            f"variables must be a dict with an encoding or (low, high) by name, not {described!r}"
        )
    encodings: dict[str, Encoding] = {}
    names: list[str] = []
    for name, description in described.items():
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"a variable needs a name, not {name!r}")
        try:
            encodings[name] = _as_encoding(description)
        except InputError as error:
            raise InputError(f"variable {name!r}: {error}") from None
        width = encodings[name].width
        names += [name] if width == 1 else [f"{name}[{column}]" for column in range(width)]
    lower = np.concatenate([encoding.low for encoding in encodings.values()])
    upper = np.concatenate([encoding.up for encoding in encodings.values()])
    integer = np.concatenate([encoding.integer for encoding in encodings.values()])
    _require_finite(names, lower, upper)
    return Variables(tuple(names), lower, upper, integer, encodings)


def _as_encoding(description: EncodingLike) -> Encoding:
    """An encoding from itself, `(low, high)`, or a registered name followed by its arguments."""
    if isinstance(description, np.ndarray):
        description = description.tolist()
    match description:
        case Encoding():
            encoding = description
        case [str(name), *arguments]:
            kind = ENCODINGS.find(name)
            try:
                encoding = kind(*arguments)
            except TypeError as error:
                raise InputError(f"the encoding {name!r} got wrong arguments: {error}") from error
        case [low, high]:
            encoding = Real(low, high)
        case _:
            raise InputError(
                f"expected (low, high) or an encoding such as Integer(1, 6), not {description!r}"
            )
    if not hasattr(encoding, "low") or encoding.width == 0:
        raise InputError(
            f"{type(encoding).__name__} has no columns; pass their bounds to super().__init__"
        )
    return encoding


def _require_finite(names: Sequence[str], lower: Array, upper: Array) -> None:
    unbounded = ~np.isfinite(lower) | ~np.isfinite(upper)
    if unbounded.any():
        first = int(unbounded.argmax())
        raise InputError(
            f"variable {names[first]!r} needs finite bounds, "
            f"not ({lower[first]:g}, {upper[first]:g})"
        )


def _integer_flags(integer: IntegerChoice, names: tuple[str, ...]) -> Array:
    """A flag for each variable, from one for all, one for each, or some indices or names."""
    flags = np.asarray(integer)
    if flags.dtype == bool and flags.shape in ((), (len(names),)):
        return np.broadcast_to(flags, len(names)).copy()
    if isinstance(integer, bool) or flags.dtype == bool or len(set(integer)) < len(integer):
        raise InputError("integer must have True or False for each variable, or distinct indices")
    whole = np.zeros(len(names), dtype=bool)
    for item in integer:
        if item not in names and item not in range(len(names)):
            raise InputError(f"integer: {unknown('variable', item, names)}")
        whole[names.index(item) if isinstance(item, str) else item] = True
    return whole
