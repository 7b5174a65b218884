"""Kinds of variable: how each is sampled, varied, repaired and decoded."""

from deap_fuzzy.encodings.base import Encoding, register_encoding
from deap_fuzzy.encodings.categorical import Categorical
from deap_fuzzy.encodings.numeric import Integer, Real
from deap_fuzzy.encodings.permutation import Permutation
from deap_fuzzy.encodings.plan import PlanEncoding

__all__ = [
    "Categorical",
    "Encoding",
    "Integer",
    "Permutation",
    "PlanEncoding",
    "Real",
    "register_encoding",
]
