"""Proportional and lexicase selection. Every function returns references, not copies."""

import numpy as np
from deap import tools as deap_tools

from deap_fuzzy.aliases import Array, Individual
from deap_fuzzy.arrays import selection
from deap_fuzzy.errors import InputError
from deap_fuzzy.randomness import generator
from deap_fuzzy.tools.crisp import has_crisp_values
from deap_fuzzy.tools.emo import Population, require_some
from deap_fuzzy.tools.individuals import keys_of, picked


def _suits_deaps_wheel(individuals: Population, fit_attr: str) -> bool:
    """DEAP's wheel is right only for crisp values that are to be maximised and not negative."""
    if not has_crisp_values(individuals, fit_attr):
        return False
    fitnesses = [getattr(individual, fit_attr) for individual in individuals]
    shares = [fitness.values[0] for fitness in fitnesses]
    return bool(fitnesses[0].weights[0] > 0 and min(shares) >= 0 and 0 < sum(shares) < np.inf)


def _spun(individuals: Population, pointers: Array, fit_attr: str) -> list[Individual]:
    maximise = getattr(individuals[0], fit_attr).weights[0] > 0
    chances = selection.wheel(keys_of(individuals, fit_attr), maximise)
    return picked(individuals, selection.spin(chances, pointers))


def selRoulette(individuals: Population, k: int, fit_attr: str = "fitness") -> list[Individual]:
    """`k` spins of a wheel on the first objective, which favours the better when minimising too."""
    if not require_some(individuals, k):
        return []
    if _suits_deaps_wheel(individuals, fit_attr):
        return list(deap_tools.selRoulette(individuals, k, fit_attr))
    return _spun(individuals, generator().random(k), fit_attr)


def selStochasticUniversalSampling(
    individuals: Population, k: int, fit_attr: str = "fitness"
) -> list[Individual]:
    """One spin of `selRoulette`'s wheel, with `k` evenly spaced pointers."""
    if not require_some(individuals, k):
        return []
    if _suits_deaps_wheel(individuals, fit_attr):
        return list(deap_tools.selStochasticUniversalSampling(individuals, k, fit_attr))
    return _spun(individuals, (np.arange(k) + generator().random()) / k, fit_attr)


def _lexicase(individuals: Population, k: int, epsilon: float | None) -> list[Individual]:
    if not require_some(individuals, k):
        return []
    return picked(individuals, selection.lexicase(generator(), keys_of(individuals), k, epsilon))


def selLexicase(individuals: Population, k: int) -> list[Individual]:
    """Keep the best on each objective in turn, in random order."""
    if has_crisp_values(individuals):
        return list(deap_tools.selLexicase(individuals, k))
    return _lexicase(individuals, k, 0.0)


def selEpsilonLexicase(individuals: Population, k: int, epsilon: float) -> list[Individual]:
    """`selLexicase` that keeps everyone within `epsilon` of the best."""
    if not epsilon >= 0:
        raise InputError(f"epsilon must be 0 or more, not {epsilon!r}")
    if has_crisp_values(individuals):
        return list(deap_tools.selEpsilonLexicase(individuals, k, epsilon))
    return _lexicase(individuals, k, epsilon)


def selAutomaticEpsilonLexicase(individuals: Population, k: int) -> list[Individual]:
    """`selEpsilonLexicase` with the median absolute deviation as its epsilon."""
    if has_crisp_values(individuals):
        return list(deap_tools.selAutomaticEpsilonLexicase(individuals, k))
    return _lexicase(individuals, k, None)
