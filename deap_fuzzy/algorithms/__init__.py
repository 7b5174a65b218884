"""A stand-in for `deap.algorithms`, with the four papers' loops and MOEA/D beside DEAP's own."""

from deap.algorithms import (
    eaGenerateUpdate,
    eaMuCommaLambda,
    eaMuPlusLambda,
    eaSimple,
    varAnd,
    varOr,
)

from deap_fuzzy.algorithms.ensga2 import eaENSGA2
from deap_fuzzy.algorithms.fbga import SCENARIOS, Scenario, eaFBGA
from deap_fuzzy.algorithms.hmga import eaHMGA
from deap_fuzzy.algorithms.moead import eaMOEAD
from deap_fuzzy.algorithms.roulette import eaRoulette

__all__ = [
    "SCENARIOS",
    "Scenario",
    "eaENSGA2",
    "eaFBGA",
    "eaGenerateUpdate",
    "eaHMGA",
    "eaMOEAD",
    "eaMuCommaLambda",
    "eaMuPlusLambda",
    "eaRoulette",
    "eaSimple",
    "varAnd",
    "varOr",
]
