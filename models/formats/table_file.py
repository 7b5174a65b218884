"""A model in a CSV, TSV or xlsx table. The reading is in `tables/`."""

from deap_fuzzy.modelling.base import Model
from deap_fuzzy.models.formats.tables import sheets
from deap_fuzzy.models.formats.tables.model import read_table_model
from deap_fuzzy.models.parsing.source import Source


class TableFormat:
    suffixes = sheets.SUFFIXES

    def matches(self, source: Source) -> bool:
        return source.path.suffix.lower() in self.suffixes

    def read(self, source: Source) -> Model:
        dialect = sheets.Dialect(source.encoding, source.decimal, source.sheet)
        return read_table_model(source.path, dialect)
