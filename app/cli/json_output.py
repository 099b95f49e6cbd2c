"""Writes a reply's JSON for the command: indented, unless it is too large to parse."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from app.api.replies.spooling import LARGE_BYTES
from app.calculations.core.models import Caveat
from app.cli.outputs import Write
from app.domain.errors import RefusalError

_PIECES_AT_ONCE = 10_000
_WARNINGS = b',"warnings":['
"""Its first occurrence is the reply's own field, which precedes the results. In any text the quotes are escaped."""


class _Braces:
    """Counts the open objects of JSON that comes in pieces. A proxy may end a reply early without any other sign."""

    def __init__(self) -> None:
        self.open_count = 0
        self._quote_count = 0
        self._escape = b""

    def read(self, piece: bytes) -> None:
        text = (self._escape + piece).replace(b"\\\\", b"").replace(b'\\"', b"")
        self._escape = b"\\" if text.endswith(b"\\") else b""
        codes = np.frombuffer(text, np.uint8)
        quotes = np.flatnonzero(codes == ord('"'))
        for brace, sign in (("{", 1), ("}", -1)):
            quotes_before = self._quote_count + quotes.searchsorted(np.flatnonzero(codes == ord(brace)))
            self.open_count += sign * int(np.count_nonzero(quotes_before % 2 == 0))
        self._quote_count += len(quotes)


class JsonOutput:
    """Takes a reply's JSON as it comes. A large one is passed on unparsed."""

    def __init__(self, write: Write, caveats: list[Caveat]) -> None:
        self._write = write
        self._caveats = caveats
        self._held: bytearray | None = bytearray()
        self._braces = _Braces()

    def write(self, piece: bytes) -> None:
        """Take the next piece."""
        self._braces.read(piece)
        if self._held is None:
            self._write(piece)
            return
        self._held += piece
        if len(self._held) > LARGE_BYTES:
            self._write(_with_caveats_first(bytes(self._held), self._caveats))
            self._held = None

    def end(self) -> None:
        """No more will come."""
        if self._held is None:
            if self._braces.open_count:
                raise RefusalError("The reply was cut short. Run the command again.", code="unreachable")
            self._write(b"\n")
            return
        try:
            reply = json.loads(self._held)
        except ValueError:
            raise _unexpected() from None
        for piece in indented(_with_caveats(reply, self._caveats)):
            self._write(piece)


def _with_caveats_first(start: bytes, caveats: list[Caveat]) -> bytes:
    """The start of a reply that is too large to parse."""
    before, key, after = start.partition(_WARNINGS)
    if not start.startswith(b'{"') or (caveats and not key):
        raise _unexpected()
    added = b",".join(caveat.model_dump_json().encode() for caveat in caveats)
    joint = b"," if added and not after.startswith(b"]") else b""
    return before + key + added + joint + after


def _unexpected() -> RefusalError:
    return RefusalError("The reply does not come from radiorel. Check --url and any proxy.", code="unreachable")


def _with_caveats(reply: Any, caveats: list[Caveat]) -> Any:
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
