"""Finds the declared calculations. Asking for one by name imports little more than its own feature."""

import importlib
import pkgutil
from collections.abc import Iterator, Mapping
from functools import cache, cached_property
from importlib.util import find_spec
from itertools import chain
from typing import Any

import app.calculations
from app.calculations.core.declaration import Calculation
from app.calculations.core.validation import suggestion
from app.domain.errors import InputError

_PACKAGE = "app.calculations."


class _Calculations(Mapping[str, Calculation[Any, Any]]):
    def __init__(self) -> None:
        self._found: dict[str, Calculation[Any, Any]] = {}
        self._unread = {module.name for module in pkgutil.walk_packages(app.calculations.__path__, _PACKAGE)}

    def __getitem__(self, name: str) -> Calculation[Any, Any]:
        if name not in self._found and self._unread:
            unread = sorted(self._unread.copy())
            for module in chain((one for one in unread if _seems_to_declare(one, name)), unread):
                self._read(module)
                if name in self._found:
                    break
        return self._found[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    @cached_property
    def _names(self) -> list[str]:
        for module in sorted(self._unread.copy()):
            self._read(module)
        return sorted(self._found)

    def _read(self, module: str) -> None:
        for member in list(vars(importlib.import_module(module)).values()):
            # One calculation is met in every module that imports it.
            if isinstance(member, Calculation) and self._found.setdefault(member.name, member) is not member:
                raise RuntimeError(f"{member.name} is declared twice")
        self._unread.discard(module)


def _seems_to_declare(module: str, name: str) -> bool:
    """Whether a module of the route's topic quotes its name. That only decides which modules are imported first."""
    if not module.startswith(_PACKAGE + name.partition("/")[0]):
        return False
    spec: Any = find_spec(module)
    return f'"{name}"' in (spec.loader.get_source(module) or "")


@cache
def calculations() -> Mapping[str, Calculation[Any, Any]]:
    """The calculations of all modules in this package, by name."""
    return _Calculations()


def find(name: str) -> Calculation[Any, Any]:
    """The calculation of that name."""
    known = calculations()
    if name not in known:
        message = f"Unknown calculation {name!r}.{suggestion(name, known)}"
        raise InputError(message, "calculation", code="unknown_calculation")
    return known[name]
