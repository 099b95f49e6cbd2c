"""Writes a reply's JSON for the command: indented, unless it is too large to parse."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import Any

from app.api.spooling import LARGE_BYTES
from app.calculations.core.models import Caveat
from app.cli.outputs import Write
from app.domain.errors import RefusalError

_PIECES_AT_ONCE = 10_000
_WARNINGS = b',"warnings":['
"""Its first occurrence is the reply's own field, which precedes the results. In any text the quotes are escaped."""


class JsonOutput:
    """Takes a reply's JSON as it comes. A large one is passed on unparsed."""

    def __init__(self, write: Write, caveats: list[Caveat]) -> None:
        self._write = write
        self._caveats = caveats
        self._held: bytearray | None = bytearray()

    def write(self, piece: bytes) -> None:
        """Take the next piece."""
        if self._held is None:
            self._write(piece)
            return
        self._held += piece
        if len(self._held) > LARGE_BYTES:
            before, key, after = bytes(self._held).partition(_WARNINGS)
            if not key:
                raise _unexpected()
            added = b",".join(caveat.model_dump_json().encode() for caveat in self._caveats)
            joint = b"," if added and not after.startswith(b"]") else b""
            self._write(before + key + added + joint + after)
            self._held = None

    def end(self) -> None:
        """The reply is whole."""
        if self._held is None:
            self._write(b"\n")
            return
        try:
            reply = json.loads(self._held)
        except ValueError:
            raise _unexpected() from None
        for piece in indented(with_caveats(reply, self._caveats)):
            self._write(piece)


def _unexpected() -> RefusalError:
    return RefusalError("The reply does not come from radiorel. Check --url and any proxy.", code="unreachable")


def with_caveats(reply: Any, caveats: list[Caveat]) -> Any:
    """The service saw only the files' data, so the notes on how they were read join its warnings here."""
    if isinstance(reply, dict) and isinstance(reply.get("warnings"), list):
        reply["warnings"] += [caveat.model_dump() for caveat in caveats]
    return reply


def indented(value: Any) -> Iterator[bytes]:
    # `json.dumps` would first hold a string for each of the millions of numbers that a reply can have.
    pieces = json.JSONEncoder(indent=2, ensure_ascii=False).iterencode(value)
    while some := list(islice(pieces, _PIECES_AT_ONCE)):
        yield "".join(some).encode(errors="replace")
    yield b"\n"
