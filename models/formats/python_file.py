"""`file.py:name`. This is the only reader that runs code."""

import hashlib
import sys
import types
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import cloudpickle

from deap_fuzzy.errors import InputError, listing, unknown, user_code
from deap_fuzzy.modelling.base import Model, as_model
from deap_fuzzy.modelling.problem import LinearProblem
from deap_fuzzy.models.parsing.source import Source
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
    arguments, sys.argv = sys.argv, [str(path)]  # a script must not take our options for its own
    try:
        with user_code():
            exec(compile(source, path, "exec"), vars(module))
    finally:
        sys.argv = arguments
    cloudpickle.register_pickle_by_value(module)  # so that another host needs no copy of the file
    return module


@dataclass(frozen=True)
class PythonFormat:
    """`from_pulp` turns a PuLP problem into a model. This package does not import PuLP."""

    from_pulp: Callable[[object], Model] | None = None
    suffixes = (".py",)

    def matches(self, source: Source) -> bool:
        return source.path.suffix.lower() in self.suffixes

    def read(self, source: Source) -> Model:
        """The model of the given name, or the one that a function of that name returns."""
        module = _module(source.path.resolve())
        found = getattr(module, _chosen_name(module, source))
        if callable(found):
            with user_code():
                found = found()
        if isinstance(found, tuple):  # as from `return problem, x, y`
            problems = [item for item in found if _is_model(item) or _is_pulp_problem(item)]
            found = problems[0] if len(problems) == 1 else found
        if not _is_pulp_problem(found):
            return as_model(found)
        if self.from_pulp is None:
            raise InputError("this is a PuLP problem; wrap it in deap_fuzzy.verification.from_pulp")
        return self.from_pulp(found)


def _is_model(value: object) -> bool:
    return isinstance(value, Model | LinearProblem)


def _is_pulp_problem(value: object) -> bool:
    return any(kind.__name__ == "LpProblem" for kind in type(value).__mro__)


def _chosen_name(module: types.ModuleType, source: Source) -> str:
    """The name that was asked for, or else that of the file's only model."""
    public = {name: value for name, value in vars(module).items() if not name.startswith("_")}
    if source.member in public:
        return source.member
    models = [name for name, value in public.items() if _is_model(value)]
    problems = [name for name, value in public.items() if _is_pulp_problem(value)]
    functions = [
        name
        for name, value in public.items()
        if isinstance(value, types.FunctionType) and value.__module__ == module.__name__
    ]
    candidates = models or problems  # a model beside a PuLP problem was made from it
    if not source.member and len({id(public[name]) for name in candidates}) == 1:
        return candidates[0]

    if source.member:
        message = unknown("name", source.member, [*models, *problems, *functions])
    else:
        example = (candidates or functions or ["model"])[0]
        message = f"say which model to load, as in {source.path.name}:{example}"
    if candidates:
        raise InputError(message if source.member else f"{message}; it has {listing(candidates)}")
    raise InputError(
        f"{message}. A model must be made at the top level, or be returned by a function; code "
        'under `if __name__ == "__main__"` is not run'
    )
