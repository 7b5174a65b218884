"""The four case studies, and the readers and writers of model files."""

from deap_fuzzy.models.case_files import published_plans, write_case
from deap_fuzzy.models.formats.mps import export
from deap_fuzzy.models.formats.tables.plans import read_plans
from deap_fuzzy.models.loading import CASES, load

__all__ = ["CASES", "export", "load", "published_plans", "read_plans", "write_case"]
