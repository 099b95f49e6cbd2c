"""Fills in the templates of pages that need nothing else: no network and no other file."""

import base64
import hashlib
from datetime import UTC, datetime
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from app import __version__
from app.reports.core import wording

if TYPE_CHECKING:
    from jinja2 import Environment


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


def render_page(template: str, **values: Any) -> str:
    """A template, by its path in `reports/`, filled in. Every value is escaped."""
    now = f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC"
    return _environment().get_template(template).render(say=wording, version=__version__, now=now, **values)


def read_resource(name: str) -> str:
    """A template, a style sheet or a script, by its path in `reports/`."""
    return files("app.reports").joinpath(name).read_text(encoding="utf-8")


def hash_of(script: str) -> str:
    """The hash by which a page's Content-Security-Policy allows its own script, and no other."""
    return base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
