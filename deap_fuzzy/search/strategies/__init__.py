"""The built-in search methods, one to a file. Each registers itself, so a new one is one file."""

import importlib
import pkgutil

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")
