"""Fills in the templates of pages that need nothing else: no network and no other file."""

import base64
import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from app import __version__
from app.reports.core import wording

if TYPE_CHECKING:
    from jinja2 import Environment

_origin: ContextVar[tuple[str, datetime]] = ContextVar("origin")


@cache
def _environment() -> "Environment":
    """Jinja is loaded by the first page, which spares every other command the time."""
    from jinja2 import Environment, FunctionLoader, StrictUndefined

    loader = FunctionLoader(read_resource)
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["base64"] = lambda text: base64.b64encode(text.encode()).decode()
    return environment


@contextmanager
def computed_by(version: str, at: datetime) -> Iterator[None]:
    """Pages of an earlier result, such as a job's, name its version and time in place of the present ones."""
    token = _origin.set((version, at))
    try:
        yield
    finally:
        _origin.reset(token)


def render_page(template: str, **values: Any) -> str:
    """A template, by its path in `reports/`, filled in. Every value is escaped."""
    version, at = _origin.get((__version__, datetime.now(UTC)))
    now = f"{at:%Y-%m-%d %H:%M} UTC"
    return _environment().get_template(template).render(say=wording, version=version, now=now, **values)


def read_resource(name: str) -> str:
    """A template, a style sheet or a script, by its path in `reports/`."""
    return files("app.reports").joinpath(name).read_text(encoding="utf-8")


def hash_of(script: str) -> str:
    """The hash by which a page's Content-Security-Policy allows its own script, and no other."""
    return base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
