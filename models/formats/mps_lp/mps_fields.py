"""The fields of a line of MPS: split at spaces (free), or taken from set columns (fixed)."""

import math

from deap_fuzzy.errors import InputError

# From 0, and without the end. Past the last gap, punched cards had a sequence number.
_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_GAPS = ((0, 1), (3, 4), (12, 14), (22, 24), (36, 39), (47, 49), (61, 72))


class NotFixedError(Exception):
    """A line does not keep to the columns of fixed MPS."""


def fixed_fields(line: str) -> list[str]:
    """The fields that are not blank. A name may hold spaces."""
    if any(line[start:end].strip() for start, end in _GAPS):
        raise NotFixedError
    fields = (line[start:end].strip() for start, end in _FIELDS)
    return [field for field in fields if field]


def number(field: str, owner: str) -> float:
    """The value that a line gives to a row or a variable."""
    try:
        value = float(field)
    except ValueError:
        value = _fortran_number(field)
    if math.isnan(value) or "_" in field:
        raise InputError(f"{field!r} is not a number, as {owner!r} needs")
    return value


def _fortran_number(field: str) -> float:
    try:
        return float(field.lower().replace("d", "e"))
    except ValueError:
        return math.nan
