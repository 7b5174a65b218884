"""What a strategy keeps from one generation to the next."""

from typing import Any, TypeAlias

import numpy as np

from deap_fuzzy.errors import InputError

# Numbers, text, None and arrays of numbers. Only the strategy knows which name holds which.
Memory: TypeAlias = dict[str, Any]

_NUMERIC_KINDS = "biufc"  # NumPy's codes for booleans, integers, floats and complex numbers


def checked_copy(memory: Memory) -> Memory:
    """The memory as a checkpoint would give it back, so that resuming changes nothing."""
    copy: Memory = {}
    for name, value in memory.items():
        if not isinstance(name, str):
            raise InputError(f"a strategy's memory needs text as its keys, not {name!r}")
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, np.ndarray) and value.dtype.kind in _NUMERIC_KINDS:
            copy[name] = np.array(value, order="C")
        elif value is None or isinstance(value, int | float | str):
            copy[name] = value
        else:
            raise InputError(
                f"memory[{name!r}] is a {type(value).__name__}, which a checkpoint cannot hold; "
                "keep a number, text or a NumPy array of numbers"
            )
    return copy
