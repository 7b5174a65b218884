"""Names that mark one point of an uncertain number, such as `chairs (low)` or `optimistic`."""

import re
from typing import NamedTuple

from deap_fuzzy.models.parsing import words
from deap_fuzzy.models.parsing.text import folded

# Whether `good` is the low end or the high one depends on the number.
POINTS = words.spellings(
    low="lo|lower|lowest|least|min|minimum|left|l",
    likely="most likely|most possible|most probable|mostlikely|probable|mode|modal|ml|peak"
    "|realistic|expected|nominal|typical|base|base case|mid|middle|medium|med|centre|center"
    "|mean|avg|average|normal|m",
    high="hi|upper|highest|max|maximum|right|u|h|r",
    good="optimistic|most optimistic|opt|best|best case",
    bad="pessimistic|most pessimistic|pess|pes|worst|worst case",
)
# Grades of a product can be low, medium and high, but are never called by these words.
_ONLY_ESTIMATES = re.compile(r"likely|possible|probable|mode|modal|imistic|case")
# `low-fat milk` and `high season` are whole names.
_QUALITIES = re.compile(
    r"(grade|quality|fat|sul(ph|f)ur|carbon|octane|end|season|risk|speed|skill(ed)?|income|tech"
    r"|density|pressure|voltage|priority)\b"
)

_LABEL = "|".join(sorted(POINTS, key=len, reverse=True)).replace(" ", "[ _-]")
_GAP = r"[\s_.:,/-]"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"(?P<base>)[(\[]?(?P<label>{_LABEL})(?: estimate| value)?[)\]]?",
        rf"(?P<base>.+?){_GAP}*[(\[](?P<label>{_LABEL})[)\]]",
        rf"(?P<base>.+?)(?:{_GAP}+|(?-i:(?<=[a-z\d])(?=[A-Z])))(?P<label>{_LABEL})",
        rf"[(\[]?(?P<label>{_LABEL})(?:[)\]]{_GAP}*|{_GAP}+)(?P<base>.+)",
    )
]
_LONGEST_NAME = 120
_PLAIN_NAME = re.compile(r"[^\W_]\d+")  # such as x12, which is quicker to rule out first


class Labelled(NamedTuple):
    base: str  # the name without its label
    point: str
    certain: bool  # the label can only mean an estimate
    faint: bool  # like the `l` of `arm l`, it means an estimate only in a set of three


def labelled(name: str) -> Labelled | None:
    """A name's label, which may come first or last, or be the whole name."""
    if len(name) > _LONGEST_NAME or _PLAIN_NAME.fullmatch(name):
        return None
    for form in _FORMS:
        if found := form.fullmatch(name):
            label = folded(found["label"].replace("-", " "))
            before_quality = found.start("label") == 0 and _QUALITIES.match(folded(found["base"]))
            if label in POINTS and not before_quality:
                certain = _ONLY_ESTIMATES.search(label) is not None
                faint = len(label) == 1 or label in ("left", "right")
                return Labelled(found["base"], POINTS[label], certain, faint)
    return None


def is_label(text: str) -> bool:
    found = labelled(text)
    return found is not None and not found.base
