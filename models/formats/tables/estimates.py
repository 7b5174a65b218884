"""Uncertain numbers whose low, likely and high values stand in columns or rows of their own."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from deap_fuzzy.models.formats.tables.labels import Labelled
from deap_fuzzy.models.formats.tables.numerals import Points, ascending
from deap_fuzzy.models.parsing.text import folded

_SHAPES = (("low", "likely", "high"), ("low", "high"), ("good", "likely", "bad"), ("good", "bad"))


class Group(NamedTuple):
    """The column or the row of one thing, or those of its points in order."""

    name: str
    members: tuple[int, ...]
    either_way: bool = False  # from optimistic to pessimistic, which may rise or fall
    certain: bool = True  # the labels cannot be parts of ordinary names

    @property
    def middle(self) -> int:
        return self.members[len(self.members) // 2]

    def in_order(self, values: Points) -> Points | None:
        """A number's points from low to high, or None if these values are not such points."""
        if ascending(values):
            return values
        return values[::-1] if self.either_way and ascending(values[::-1]) else None


def labelled_groups(
    names: dict[int, str], labels: dict[int, Labelled]
) -> tuple[list[Group], list[Group]]:
    """The sets of names that differ only in their labels: whole ones, and those that lack an end.

    A name without a label is the likely value between `name low` and `name high`.
    """
    families: dict[str, list[int]] = {}
    for member, label in labels.items():
        families.setdefault(folded(label.base), []).append(member)
    unlabelled = {folded(n): m for m, n in names.items() if n and m not in labels} if labels else {}
    whole, partial = [], []
    for base, members in families.items():
        points = {labels[member].point: member for member in members}
        distinct = len(points) == len(members)
        name = labels[members[0]].base
        certain = any(labels[member].certain for member in members)
        if base in unlabelled and "likely" not in points:
            points["likely"] = unlabelled[base]
            members = [*members, unlabelled[base]]
        if len(points) < 3 and any(labels[m].faint for m in members if m in labels):
            continue
        shape = next((shape for shape in _SHAPES if set(shape) == set(points)), None)
        if shape and distinct:
            whole.append(
                Group(name, tuple(map(points.__getitem__, shape)), "good" in shape, certain)
            )
        elif len(members) > 1:
            partial.append(Group(name, tuple(sorted(members)), certain=certain))
    return whole, partial


def stated_points(filled: Sequence[bool]) -> list[int] | None:
    """Which cells make up a number: all, both ends, or the likely one. None if it lacks an end."""
    places = [place for place, has_value in enumerate(filled) if has_value]
    both_ends = filled[0] and filled[-1]
    return places if not places or both_ends or (len(filled) == 3 and places == [1]) else None


def fits(group: Group, numbers: Iterable[list[Points]]) -> bool:
    """Whether each list of cells, as glanced at, could be the points of one number."""
    for cells in numbers:
        if stated_points([bool(cell) for cell in cells]) is None:
            return False
        if any(len(cell) > 1 for cell in cells):
            return False
        if group.in_order(tuple(cell[0] for cell in cells if cell)) is None:
            return False
    return True
