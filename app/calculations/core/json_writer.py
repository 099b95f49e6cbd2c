"""Writes a reply as JSON, in pieces of bounded size.

pydantic writes the reply with a mark in the place of each long list. Each list then follows, a run at a time.
"""

import secrets
from collections.abc import Iterable, Iterator
from typing import Any

from pydantic_core import to_json

_MARK = secrets.token_hex(16)
"""It never leaves the process, so no text in a reply can hold it."""
_QUOTED_MARK = f'"{_MARK}'.encode()


class Deferred(list[Iterable[bytes]]):
    """The context of a serialisation: the long lists that it has put off, each as JSON arrays that are not empty."""

    def mark(self, runs: Iterable[bytes]) -> str:
        """What a serialiser returns in the place of its list."""
        self.append(runs)
        return f"{_MARK}{len(self) - 1}"


def json_pieces(value: Any, exclude: Any = None) -> Iterator[bytes]:
    """The JSON of a model or of plain data."""
    deferred = Deferred()
    text = to_json(value, exclude=exclude, context=deferred)
    head, *marked = text.split(_QUOTED_MARK) if deferred else [text]
    yield head
    for part in marked:
        number, _, following = part.partition(b'"')
        yield from one_array(deferred[int(number)])
        yield following


def one_array(runs: Iterable[bytes]) -> Iterator[bytes]:
    """Some JSON arrays, of which none is empty, as a single one."""
    yield b"["
    for number, run in enumerate(runs):
        if number:
            yield b","
        yield run[1:-1]
    yield b"]"
