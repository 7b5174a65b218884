"""Spreading work over cores and hosts. SCOOP is loaded only when it is first used."""

from deap_fuzzy.parallel.chunks import chunked_map, scoop_map
from deap_fuzzy.parallel.workers import Workers

__all__ = ["Workers", "chunked_map", "scoop_map"]
