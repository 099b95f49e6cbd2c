"""Finds every declared calculation."""

import importlib
import pkgutil
from collections.abc import Mapping
from functools import cache
from typing import Any

import app.calculations
from app.calculations.core.declaration import Calculation
from app.calculations.core.validation import suggestion
from app.domain.errors import InputError


@cache
def calculations() -> Mapping[str, Calculation[Any, Any]]:
    """The calculations of all modules in this package, by name."""
    found: dict[str, Calculation[Any, Any]] = {}
    for module in pkgutil.walk_packages(app.calculations.__path__, "app.calculations."):
        for member in vars(importlib.import_module(module.name)).values():
            if not isinstance(member, Calculation):
                continue
            # One calculation is met in every module that imports it.
            if found.setdefault(member.name, member) is not member:
                raise RuntimeError(f"{member.name} is declared twice")
    return dict(sorted(found.items()))


def find(name: str) -> Calculation[Any, Any]:
    """The calculation of that name."""
    known = calculations()
    if name not in known:
        message = f"Unknown calculation {name!r}.{suggestion(name, known)}"
        raise InputError(message, "calculation", code="unknown_calculation")
    return known[name]
