"""MPS and LP files, read and written by HiGHS."""

import re
import tempfile
import warnings
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from deap_fuzzy.decisions.compromise import as_linear, aspect_objective
from deap_fuzzy.errors import InputError, InputWarning, unknown
from deap_fuzzy.files import require_absent, write_atomically
from deap_fuzzy.modelling.base import Variables, require_distinct
from deap_fuzzy.modelling.highs import highs_lp, new_highs
from deap_fuzzy.modelling.linear import LinearModel, Objective
from deap_fuzzy.modelling.rows import Constraints, Rows
from deap_fuzzy.models.parsing import limits

SUFFIXES = (".mps", ".lp")
_PORTABLE_NAME = re.compile(
    r"(?![eE]\d*$|(?i:inf|nan|free$|end$|st$|bounds?$|bin|gen|min|max|int|semi|sos|obj$))[A-Za-z]\w{0,200}",
    re.ASCII,
)
_OBJECTIVE_NAME = {
    ".mps": re.compile(r"^[ \t]+N[ \t]+(\S+)", re.MULTILINE),
    ".lp": re.compile(r"^[ \t]*(?:min|max)\w*\s+([^\s:]+)[ \t]*:", re.MULTILINE | re.IGNORECASE),
}


def _highs(complaints: list[str]) -> Any:
    def note(event: Any) -> None:
        if event.message.startswith(("WARNING", "ERROR")):
            complaints.append(" ".join(event.message.partition(":")[2].split()))

    highs = new_highs({"log_to_console": False})
    highs.cbLogging.subscribe(note)
    return highs


def _loaded(text: str, path: Path) -> Any:
    suffix, complaints = path.suffix.lower(), list[str]()
    ending = "ENDATA" if suffix == ".mps" else "End"
    if not re.search(rf"^[ \t]*{ending}\b", text, re.MULTILINE | re.IGNORECASE):
        raise InputError(f"the line {ending} is missing: the file is cut short, or not {suffix}")
    highs = _highs(complaints)
    with tempfile.TemporaryDirectory() as folder:  # HiGHS reads only files, and only plain UTF-8
        copy = Path(folder, f"model{suffix}")
        copy.write_text(text + "\n", encoding="utf-8")
        status = highs.readModel(str(copy))
    said = [complaint.replace(str(copy), path.name) for complaint in complaints]
    # HiGHS goes on after dropping an entry that it cannot place, which would change the model.
    fatal = [
        line for line in said if re.search("not defined|duplicate|same name|ignored", line, re.I)
    ]
    if status.name == "kError" or fatal or highs.getNumCol() == 0:
        raise InputError(
            f"not a valid {suffix} file: {'; '.join((fatal or said)[:3]) or 'it has no variable'}"
        )
    for line in said:
        warnings.warn(f"{path}: {line}", InputWarning, stacklevel=1)
    if highs.getHessianNumNz():
        raise InputError("the objective is quadratic; use a FunctionModel")
    return highs.getLp()


def read_mps(text: str, path: Path) -> LinearModel:
    lp = _loaded(text, path)
    entries = lp.a_matrix_
    values = np.array(entries.value_)
    limits.require_model_size(lp.num_col_, lp.num_row_, len(values))
    names, kinds = tuple(lp.col_names_), [kind.name for kind in lp.integrality_]
    for name, kind in zip(names, kinds, strict=False):
        if kind.startswith("kSemi"):
            raise InputError(f"variable {name!r} is semi-continuous, which is not supported")
    whole = np.array([kind == "kInteger" for kind in kinds] or [False] * len(names))
    variables = Variables(names, np.array(lp.col_lower_), np.array(lp.col_upper_), whole)

    row_names = tuple(
        name or f"row_{n}" for n, name in enumerate(lp.row_names_ or [""] * lp.num_row_, 1)
    )
    require_distinct("constraint", row_names)
    matrix = sparse.csc_array((values, entries.index_, entries.start_), (lp.num_row_, lp.num_col_))
    rows = Rows(row_names, matrix, np.array(lp.row_lower_), np.array(lp.row_upper_))
    cost = np.array(lp.col_cost_)
    if not np.isfinite([*cost, *values, lp.offset_]).all():
        raise InputError("a coefficient is infinite or NaN")
    named = _OBJECTIVE_NAME[path.suffix.lower()].search(text)
    weight = 1.0 if lp.sense_.name == "kMaximize" else -1.0
    objective = Objective(named[1] if named else "objective", weight, cost, lp.offset_)
    return LinearModel(variables, (objective,), Constraints.of(rows), path.stem)


def _portable(names: tuple[str, ...], prefix: str) -> list[str]:
    """Distinct names that every solver reads, unchanged where they can be."""
    taken, result = set(names), []
    seen = set()
    for number, name in enumerate(names, 1):
        if name in seen or not _PORTABLE_NAME.fullmatch(name):
            name = f"{prefix}{number}_{re.sub(r'[^A-Za-z0-9]+', '_', name)[:100]}"
            while name in taken:
                name += "_"
        seen.add(name)
        result.append(name)
    return result


def export(
    model: Any, path: str | PathLike[str], objective: str | None = None, overwrite: bool = False
) -> None:
    """Write the crisp equivalent as `.mps` or `.lp`, with one objective's most likely values."""
    linear, target = as_linear(model, "export"), Path(path)
    if target.suffix.lower() not in SUFFIXES:
        raise InputError(f"{target}: {unknown('file type', target.suffix, SUFFIXES)}")
    if not overwrite:
        require_absent(target)
    if objective is None and len(linear.objectives) > 1:
        raise InputError(
            "the file holds one objective; choose --objective from "
            f"{', '.join(linear.objective_names)}"
        )
    goal = aspect_objective(linear, objective or linear.objective_names[0])
    variables, rows = linear.variables, linear.rows
    lp = highs_lp(variables, rows, goal.coefficients)
    lp.offset_ = float(goal.constant)
    if goal.weight > 0:
        lp.sense_ = type(lp.sense_).kMaximize
    lp.col_names_, lp.row_names_ = _portable(variables.names, "x"), _portable(rows.names, "r")
    complaints: list[str] = []
    highs = _highs(complaints)
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, f"model{target.suffix.lower()}")
        if "kError" in (highs.passModel(lp).name, highs.writeModel(str(draft)).name):
            raise InputError(f"cannot export {linear.name!r}: {'; '.join(complaints)}")
        write_atomically({target: draft.read_bytes()})
