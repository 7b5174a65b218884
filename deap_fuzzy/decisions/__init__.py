"""Choosing one plan from many."""

from deap_fuzzy.decisions.choice import Choice
from deap_fuzzy.decisions.compromise import compromise_model, relaxed_model
from deap_fuzzy.decisions.max_min import max_min
from deap_fuzzy.decisions.q_core import fuzzy_q_core, q_core

__all__ = ["Choice", "compromise_model", "fuzzy_q_core", "max_min", "q_core", "relaxed_model"]
