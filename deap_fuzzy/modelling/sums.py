"""Collecting an expression's terms by variable, and by the uncertain number that they share."""

import math
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from deap_fuzzy.aliases import Number
from deap_fuzzy.errors import InputWarning, listing
from deap_fuzzy.modelling.expressions import Source, Term
from deap_fuzzy.modelling.quantities import Quantities, coefficient_name
from deap_fuzzy.numbers.base import Uncertain, points_of
from deap_fuzzy.numbers.points import outline

_CANCELLED = 1e-15  # a sum this small beside its terms is rounding error
_NAMED_TERMS = 3  # in the name of a number that has none of its own

Key = str | None  # a variable's name, or None for the constant


class Share(NamedTuple):
    """One uncertain number, with its multiple in each term."""

    name: str
    is_parameter: bool
    number: Uncertain
    multiples: Mapping[Key, float]


class Sum(NamedTuple):
    """Each term's range. `shares` is empty unless a number has a name or is in several terms."""

    terms: Mapping[str, Number]
    constant: Number
    shares: Sequence[Share] = ()


def collected(terms: Iterable[tuple[Key, Term]], constant_name: str) -> Sum:
    """The sum of these terms. `constant_name` is for an uncertain constant that has no name."""
    listed = list(terms)
    uses: dict[Source, list[tuple[Key, Term]]] = defaultdict(list)
    for key, term in listed:
        if term.source is not None:
            uses[term.source].append((key, term))
    tied = {source: used for source, used in uses.items() if source.name or len(used) > 1}

    alone: dict[Key, Number] = {}
    for key, term in listed:
        if term.source in tied:
            alone.setdefault(key, 0.0)
        else:
            _warn_if_written_twice(key, alone.get(key, 0.0), term.number)
            alone[key] = alone[key] + term.number if key in alone else term.number
    ranges, shares = dict(alone), []
    for source, used in tied.items():
        multiples = _multiples(used)
        for key, multiple in multiples.items():
            ranges[key] = ranges[key] + source.number * multiple
        if multiples:
            name = source.name or _name_of(list(multiples), constant_name)
            shares.append(Share(name, bool(source.name), source.number, multiples))
    if shares:
        shares += [
            Share(_name_of([key], constant_name), False, number, {key: 1.0})
            for key, number in alone.items()
            if isinstance(number, Uncertain)
        ]
    shares = _with_distinct_names(shares)
    constant = 0.0 + ranges.pop(None, 0.0)
    by_variable = {key: number for key, number in ranges.items() if key is not None}
    return Sum(by_variable, constant, [share for share in shares if share.number.radius])


def _warn_if_written_twice(key: Key, so_far: Number, number: Number) -> None:
    """In `price * x - 0.3 * price * x`, the second price has lost its link to the first."""
    if not (isinstance(so_far, Uncertain) and isinstance(number, Uncertain) and so_far.radius):
        return
    share, own, other = number.radius / so_far.radius, points_of(so_far), points_of(-number)
    # A number such as 0 ± 1 is its own opposite, and so says nothing about where it came from.
    if (
        share
        and so_far.centre
        and own.shape == other.shape
        and np.allclose(share * own, other, atol=0)
    ):
        place = "the constant" if key is None else f"the coefficient of {key}"
        warnings.warn(
            f"{place} takes {-number:g} from {so_far:g}, as two numbers that vary apart. If they "
            "are one quantity, make it a Parameter",
            InputWarning,
            stacklevel=1,
        )


def _multiples(used: list[tuple[Key, Term]]) -> dict[Key, float]:
    parts: dict[Key, list[float]] = defaultdict(list)
    for key, term in used:
        parts[key].append(term.multiple)
    totals = {key: math.fsum(each) for key, each in parts.items()}
    return {
        key: total
        for key, total in totals.items()
        if not abs(total) <= _CANCELLED * max(map(abs, parts[key])) < math.inf
    }


def _with_distinct_names(shares: list[Share]) -> list[Share]:
    seen = Counter(share.name for share in shares if share.is_parameter)
    renamed = []
    for share in shares:
        seen[share.name] += not share.is_parameter
        is_repeat = seen[share.name] > 1 and not share.is_parameter
        renamed.append(
            share._replace(name=f"{share.name} ({seen[share.name]})") if is_repeat else share
        )
    return renamed


def _name_of(keys: list[Key], constant_name: str) -> str:
    variables = [key for key in keys if key is not None]
    return coefficient_name(listing(variables, _NAMED_TERMS)) if variables else constant_name


def as_quantities(
    shares: Sequence[tuple[int, Share]], columns: Mapping[str, int]
) -> Quantities | None:
    """Shares, each with its owner, as arrays."""
    if not shares:
        return None
    entries = [
        (row, columns[key], multiple)
        for row, (_, share) in enumerate(shares)
        for key, multiple in share.multiples.items()
        if key is not None
    ]
    row, column, data = np.reshape(entries, (-1, 3)).T
    places = row.astype(np.intp), column.astype(np.intp)
    return Quantities(
        tuple(share.name for _, share in shares),
        np.array([share.is_parameter for _, share in shares]),
        np.column_stack([outline(points_of(share.number)) for _, share in shares]),
        sparse.csr_array((data, places), (len(shares), len(columns))),
        np.array([share.multiples.get(None, 0.0) for _, share in shares]),
        np.array([owner for owner, _ in shares], dtype=np.intp),
    )
