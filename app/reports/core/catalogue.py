"""Finds the writers and plots that the modules of this package declare, each for one kind of reply."""

import importlib
import inspect
import pkgutil
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import app.reports

Writer: TypeAlias = Callable[[Any], Iterable[bytes]]
FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])

PLOT = "plot"
_declared: dict[type, dict[str, Callable[..., Any]]] = defaultdict(dict)


def writes(form: str) -> Callable[[FunctionT], FunctionT]:
    """Declare a `Writer` of a form. The annotation of its `reply` gives the kind; subclasses have it too."""

    def declare(function: FunctionT) -> FunctionT:
        _declared[inspect.signature(function).parameters["reply"].annotation][form] = function
        return function

    return declare


plots = writes(PLOT)
"""Declare a function that draws a `reply` on a figure. It gives `svg`, `png` and the picture in a report."""


def declared_for(kind: type) -> dict[str, Callable[..., Any]]:
    """What is declared for a kind of reply, by form. What is declared for the kind itself wins over its bases."""
    found: dict[str, Callable[..., Any]] = {}
    for base in reversed(kind.__mro__):
        _import_reports_of(base.__module__)
        found |= _declared.get(base, {})
    return found


@cache
def _import_reports_of(module: str) -> None:
    """A reply's writers are in the package that has the name of its topic."""
    topic = module.removeprefix("app.calculations.").partition(".")[0]
    for found in pkgutil.walk_packages([str(Path(app.reports.__path__[0], topic))], f"app.reports.{topic}."):
        importlib.import_module(found.name)
