"""Runs a request on the workers, with its deadline, client disconnects and response streaming."""

import asyncio
from collections.abc import AsyncIterator, Coroutine
from contextlib import aclosing, closing
from dataclasses import dataclass, replace
from typing import Any

import anyio
from fastapi import Request, Response
from fastapi.responses import StreamingResponse

from app.api.calls import Call, RawReply
from app.api.errors import CLIENT_DISCONNECTED, response_of
from app.api.pipeline import run_on_workers
from app.api.replies.rendering import error_line
from app.api.replies.response_buffer import ResponseBuffer
from app.api.replies.spooling import LARGE_BYTES, size_of
from app.api.request_cost import Cost, cost_of_body
from app.domain.errors import DeadlineError, RefusalError
from app.execution.tasks import as_refusal
from app.execution.workers import Workers
from app.reports.forms import MEDIA_TYPES
from app.settings import ENV_PREFIX

_STREAM = RawReply(200, MEDIA_TYPES["ndjson"], b"", {"x-accel-buffering": "no"})
"""The head of a stream. Its header makes nginx pass each line on at once."""
_background_tasks: set[asyncio.Task[None]] = set()
"""The event loop keeps only weak references to its tasks."""


def _in_background(work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
    task = asyncio.create_task(work)
    _background_tasks.add(task)
    task.add_done_callback(_background_tasks.discard)
    return task


@dataclass(frozen=True)
class _Head:
    """The status and headers of a reply whose body follows in chunks."""

    reply: RawReply


class HeavyRequest:
    """One heavy request. Its work is a task of its own, so that the deadline holds even if the client stops reading."""

    def __init__(self, workers: Workers, call: Call, request: Request, stored_bytes: int = 0) -> None:
        """`stored_bytes` is the size of any input that the call reads from disk."""
        self._may_be_short = cost_of_body(len(call.body) + stored_bytes) is not Cost.HEAVY
        self._workers = workers
        self._call = call
        self._request = request
        self._sender, self._receiver = anyio.create_memory_object_stream[RawReply | _Head | bytes](2)
        self._failure: RefusalError | None = None
        self._is_over = False
        """Whether the client has all of the reply, or has left."""

    async def response(self) -> Response:
        """Start the work, and wait until the reply's status is known."""
        working = _in_background(self._work())
        watching = _in_background(self._wait_for_disconnect())
        watching.add_done_callback(lambda _: working.cancel())
        working.add_done_callback(lambda _: watching.cancel())
        working.add_done_callback(lambda _: self._sender.close())
        try:
            first = await anext(self._receiver, None)
        except asyncio.CancelledError:  # The server, or an application that includes ours, has cancelled the request.
            working.cancel()
            self._receiver.close()
            raise
        if isinstance(first, _Head):
            head = first.reply
            return StreamingResponse(self._body(), head.status, head.headers, head.media_type)
        self._receiver.close()
        if isinstance(first, RawReply):
            return response_of(first)
        if self._failure:
            raise self._failure
        return Response(status_code=CLIENT_DISCONNECTED)

    async def _wait_for_disconnect(self) -> None:
        """Return when the client disconnects."""
        while (await self._request.receive())["type"] != "http.disconnect":
            pass
        self._is_over = True

    async def _work(self) -> None:
        deadline_s = self._workers.deadline_s
        try:
            with closing(ResponseBuffer()) as buffer:
                async with asyncio.timeout(deadline_s), asyncio.TaskGroup() as tasks:
                    tasks.create_task(self._deliver(buffer))
                    await self._compute(buffer)
        except* TimeoutError:
            message = (
                f"The request did not finish within the deadline of {deadline_s:g} s. "
                f"Submit it as a job to /v1/jobs, split it, or raise {ENV_PREFIX}DEADLINE_S."
            )
            self._failure = DeadlineError(message)
        except* anyio.BrokenResourceError:
            pass  # The client has disconnected.
        except* Exception as errors:
            self._failure = as_refusal(errors.exceptions[0])

    async def _compute(self, buffer: ResponseBuffer) -> None:
        """The slot is released when the work ends, however far the client has read. Earlier lines precede an error."""
        turn = self._workers.turn(self._call.name, self._may_be_short)
        try:
            async with turn, aclosing(run_on_workers(self._workers, self._call)) as pieces:
                if self._call.form == "ndjson":
                    await self._send_stream(pieces, buffer)
                else:
                    await self._send_whole(await anext(pieces), buffer)
        except RefusalError as refusal:
            self._failure = refusal
        buffer.end()

    async def _send_stream(self, pieces: AsyncIterator[RawReply | bytes], buffer: ResponseBuffer) -> None:
        """The head waits for the first line, so that a request that is refused at once gets its own status."""
        has_started = False
        async for piece in pieces:
            if not has_started:
                await self._sender.send(_Head(_STREAM))
                has_started = True
            await buffer.put(piece)

    async def _send_whole(self, reply: RawReply | bytes, buffer: ResponseBuffer) -> None:
        assert isinstance(reply, RawReply)
        if size_of(reply) <= LARGE_BYTES:
            await self._sender.send(reply)
            return
        headers = {**reply.headers, "content-length": str(size_of(reply))}
        await self._sender.send(_Head(replace(reply, body=b"", headers=headers)))
        await buffer.put(reply)

    async def _deliver(self, buffer: ResponseBuffer) -> None:
        async with aclosing(buffer.chunks()) as chunks:
            async for chunk in chunks:
                await self._sender.send(chunk)
        self._is_over = True

    async def _body(self) -> AsyncIterator[bytes]:
        is_mid_line = False
        with self._receiver:
            async for chunk in self._receiver:
                assert isinstance(chunk, bytes)
                is_mid_line = not chunk.endswith(b"\n")
                yield chunk
        if self._failure is None and self._is_over:
            return
        if self._failure is None or self._call.form != "ndjson":
            # The server then drops the connection, so that no client takes a part of the reply for the whole.
            raise ConnectionAbortedError("The reply was cut short.")
        if is_mid_line:
            yield b"\n"
        yield error_line(self._failure)
