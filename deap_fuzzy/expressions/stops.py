"""Why a function could not be traced, and where."""

import linecache
import math
import re
import sys
import traceback
from pathlib import Path

import numpy as np

_LIBRARIES = {"deap_fuzzy", "numpy", "scipy", "pandas", *sys.stdlib_module_names}
_NUMPY_NAMES = {"pow": "power", "atan": "arctan", "asin": "arcsin", "acos": "arccos", "fsum": "sum"}


class Untraceable(BaseException):
    """It is no `Exception`, so that a user's `except Exception` cannot turn it into a value."""

    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy = cause, remedy


def is_users_code(module_names: dict[str, object]) -> bool:
    return str(module_names.get("__name__")).partition(".")[0] not in _LIBRARIES


def explanation(error: BaseException) -> str:
    """The file, the line and the call at which tracing stopped, the cause, and what would help."""
    if isinstance(error, Untraceable):
        cause, remedy = error.cause, error.remedy
    else:
        cause, remedy = f"it raised {type(error).__name__}: {str(error)[:120]}", ""
    places = traceback.extract_tb(error.__traceback__)
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    own = [
        place for place, frame in zip(places, frames, strict=True) if is_users_code(frame.f_globals)
    ]
    where = ""
    if own:
        call = _call_at(own[-1])
        where = f" at {Path(own[-1].filename).name}, line {own[-1].lineno}"
        where += f", in `{call}`" if call else ""
        remedy = _numpy_for_math(call) or remedy
    return f"Tracing stopped{where}: {cause}." + (f" To get a proof, {remedy}." if remedy else "")


def _call_at(place: traceback.FrameSummary) -> str:
    line = linecache.getline(place.filename, place.lineno or 0)
    end = place.end_colno if place.end_lineno == place.lineno else None
    return line.encode()[place.colno : end].decode(errors="replace").strip()[:100]


def _numpy_for_math(call: str) -> str | None:
    called = re.match(r"(\w+\.)?(\w+)\(", call)
    if called is None or called[1] in ("np.", "numpy.") or not hasattr(math, called[2]):
        return None
    twin = _NUMPY_NAMES.get(called[2], called[2])
    return f"write np.{twin} for math.{called[2]}" if hasattr(np, twin) else None
