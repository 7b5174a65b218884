"""Reading a TOML model file, and choosing its form."""

import re
import tomllib
from collections.abc import Callable
from typing import Any

import numpy as np

from deap_fuzzy.errors import InputError, unknown
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.models.parsing import limits
from deap_fuzzy.models.parsing.source import Source
from deap_fuzzy.models.templates import aggregate_plan, linear, supply_chain
from deap_fuzzy.models.templates.recycling import template as recycling

FORMS: dict[str, Callable[[dict[str, Any], str], Model]] = {
    "linear": linear.build,
    "aggregate-plan": aggregate_plan.build,
    "supply-chain": supply_chain.build,
    "recycling": recycling.build,
}
_STRINGS_AND_COMMENTS = re.compile(r""""(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|#.*""")
_DEEP_KEY = re.compile(rf"\.(?:[^.,=\n]*+\.){{{limits.NESTING}}}")


def _require_modest(text: str) -> None:
    """Checked first: the parser is slow, recurses on brackets, and is quadratic in dotted keys."""
    bare = _STRINGS_AND_COMMENTS.sub("", text)
    listed = bare.partition("[variables]")[2].partition("\n[")[0].count("{")
    limits.require_model_size(listed + bare.count("[variables."), 0, bare.count("=") // 2)
    brackets = np.frombuffer(re.sub(r"[^\[\]{}]+", "", bare).encode(), dtype=np.uint8)
    depth = np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1), dtype=np.int32)
    if depth.max(initial=0) > limits.NESTING or _DEEP_KEY.search(bare):
        raise InputError(f"nested too deeply: the limit is {limits.NESTING} levels")


def _parsed(text: str) -> dict[str, Any]:
    _require_modest(text)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause = str(error)
        if re.match("Cannot overwrite|Cannot declare|Duplicate", cause):
            cause = f"a name is used twice: {cause}"
        numbers = re.findall(r"line (\d+)", cause)
        line = (
            text.split("\n")[int(numbers[0]) - 1] if numbers else text.rstrip().rpartition("\n")[2]
        )
        raise InputError(f"not valid TOML: {cause}: {line.strip()[:100]}") from None


def read_toml(text: str, name: str) -> Model:
    data = _parsed(text)
    if "model" not in data:
        raise InputError(f"the key model is missing; it is one of {', '.join(FORMS)}")
    form = str(data["model"]).strip().lower().replace("_", "-")
    if form not in FORMS:
        raise InputError(f"model: {unknown('model', data['model'], FORMS)}")
    return FORMS[form](data, name)


class TomlFormat:
    suffixes = (".toml",)

    def matches(self, source: Source) -> bool:
        return source.suffix in self.suffixes

    def read(self, source: Source) -> Model:
        return read_toml(source.read_text(), source.name)
