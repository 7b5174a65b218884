"""One entry for every kind of model source."""

import os
import re
from pathlib import Path

from deap_fuzzy.errors import InputError, unknown
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.models.formats import mps
from deap_fuzzy.models.formats.python_file import read_python
from deap_fuzzy.models.formats.tables import sheets
from deap_fuzzy.models.formats.tables.model import read_table_model
from deap_fuzzy.models.formats.toml_file import read_toml
from deap_fuzzy.models.parsing.text import decode, located, read_bytes

CASES = ("tea", "garments", "biodiesel", "recycling")
CASE_FOLDER = Path(__file__).parent / "cases"
_SUFFIXES = (".toml", *sheets.SUFFIXES, *mps.SUFFIXES, ".py")


def load(
    source: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Model:
    """Load a case by name, a model file, or `file.py:name`.

    `encoding`, `decimal` (`.` or `,`) and `sheet` settle what a file leaves open.
    """
    given = os.fspath(source)
    if given.lower() in CASES:
        return load(CASE_FOLDER / f"{given.lower()}.toml")
    if python := re.fullmatch(r"(.+\.py)(?::(\w*))?", given):
        with located(python[1]):
            return read_python(Path(python[1]), python[2] or "")
    path = Path(given)
    suffix = path.suffix.lower()
    if not suffix and not path.exists():
        raise InputError(f"{unknown('model', given, CASES)} (or give a model file)")
    with located(path):
        if suffix not in _SUFFIXES:
            raise InputError(f"unknown file type {suffix!r}; save it as {', '.join(_SUFFIXES)}")
        if suffix in sheets.SUFFIXES:
            return read_table_model(path, sheets.Dialect(encoding, decimal, sheet))
        text = decode(read_bytes(path), path, encoding)
        return read_toml(text, path.stem) if suffix == ".toml" else mps.read_mps(text, path)
