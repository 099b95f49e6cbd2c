"""A request as radiorel reads it: strictly, within the body limit, and in the event loop only if it is small."""

import asyncio
import gzip
import io
import zlib
from contextlib import suppress
from functools import cached_property
from typing import Any

from fastapi import Request
from starlette.types import Receive, Scope

from app.api.calls import Call
from app.api.charsets import as_unicode
from app.api.negotiation import choose_form
from app.api.operations import Operation
from app.api.request_cost import Cost, cost_of_body
from app.domain.errors import LimitError, RefusalError, UnreadableError
from app.formats.json_text import parse_json
from app.settings import ENV_PREFIX, settings

_UNREAD = b"..."
"""Stands in for a body that has not been read yet. It is not empty, since FastAPI refuses an empty body."""


class StrictRequest(Request):
    """FastAPI reads a body before it solves the dependencies, and validates it in the event loop.

    That suits a small JSON object for a light calculation, and `json` hands it such a one. Anything else reaches the
    endpoint as bytes, and is parsed and validated by a thread or a worker. A large body is not even read until the key
    and the queue have been checked.
    """

    def __init__(self, scope: Scope, receive: Receive, operation: Operation) -> None:
        super().__init__(scope, receive)
        self.operation = operation
        length = self.headers.get("content-length", "")
        # A body that comes in chunks declares no length.
        self.declared_bytes = int(length) if length.isascii() and length.isdigit() else 0
        self._encoding = self.headers.get("content-encoding", "").strip().lower()
        self._content: bytes | None = None
        self._puts_off_reading = operation.request is not None and not self._is_small()

    def _is_small(self) -> bool:
        if self.declared_bytes == 0 or self._encoding or self.operation.heavy:
            return False
        return self.declared_bytes <= settings().max_body_bytes and cost_of_body(self.declared_bytes) is Cost.QUICK

    async def body(self) -> bytes:
        """The body, unpacked. FastAPI is the first to ask, and gets a stand-in unless the body is small."""
        if self._puts_off_reading:
            self._puts_off_reading = False
            return _UNREAD
        if self._content is None:
            self._content = await self._unpacked(await self._within_limit())
        return self._content

    async def json(self) -> Any:
        """A small object that is strictly JSON. Anything else stays bytes, and so its faults come in their turn."""
        if self._content is None:
            return _UNREAD
        with suppress(RefusalError):
            _ = self.reply_form  # A form that is not offered is refused before any field.
            value = parse_json(as_unicode(self._content, self.headers.get("content-type", "")))
            if isinstance(value, dict) and self.query_params.keys() <= {"format"}:
                return value
        return self._content

    @cached_property
    def reply_form(self) -> str:
        """The form that the reply is to take."""
        return choose_form(self.operation.name, self.query_params.get("format") or None, self.headers.get("accept", ""))

    async def call(self) -> Call:
        """The request as plain values."""
        body = await self.body()
        query = {name: value for name, value in self.query_params.items() if value and name != "format"}
        return Call(self.operation.name, body, self.headers.get("content-type", ""), self.reply_form, query)

    async def _within_limit(self) -> bytes:
        _refuse_beyond_limit(self.declared_bytes)
        chunks = []
        size = 0
        async for chunk in self.stream():
            chunks.append(chunk)
            size += len(chunk)
            _refuse_beyond_limit(size)
        return b"".join(chunks)

    async def _unpacked(self, data: bytes) -> bytes:
        if self._encoding in ("gzip", "x-gzip"):
            return await asyncio.to_thread(_gunzip, data)
        # Other words are passed over, since some clients name their charset here.
        if self._encoding in ("br", "compress", "deflate", "zstd"):
            raise UnreadableError(
                f"The Content-Encoding {self._encoding} is not read. Send the body plain, or as gzip."
            )
        return data


def _gunzip(data: bytes) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as packed:
            unpacked = packed.read(settings().max_body_bytes + 1)
    except (OSError, EOFError, zlib.error):
        raise UnreadableError("The Content-Encoding is gzip, but the body is no whole gzip file.") from None
    _refuse_beyond_limit(len(unpacked))
    return unpacked


def _refuse_beyond_limit(size: int) -> None:
    if size > (limit := settings().max_body_bytes):
        raise LimitError(f"The body is larger than {limit:,} bytes ({ENV_PREFIX}MAX_BODY_BYTES).")
