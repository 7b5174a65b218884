"""Stored pickles of linear models look for `Region` here."""

from deap_fuzzy.modelling.region import Region

__all__ = ["Region"]
