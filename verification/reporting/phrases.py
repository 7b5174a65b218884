"""Numbers in words."""

import math

from deap_fuzzy.aliases import Number
from deap_fuzzy.numbers import Uncertain
from deap_fuzzy.verification.judging.quality import Figure


def amount(value: float) -> str:
    """A number as a planner would write it."""
    if value != 0 and not 1e-4 <= abs(value) < 1e15:
        return f"{value:.4g}"
    text = f"{value + 0.0:,.2f}" if abs(value) >= 999.9995 else f"{value + 0.0:.6g}"
    return text.removesuffix(".00")


def percent(share: float, up: bool = True) -> str:
    """Three digits, rounded away from the flattering side so that a bound stays a bound."""
    if share <= 0:
        return "0%"
    if share < 1e-6:
        return "0.0001%" if up else "0%"
    scale = 10.0 ** (2 - math.floor(math.log10(100 * share)) + (not up))
    digits = math.ceil(100 * share * scale - 1e-6) if up else math.floor(100 * share * scale + 1e-6)
    return f"{digits / scale:g}%"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def value_in_words(value: Number) -> str:
    if not isinstance(value, Uncertain) or not value.radius:
        return amount(float(value))
    return f"{amount(value.likely)} (from {amount(value.lo)} to {amount(value.hi)})"


def figure_in_words(name: str, figure: Figure) -> str:
    if name in ("gap", "points_found"):
        shown = percent(figure.value, up=name == "gap")
    else:
        shown = (
            f"{math.floor(figure.value * 1e5 + 1e-7) / 1e5:g}"
            if name == "hypervolume_ratio"
            else f"{figure.value:.3g}"
        )
    forms = {
        "exact": "{}",
        "lower bound": "at least {}",
        "upper bound": "at most {}",
        "estimate": "{} (estimate)",
    }
    return forms[figure.kind].format(shown)
