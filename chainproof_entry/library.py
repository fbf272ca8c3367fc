"""Loads the package `algebra`: by that name, or by a private one if the project has taken it."""

import builtins
import sys
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

NAME = "algebra"
PRIVATE_NAME = "_chainproof_algebra"


def load(module: str = "") -> Any:
    """The package, or one of its modules, such as "plugin.session"."""
    return import_module(f"{_name()}.{module}" if module else _name())


def is_loaded() -> bool:
    return PRIVATE_NAME in sys.modules or (NAME in sys.modules and _is_ours())


def holds(module: str) -> bool:
    """Whether the module of this full name is part of the package."""
    return module.partition(".")[0] == _name()


@cache
def _name() -> str:
    if _is_ours():
        return NAME
    sys.meta_path.insert(0, _PrivateFinder())
    return PRIVATE_NAME


def _is_ours() -> bool:
    """Whether `import algebra` gives a copy of chainproof. Nobody's code is run to find out."""
    if NAME in sys.modules:
        file = getattr(sys.modules[NAME], "__file__", None)
    else:
        file = getattr(find_spec(NAME), "origin", None)
    return file is not None and (Path(file).parent / "command/starter/claims.template").is_file()


class _PrivateFinder:
    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if name == PRIVATE_NAME:
            spec = spec_from_file_location(name, Path(__file__).parents[1] / NAME / "__init__.py")
        elif name.startswith(f"{PRIVATE_NAME}."):
            spec = PathFinder.find_spec(name, path)
        else:
            return None
        if spec and spec.origin:
            spec.loader = _PrivateLoader(name, spec.origin)
        return spec


class _PrivateLoader(SourceFileLoader):
    """In the modules that it loads, and in no others, `algebra` means the private copy."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = vars(builtins) | {"__import__": _import_privately}
        super().exec_module(module)


def _import_privately(
    name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
) -> ModuleType:
    if level == 0 and name.partition(".")[0] == NAME:
        name = PRIVATE_NAME + name.removeprefix(NAME)
    return builtins.__import__(name, globals, locals, fromlist, level)
