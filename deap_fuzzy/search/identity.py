"""Telling whether a model is the one that a checkpoint was made with."""

import hashlib
import json

import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.modelling.function import FunctionModel
from deap_fuzzy.modelling.linear import LinearModel
from deap_fuzzy.numbers.base import points_of
from deap_fuzzy.randomness import globals_restored


def fingerprint(model: Model) -> str:
    """A hash of the model's names and numbers. Checkpoints store it, so it must never change."""
    variables = model.variables
    arrays = [np.sign(model.weights), variables.lower, variables.upper, variables.integer]
    if isinstance(model, LinearModel):
        matrix = model.rows.matrix.sorted_indices()
        arrays += [matrix.indptr, matrix.indices, matrix.data, model.rows.lower, model.rows.upper]
        arrays += [points_of(n) for o in model.objectives for n in (o.coefficients, o.constant)]
    digest = hashlib.sha256(json.dumps([variables.names, model.objective_names]).encode())
    for array in arrays:
        digest.update(np.ascontiguousarray(array + 0.0, dtype="<f8").tobytes())
    return digest.hexdigest()


def probe(model: Model, plans: Array) -> Array:
    """What a function model makes of some plans. Code has no numbers to hash, but it has this."""
    if not isinstance(model, FunctionModel):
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
