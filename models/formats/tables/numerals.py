"""What a typed cell means, given which mark is the decimal one."""

import re
import unicodedata
from itertools import pairwise, product

Points = tuple[float, ...]

_TIDY = str.maketrans("−–—‒▲△’`…〜∼", "------''~~~")  # Japanese accounts mark a loss with ▲
# East Asian code pages store ¥ and ₩ as a backslash.
CURRENCY = re.compile(
    r"(?:US|[ACRS]|AU|CA|NZ|HK|NT)?\$|[€£¥₹₩₽₺₪₫฿₱\\円元원]"
    r"|(?<![A-Za-z])(?:USD|EUR|GBP|JPY|CNY|INR|CHF|CAD|AUD|Rs\.?|kr\.?|zł|Kč)(?![A-Za-z])"
)
_GROUPED_AMOUNT = re.compile(r"\d{1,3}(?:(?:,\d\d)*(?:,\d{3})+\.\d+|(?:[. ]\d{3})+,\d\d)")
_GROUPED_WHOLE = re.compile(r"\d{1,3}(?:[, ]\d{3})+(?:\.\d+)?")
_RANGE = re.compile(r"\s*(?:\.{2,3}|~|\sto\s)\s*")
_PLUS_MINUS = re.compile(r"\s*(?:±|\+/?-)\s*")
_BRACKETS = re.compile(r"[\[({<](.*)[\])}>]")
_LONGEST_CELL = 200


def _numeral_pattern(decimal: str) -> re.Pattern[str]:
    mark, groups = re.escape(decimal), re.escape(",' _" if decimal == "." else ".' _")
    # Groups of three, or of two before the last three as in 2,30,000.
    grouped = (
        rf"[1-9]\d{{0,2}}(?P<g>[{groups}])(?:\d{{3}}(?P=g))*\d{{3}}|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    )
    if decimal == ",":
        grouped = grouped.partition("|")[0]
    return re.compile(
        rf"(?P<sign>[+-]?) ?(?P<whole>{grouped}|\d+|(?={mark}\d))(?:{mark}(?P<part>\d*))?"
        r"(?P<power>[eE][+-]?\d+)? *(?P<after>-?) ?(?P<percent>%?)"
    )


_NUMERALS = {decimal: _numeral_pattern(decimal) for decimal in ".,"}


def _numeral(text: str, decimal: str) -> float | None:
    # A price such as 12,- has no cents, and is not negative.
    found = _NUMERALS[decimal].fullmatch(re.sub(rf"(?<=\d)[{decimal}]--?$", "", text.strip()))
    if found is None or (found["sign"] and found["after"]):
        return None
    whole = re.sub(r"\D", "", found["whole"]) or "0"
    value = float(
        f"{found['sign'] or found['after']}{whole}.{found['part'] or 0}{found['power'] or ''}"
    )
    return float(f"{value / 100:.15g}") if found["percent"] else value


def _numerals(parts: list[str], decimal: str) -> list[Points]:
    values = [_numeral(part, decimal) for part in parts]
    return [] if None in values else [tuple(value for value in values if value is not None)]


def ascending(points: Points) -> bool:
    return all(low <= high for low, high in pairwise(points))


def _listed(inside: str, decimal: str) -> list[Points]:
    """The readings of what stands between brackets, where a comma may have either role."""
    if ";" in inside or "," not in inside:
        parts = inside.split(";") if ";" in inside else _RANGE.split(inside)
        return _numerals(parts if len(parts) > 1 else inside.split(), decimal)
    spaced = re.split(r"\s*,\s+", inside)
    if len(spaced) > 1 and (found := _numerals(spaced, decimal)):
        return found
    first, *rest = inside.split(",")
    if len(rest) > 7:
        return []
    found = []
    for joins in product("|,", repeat=len(rest)):
        parts = (first + "".join(map("".join, zip(joins, rest, strict=True)))).split("|")
        if 2 <= len(parts) <= 4 and not any(re.match(r"\s*-?0\d", part) for part in parts):
            found += _numerals(parts, decimal)
    in_order = [points for points in found if ascending(points)] or found[:1]
    return in_order[:1] if decimal == "." else in_order


def _bracketed(inside: str, decimal: str, round_brackets: bool, currencies: int) -> list[Points]:
    """The points of an uncertain number, or a negative amount as accountants write it."""
    amounts = _numerals([inside], decimal)
    negative: list[Points] = [
        (0.0 - amount,) for (amount,) in amounts if amount >= 0 and round_brackets
    ]
    is_numeral = any(_numeral(inside, mark) is not None for mark in ".,")
    one_amount = currencies == 1 or (not currencies and _GROUPED_AMOUNT.fullmatch(inside))
    if round_brackets and is_numeral and one_amount:
        return negative
    found = [points for points in _listed(inside, decimal) if 2 <= len(points) <= 4]
    doubtful = not found or (not currencies and _GROUPED_WHOLE.fullmatch(inside))
    return found + negative if doubtful else found


def readings(text: str, decimal: str) -> list[Points]:
    """Every way to read a cell as one number or as the points of an uncertain one."""
    if len(text) > _LONGEST_CELL or re.search("[²³¹⁰-⁹]", text):  # 10² must not become 102
        return []
    text = unicodedata.normalize("NFKC", text.translate(_TIDY))
    if decimal == "," and re.fullmatch(r"\W*[$£¥₹₩]\W*[1-9]\d{0,2},\d{3}\W*", text):
        return []  # where these signs come first, a comma parts the thousands
    text, currencies = CURRENCY.subn("", text)
    text = text.strip()
    if bracketed := _BRACKETS.fullmatch(text):
        inside = bracketed[1].strip()
        if _PLUS_MINUS.search(inside):
            return readings(inside, decimal)
        return _bracketed(inside, decimal, text[0] == "(", currencies)
    if len(parts := _PLUS_MINUS.split(text)) == 2:
        return [
            (centre - radius, centre + radius)
            for centre, spread in _numerals(parts, decimal)
            for radius in [spread * abs(centre) if parts[1].endswith("%") else spread]
        ]
    parts = _RANGE.split(text)
    return _numerals(parts, decimal) if len(parts) <= 4 else []
