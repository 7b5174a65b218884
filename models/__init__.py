"""The four case studies, and the readers and writers of model files."""

from deap_fuzzy.models.case_files import published_plans, write_case
from deap_fuzzy.models.loading import CASES, load
from deap_fuzzy.models.mps import export
from deap_fuzzy.models.tables.plans import read_plans

__all__ = ["CASES", "export", "load", "published_plans", "read_plans", "write_case"]
