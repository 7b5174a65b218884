"""The four case studies, and the readers and writers of model files."""

from deap_fuzzy.models.case_files import published_plans, write_case
from deap_fuzzy.models.formats.mps_lp.export import export
from deap_fuzzy.models.formats.registry import Format, register_format
from deap_fuzzy.models.formats.tables.plans import read_plans
from deap_fuzzy.models.loading import CASES, load
from deap_fuzzy.models.parsing.source import Source

__all__ = [
    "CASES",
    "Format",
    "Source",
    "export",
    "load",
    "published_plans",
    "read_plans",
    "register_format",
    "write_case",
]
