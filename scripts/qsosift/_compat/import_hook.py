"""Imports what has moved under its released name, with a DeprecationWarning."""

import sys
import warnings
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from types import ModuleType
from typing import Any, cast

from qsosift._compat.moved import MOVED

_WITH_FORMER_MEMBERS = {"qsosift." + key.partition(":")[0] for key in MOVED if ":" in key}


def new_homes(name: str) -> tuple[str, ...]:
    """Where a module's content is now, by full names; nowhere if it has not moved."""
    parts = name.split(".")[1:] if name.startswith("qsosift.") else []
    for length in range(len(parts), 0, -1):
        if homes := MOVED.get(".".join(parts[:length])):
            homes = (homes,) if isinstance(homes, str) else homes
            return tuple(".".join(["qsosift", home, *parts[length:]]) for home in homes)
    return ()


def former_members(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a module that has moved, or that some of its names have left."""

    def find(name: str) -> Any:
        if row := MOVED.get(f"{module.removeprefix('qsosift.')}:{name}"):
            home, _, new_name = str(row).partition(":")
            message = f"{module}.{name} has moved to qsosift.{home}.{new_name or name}"
            warnings.warn(message, DeprecationWarning, stacklevel=2)
            return getattr(import_module(f"qsosift.{home}"), new_name or name)
        for target in () if name.startswith("__") else map(import_module, new_homes(module)):
            if hasattr(target, name):
                return getattr(target, name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


class _LoaderWithFormerMembers(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = former_members(module.__name__)


class OldNames:
    """The finder and loader of moved modules."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if homes := new_homes(name):
            if (first := find_spec(homes[0])) is None:
                return None
            is_package = first.submodule_search_locations is not None
            return ModuleSpec(name, cast(Any, self), is_package=is_package)
        spec = PathFinder.find_spec(name, path) if name in _WITH_FORMER_MEMBERS else None
        if spec is not None:
            spec.loader = _LoaderWithFormerMembers(name, str(spec.origin))
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        old, homes = module.__name__, new_homes(module.__name__)
        warnings.warn(f"{old} has moved to {' and '.join(homes)}", DeprecationWarning, stacklevel=2)
        targets = [import_module(home) for home in homes]
        if (
            len(targets) == 1
            and not hasattr(module, "__path__")
            and old not in _WITH_FORMER_MEMBERS
        ):
            sys.modules[old] = targets[0]
            return
        for target in reversed(targets):
            vars(module).update(
                (key, value)
                for key, value in vars(target).items()
                if not key.startswith("__")
                and not isinstance(value, ModuleType)
                and f"{old.removeprefix('qsosift.')}:{key}" not in MOVED
            )
        vars(module)["__getattr__"] = former_members(old)
