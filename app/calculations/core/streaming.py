"""A long reply as NDJSON: a line for each part of its columns, then a line with all that remains."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from pydantic import BaseModel

from app.calculations.core.json_writer import json_pieces
from app.calculations.core.models import Part


def part_line(part: Part) -> bytes:
    """A line of `{"part": ...}`."""
    return b'{"part":%b}\n' % b"".join(json_pieces(part))


def result_line(reply: BaseModel, without_columns: bool) -> Iterator[bytes]:
    """The last line, `{"result": ...}`. It omits the columns if the parts have sent them."""
    sent = _columns(reply) if without_columns else None
    yield b'{"result":'
    yield from json_pieces(reply, exclude=sent)
    yield b"}\n"


def _is_labels(value: object) -> bool:
    """A column of text is a plain list, where one of numbers is an array."""
    return isinstance(value, list) and bool(value) and isinstance(value[0], str | None)


def _columns(reply: BaseModel) -> dict[str, Any]:
    """The reply's columns, also those within a list of objects, in the form of pydantic's `exclude`."""
    found: dict[str, Any] = {}
    for name, value in vars(reply).items():
        if isinstance(value, np.ndarray) or _is_labels(value):
            found[name] = True
        elif isinstance(value, list) and value and isinstance(value[0], BaseModel) and (inner := _columns(value[0])):
            found[name] = {"__all__": inner}
    return found


def reassemble(result: dict[str, Any], parts: Iterable[dict[str, Any]]) -> dict[str, Any]:
    """The whole reply, from the last line of a stream and the parts before it."""
    for part in parts:
        for name, value in part.items():
            if isinstance(value, list) and value and isinstance(value[0], dict):
                for entry, piece in zip(result[name], value, strict=True):
                    reassemble(entry, [piece])
            elif isinstance(value, list):
                result.setdefault(name, []).extend(value)
    return result
