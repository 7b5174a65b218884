"""Telling whether a model is the one that a checkpoint was made with."""

import hashlib
import json

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.numbers.base import points_of
from deap_fuzzy.randomness import globals_restored
from deap_fuzzy.registry import name_of


def fingerprint(model: Model) -> str:
    """A hash of the model's names and numbers. Checkpoints store it, so it must never change."""
    variables = model.variables
    digest = hashlib.sha256(json.dumps([variables.names, model.objective_names]).encode())
    for part in variables.encoding.structured:
        digest.update(name_of(type(part.encoding)).encode())
    for _, encoding in variables.encoding.symbolic:
        digest.update(encoding.description.encode())
    for array in model.defining_arrays():
        digest.update(np.ascontiguousarray(array + 0.0, dtype="<f8").tobytes())
    return digest.hexdigest()


def probe(model: Model, plans: Array) -> Array:
    """What a function model makes of some plans. Code has no numbers to hash, but it has this."""
    if not model.runs_user_code:
        return np.zeros(0)
    with globals_restored():
        values, violation = model.evaluate(plans, seed=0)
    return np.concatenate([violation, *(points_of(value).ravel() for value in values)])


def _agree(one: Array, other: Array) -> bool:
    return one.shape == other.shape and np.allclose(one, other, rtol=1e-9, atol=0.0)


def same_behaviour(model: Model, plans: Array, values: Array) -> bool:
    """Whether the model still gives these values, or has noise that no seed controls."""
    now = probe(model, plans)
    return _agree(now, values) or not _agree(now, probe(model, plans))
