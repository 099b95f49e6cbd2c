"""The catalogue of citations: each text's edition, and how we know the text."""

import tomllib
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any

from app.calculations.core.models import Method


@cache
def texts() -> dict[str, dict[str, Any]]:
    """The entries of `citations.toml` by their keys. An entry that names no `recommendation` is ITU-R's of its key."""
    entries = tomllib.loads(files(__package__).joinpath("citations.toml").read_text(encoding="utf-8"))
    return {key: {"recommendation": f"ITU-R {key}"} | entry for key, entry in entries.items()}


def cite(key: str, section: str, note: str | None = None) -> Method:
    """A citation of some sections of a text in the catalogue."""
    return Method(**texts()[key], section=section, note=note)


def each_method_once(methods: Iterable[Method]) -> list[Method]:
    """The methods without the repeats that come from citing a method for each path."""
    return list({(str(method), method.note): method for method in methods}.values())
