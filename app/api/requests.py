"""A request as radiorel reads it: strictly, within the body limit, and in the event loop only if it is small."""

import asyncio
import gzip
import io
import zlib
from contextlib import suppress
from functools import cached_property
from typing import Any

from fastapi import Request
from starlette.requests import ClientDisconnect
from starlette.types import Receive, Scope

from app.api.bodies.charsets import as_unicode
from app.api.bodies.reading import TEXT_TABLE_TYPES
from app.api.calls import Call
from app.api.keys import check_key, require_key
from app.api.lifespan import workers_of
from app.api.operations import Operation
from app.api.replies.negotiation import choose_form
from app.api.request_cost import Cost, cost_of_body
from app.domain.errors import LimitError, RefusalError, UnreadableError
from app.formats.json_text import parse_json
from app.formats.measurements.bulk import GZIP_MARK
from app.settings import ENV_PREFIX, settings


class StrictRequest(Request):
    """Reads the body within the limit, decompresses it, and parses only a small JSON object.

    FastAPI reads a body before it solves the dependencies, and validates it in the event loop. That suits a small JSON
    object for a light calculation. Any other body reaches the endpoint as bytes, for a thread or a worker to parse.
    """

    def __init__(self, scope: Scope, receive: Receive, operation: Operation) -> None:
        super().__init__(scope, receive)
        self.operation = operation
        length = self.headers.get("content-length", "")
        # A chunked body declares no length.
        self._declared_bytes = int(length) if length.isascii() and length.isdigit() else 0
        self._encoding = self.headers.get("content-encoding", "").strip().lower()
        self._content: bytes | None = None
        self._read_error: Exception | None = None

    async def body(self) -> bytes:
        """The decompressed body. If it is rejected it is empty, and `call` raises the error after the dependencies."""
        if self._content is None:
            try:
                self._check_before_reading()
                self._content = await self._decompressed(await self._read_within_limit())
            except (RefusalError, ClientDisconnect) as error:
                self._content = b""
                self._read_error = error
        return self._content

    async def json(self) -> Any:
        """The parsed body, if it is a small and valid JSON object. Otherwise the bytes, for the pipeline to parse."""
        content = await self.body()
        if self._encoding or self.operation.heavy or cost_of_body(len(content)) is not Cost.QUICK:
            return content
        with suppress(RefusalError):
            _ = self.reply_form  # An unsupported format is reported before any invalid field.
            value = parse_json(as_unicode(content, self.headers.get("content-type", "")))
            if isinstance(value, dict) and self.query_params.keys() <= {"format"}:
                return value
        return content

    @cached_property
    def reply_form(self) -> str:
        """The format of the reply."""
        return choose_form(self.operation.name, self.query_params.get("format") or None, self.headers.get("accept", ""))

    async def call(self) -> Call:
        """The request as plain values."""
        body = await self.body()
        if self._read_error is not None:
            raise self._read_error
        query = {name: value for name, value in self.query_params.items() if value and name != "format"}
        return Call(self.operation.name, body, self.headers.get("content-type", ""), self.reply_form, query)

    def _check_before_reading(self) -> None:
        """A request with a wrong key, too large a body or no place in the queue need not send its body."""
        if require_key not in self.app.dependency_overrides:
            check_key(self)
        _check_size(self._declared_bytes)
        if cost_of_body(self._declared_bytes) is Cost.HEAVY:
            workers_of(self).admit()

    async def _read_within_limit(self) -> bytes:
        chunks = []
        size = 0
        async for chunk in self.stream():
            chunks.append(chunk)
            size += len(chunk)
            _check_size(size)
        return b"".join(chunks)

    async def _decompressed(self, data: bytes) -> bytes:
        if self._encoding in ("gzip", "x-gzip"):
            is_table = self.headers.get("content-type", "").lower().startswith(TEXT_TABLE_TYPES)
            if is_table and self.operation.unpacks_gzip and data.startswith(GZIP_MARK):
                return data
            return await asyncio.to_thread(_gunzip, data)
        # Other values are ignored, since some clients name their charset here.
        if self._encoding in ("br", "compress", "deflate", "zstd"):
            raise UnreadableError(
                f"The Content-Encoding {self._encoding} is not supported. Send the body uncompressed, or as gzip."
            )
        return data


def _gunzip(data: bytes) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as compressed:
            decompressed = compressed.read(settings().max_body_bytes + 1)
    except (OSError, EOFError, zlib.error):
        raise UnreadableError(
            "The Content-Encoding is gzip, but the body is not valid gzip. Compress it again, or remove the header."
        ) from None
    _check_size(len(decompressed))
    return decompressed


def _check_size(size: int) -> None:
    if size > (limit := settings().max_body_bytes):
        raise LimitError(
            f"The body is larger than {limit:,} bytes. Split the request, or raise {ENV_PREFIX}MAX_BODY_BYTES."
        )
