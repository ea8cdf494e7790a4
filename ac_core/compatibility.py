"""Serves the import paths and names of earlier releases, from the table in `moved`."""

import sys
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import FrameType, ModuleType
from typing import Any

from ac_core.moved import MODULES, NAMES


def install() -> None:
    """Each top package calls this as it is imported."""
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MODULES:
            is_package = any(other.startswith(f"{name}.") for other in MODULES)
            return ModuleSpec(name, _FormerModuleLoader(), is_package=is_package)
        if name in NAMES and (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _FormerNamesLoader(name, spec.origin)
            return spec
        return None


class _FormerNamesLoader(SourceFileLoader):
    """Loads a module that is still there, but has lost some of its names."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_former_name, self.name)
        super().exec_module(module)


class _FormerModuleLoader(Loader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _FormerModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        if not module.__name__.endswith(".management"):  # Django looks for one in every app
            _warn(module.__name__, MODULES[module.__name__])


class _FormerModule(ModuleType):
    """Reads and writes go to the module that has the name now, so patching one still works."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [each for each in dir(self) if not each.startswith("_")]
        if name.startswith("__") or f"{self.__name__}.{name}" in MODULES:
            raise AttributeError(name)
        return getattr(*_home(self.__name__, name))

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("__") or f"{self.__name__}.{name}" in MODULES:
            super().__setattr__(name, value)
        else:
            setattr(*_home(self.__name__, name), value)

    def __delattr__(self, name: str) -> None:
        delattr(*_home(self.__name__, name))

    def __dir__(self) -> list[str]:
        successor = import_module(MODULES[self.__name__])
        return sorted({*dir(successor), *NAMES.get(self.__name__, ())})


def _former_name(module: str, name: str) -> Any:
    if name in NAMES[module]:
        return getattr(*_home(module, name))
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _home(module: str, name: str) -> tuple[ModuleType, str]:
    if path := NAMES.get(module, {}).get(name):
        _warn(f"{module}.{name}", path)
        module, _, name = path.rpartition(".")
        return import_module(module), name
    return import_module(MODULES[module]), name


def _warn(old: str, new: str) -> None:
    """Blames the first caller outside this file. `warnings` skips the import system itself."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_code.co_filename == __file__:
        level, frame = level + 1, frame.f_back
    warnings.warn(f"{old} has moved to {new}.", DeprecationWarning, stacklevel=level)
