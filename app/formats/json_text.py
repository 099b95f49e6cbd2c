"""Reads JSON strictly. NaN and Infinity pass here, so that validation can refuse them by their place."""

import re
from functools import cache
from typing import Any

import jiter
import numpy as np

from app.domain.errors import LimitError, Location, RefusalError, UnreadableError
from app.formats.document import Document, Position
from app.formats.text import decode
from app.formats.yaml_text import read_yaml, too_deep
from app.settings import settings

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_PLACED = re.compile(r"(?P<reason>.*) at line (?P<line>\d+) column (?P<column>\d+)$", re.DOTALL)


def parse_json(data: bytes) -> Any:
    """The value of a JSON text."""
    # Most bodies are UTF-8 that starts with a bracket, and need no decoding. UTF-16 has a zero byte after the bracket.
    if data[:1] not in (b"{", b"[") or data[1:2] == b"\0":
        data = decode(data).encode()
        if not data.strip():
            raise UnreadableError("The document is empty.")
    try:
        value = jiter.from_json(data, catch_duplicate_keys=True, cache_mode="keys")
    except ValueError as error:
        raise _refusal(str(error), data) from None
    if _deeper_than(data, settings().max_nesting):
        raise too_deep()
    return value


def read_json(data: bytes) -> Document:
    """A JSON text whose lines are looked up only if someone asks."""

    @cache
    def as_yaml() -> Document | None:
        # The layout alone matters, so escapes that YAML lacks are replaced by text of their length.
        text = re.sub(r"\\u[dD][89a-fA-F]..", "______", decode(data)).replace("\t", " ")
        try:
            return read_yaml(text.encode())
        except RefusalError:
            return None

    def position(location: Location) -> Position:
        layout = as_yaml()
        return (None, None) if layout is None else layout.position(location)

    return Document(parse_json(data), position)


def _refusal(text: str, data: bytes) -> UnreadableError | LimitError:
    """The parser's error, reworded."""
    if _deeper_than(data, settings().max_nesting):
        return too_deep()
    decode(data)  # If the encoding is at fault, this raises the better message.
    reason = text
    line = column = None
    if found := _PLACED.match(text):
        reason = found["reason"]
        line = int(found["line"])
        column = int(found["column"])
    if _has_only_duplicate_keys(data):
        message = f"Duplicate key {reason.partition('duplicate key ')[2][:80]} in one object. Remove one of the two."
        return UnreadableError(message, code="duplicate_key", line=line, column=column)
    reason = reason.replace("EOF", "the text ends")
    return UnreadableError(f"This is not valid JSON: {reason}.", code="invalid_json", line=line, column=column)


def _has_only_duplicate_keys(data: bytes) -> bool:
    """Whether a text that was refused is valid once keys may repeat."""
    try:
        jiter.from_json(data)
    except ValueError:
        return False
    return True


def _deeper_than(data: bytes, limit: int) -> bool:
    """Whether JSON nests deeper than a limit. It counts brackets, which is far quicker than walking the value."""
    if data.count(b"[") + data.count(b"{") <= limit:
        return False
    if b"\\" in data:
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    # Only quotes and brackets are kept. A bracket after an odd number of quotes is inside a string.
    marks = np.frombuffer(data.translate(None, _NOT_STRUCTURE).replace(b'""', b""), dtype=np.uint8)
    quotes = marks == ord('"')
    brackets = marks[~(quotes | np.logical_xor.accumulate(quotes))]
    opening = (brackets == ord("[")) | (brackets == ord("{"))
    depths = np.cumsum(np.where(opening, np.int8(1), np.int8(-1)), dtype=np.int32)
    return bool(depths.max(initial=0) > limit)
