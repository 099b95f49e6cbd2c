"""Compresses replies for the clients that accept gzip."""

from functools import cached_property
from typing import Any

from starlette.datastructures import Headers
from starlette.middleware.gzip import GZipMiddleware, GZipResponder
from starlette.types import ASGIApp, Receive, Scope, Send

from app.api.replies.packing import LEVEL, gzip_compressor

_LEAST_BYTES = 1400
"""A smaller reply fits one packet anyway."""
_EXCLUDED = ("image/png",)


class _Responder(GZipResponder):
    @cached_property
    def compressor(self) -> Any:
        return gzip_compressor()


class Compression(GZipMiddleware):
    """Starlette's middleware, with the faster compressor."""

    def __init__(self, app: ASGIApp) -> None:
        super().__init__(app, _LEAST_BYTES, LEVEL, exclude_content_types=_EXCLUDED)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and "gzip" in Headers(scope=scope).get("accept-encoding", ""):
            await _Responder(self.app, _LEAST_BYTES, LEVEL, exclude_content_types=_EXCLUDED)(scope, receive, send)
        else:
            await super().__call__(scope, receive, send)
