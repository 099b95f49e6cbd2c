"""An httpx transport to an ASGI application in this process. Unlike httpx's own, it passes a stream on as it comes."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import suppress

import httpx
from starlette.types import ASGIApp, Message


class _Body(httpx.AsyncByteStream):
    def __init__(self, messages: asyncio.Queue[Message], task: asyncio.Task[None], closed: asyncio.Event) -> None:
        self._messages = messages
        self._task = task
        self._closed = closed

    async def __aiter__(self) -> AsyncIterator[bytes]:
        while (message := await self._messages.get())["type"] == "http.response.body":
            yield message.get("body", b"")
            if not message.get("more_body"):
                return
        raise httpx.ReadError("the reply was cut short")

    async def aclose(self) -> None:
        self._closed.set()
        await self._task


class InProcessTransport(httpx.AsyncBaseTransport):
    """Calls the application directly."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
        scope = {
            "type": "http",
            "asgi": {"version": "3.0"},
            "http_version": "1.1",
            "method": request.method,
            "scheme": "http",
            "path": request.url.path,
            "query_string": request.url.query,
            "headers": [(name.lower(), value) for name, value in request.headers.raw],
        }
        incoming: list[Message] = [{"type": "http.request", "body": await request.aread()}]
        outgoing: asyncio.Queue[Message] = asyncio.Queue()
        closed = asyncio.Event()

        async def receive() -> Message:
            if incoming:
                return incoming.pop()
            await closed.wait()
            return {"type": "http.disconnect"}

        async def serve() -> None:
            with suppress(Exception):  # the application has replied with a problem before it raises
                await self._app(scope, receive, outgoing.put)
            await outgoing.put({"type": "end", "status": 500})

        task = asyncio.create_task(serve())
        try:
            start = await outgoing.get()
        except asyncio.CancelledError:  # Ctrl-C
            task.cancel()
            raise
        return httpx.Response(start["status"], headers=start.get("headers"), stream=_Body(outgoing, task, closed))
