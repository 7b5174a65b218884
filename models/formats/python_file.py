"""`file.py:name`. This is the only reader that runs code."""

import hashlib
import sys
import types
from pathlib import Path

import cloudpickle

from deap_fuzzy.errors import InputError, unknown, user_code
from deap_fuzzy.modelling.base import Model, as_model
from deap_fuzzy.modelling.problem import LinearProblem
from deap_fuzzy.models.parsing.text import read_bytes


def _module(path: Path) -> types.ModuleType:
    source, name = read_bytes(path), path.stem
    other = name in sys.modules and getattr(sys.modules[name], "__file__", None) != str(path)
    if other or name in sys.stdlib_module_names or not name.isidentifier():
        name = f"model_{hashlib.sha256(bytes(path)).hexdigest()[:12]}"
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__ = str(path)
    if str(path.parent) not in sys.path:  # for the modules beside it; last, to shadow nothing
        sys.path.append(str(path.parent))
    with user_code():
        exec(compile(source, path, "exec"), vars(module))
    cloudpickle.register_pickle_by_value(module)  # so that another host needs no copy of the file
    return module


def read_python(path: Path, name: str) -> Model:
    """The model of this name, or the one that a function of this name returns."""
    public = {key: value for key, value in vars(_module(path.resolve())).items() if key[0] != "_"}
    models = [key for key, value in public.items() if isinstance(value, Model | LinearProblem)]
    if not name and len(models) != 1:
        raise InputError(f"say which model to load, as in {path.name}:{(models or ['model'])[0]}")
    if name and name not in public:
        raise InputError(unknown("name", name, models or public))
    found = public[name or models[0]]
    if callable(found):
        with user_code():
            found = found()
    if hasattr(found, "numVariables"):
        raise InputError("this is a PuLP problem; wrap it in deap_fuzzy.verification.from_pulp")
    return as_model(found)
