"""DEAP's submodules, such as `tools.emo`, with our replacements in them."""

import sys
from types import ModuleType

from deap import tools as deap_tools


def mirror_submodules(package: ModuleType) -> None:
    """Give `package` every submodule of `deap.tools`, each with all the names of DEAP's."""
    for name, theirs in vars(deap_tools).items():
        if not isinstance(theirs, ModuleType):
            continue
        path = f"{package.__name__}.{name}"
        ours = sys.modules.setdefault(path, ModuleType(path, theirs.__doc__))
        for member, value in vars(theirs).items():
            if not member.startswith("_"):
                vars(ours).setdefault(member, vars(package).get(member, value))
        setattr(package, name, ours)
