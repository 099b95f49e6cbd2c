"""Takes the requests under /v1 to where they run. It is plain ASGI: a framework's routing costs more than a circuit."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator

from anyio import CapacityLimiter, to_thread
from starlette.types import ASGIApp, Receive, Scope, Send

from app.api.answering import Answer, Call, answer, error_line, refusal_answer
from app.api.keys import Keys
from app.api.operations import Operation, operations
from app.api.pool import Pool
from app.api.weights import HeavierError, Weight, weight_of_body
from app.domain.errors import DeadlineError, LimitError, MethodError, RefusalError
from app.settings import ENV_PREFIX, settings

_THREADS = 2
"""For light work. More would only contend for the interpreter with the event loop."""
_HELD_BYTES = 16 * 2**20
"""A reply up to this size frees its worker at once. A larger one is passed on as the client takes it."""


class _GoneError(Exception):
    """The client has left."""


def route_path(scope: Scope) -> str:
    """The path within this application, which a proxy may have put under a prefix."""
    path: str = scope["path"].removeprefix(scope.get("root_path", ""))
    return path


class _Exchange:
    """One request and its reply."""

    def __init__(self, receive: Receive, send: Send) -> None:
        self._receive, self._send, self.begun = receive, send, False
        self.is_stream = False

    async def body(self, declared: int) -> bytes:
        limit, chunks, size = settings().max_body_bytes, [], 0
        while max(declared, size) <= limit:
            message = await self._receive()
            if message["type"] == "http.disconnect":
                raise _GoneError
            chunks.append(chunk := message.get("body", b""))
            if (size := size + len(chunk)) <= limit and not message.get("more_body"):
                return b"".join(chunks)
        raise LimitError(f"The body is larger than {limit:,} bytes ({ENV_PREFIX}MAX_BODY_BYTES).")

    async def departure(self) -> None:
        while (await self._receive())["type"] != "http.disconnect":
            pass

    async def begin(self, head: Answer, length: int | None = None) -> None:
        headers = [(b"content-type", head.media_type.encode())]
        headers += [(b"x-accel-buffering", b"no") if length is None else (b"content-length", b"%d" % length)]
        headers += [(name.encode(), value.encode()) for name, value in head.headers.items()]
        self.begun, self.is_stream = True, length is None
        await self._send({"type": "http.response.start", "status": head.status, "headers": headers})

    def write(self, chunk: bytes, more: bool = True) -> Awaitable[None]:
        return self._send({"type": "http.response.body", "body": chunk, "more_body": more})

    async def whole(self, reply: Answer) -> None:
        *most, last = chunks = list(reply.chunks) or [b""]
        await self.begin(reply, sum(map(len, chunks)))
        for chunk in most:
            await self.write(chunk)
        await self.write(last, more=False)

    async def stream(self, head: Answer, next_chunk: Callable[[], Awaitable[bytes]]) -> None:
        await self.begin(head, head.length)
        while chunk := await next_chunk():
            await self.write(chunk)


class Gateway:
    """Answers the operations, and passes all else on."""

    def __init__(self, app: ASGIApp, keys: Keys) -> None:
        self._app, self._keys = app, keys
        self._routes = {f"/v1/{name}": operation for name, operation in operations().items()}
        self._threads: CapacityLimiter | None = None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Serve one connection's request."""
        if scope["type"] != "http" or (operation := self._routes.get(route_path(scope))) is None:
            return await self._app(scope, receive, send)
        exchange = _Exchange(receive, send)
        try:
            await self._serve(operation, scope, exchange)
        except RefusalError as refusal:
            if exchange.is_stream:
                await exchange.write(b"\n" + error_line(refusal), more=False)  # The line before may be cut short.
            elif not exchange.begun:  # Otherwise the server drops the connection, short of the declared length.
                await exchange.whole(refusal_answer(refusal))
        except _GoneError:
            pass
        return None

    async def _serve(self, operation: Operation, scope: Scope, exchange: _Exchange) -> None:
        headers: dict[bytes, bytes] = dict(scope["headers"])
        if scope["method"] != operation.verb:
            raise MethodError(f"/v1/{operation.name}", operation.verb, scope["method"])
        self._keys.require(headers)
        length = headers.get(b"content-length", b"")
        declared, pool = int(length) if length.isdigit() else 0, scope["app"].state.pool
        if (
            pool
            and declared <= settings().max_body_bytes
            and (operation.heavy or weight_of_body(declared) is Weight.HEAVY)
        ):
            pool.admit()
        call = Call(
            operation.name,
            await exchange.body(declared),
            headers.get(b"content-type", b"").decode("latin-1"),
            headers.get(b"accept", b"").decode("latin-1"),
            scope["query_string"].decode("latin-1"),
        )
        weight, reply = Weight.HEAVY if operation.heavy else weight_of_body(len(call.body)), None
        while reply is None and weight < Weight.HEAVY:
            try:
                reply = answer(call, weight) if weight is Weight.QUICK else await self._in_thread(call)
            except HeavierError as error:
                weight = error.weight
        reply = reply or await (_in_worker(pool, call, exchange) if pool else _without_workers(call, exchange))
        await (exchange.write(b"", more=False) if exchange.begun else exchange.whole(reply))

    async def _in_thread(self, call: Call) -> Answer:
        self._threads = self._threads or CapacityLimiter(_THREADS)
        return await to_thread.run_sync(answer, call, Weight.LIGHT, limiter=self._threads)


async def _in_worker(pool: Pool, call: Call, exchange: _Exchange) -> Answer:
    """Until the answer, the deadline or the client's departure."""

    async def work() -> Answer:
        async with pool.worker() as worker:
            reply, chunks = await worker.begin(call), []
            if reply.length is None or reply.length > _HELD_BYTES:
                await exchange.stream(reply, worker.read)
            else:
                while chunk := await worker.read():
                    chunks.append(chunk)
            reply.chunks = chunks
            return reply

    working, leaving = asyncio.create_task(work()), asyncio.create_task(exchange.departure())
    try:
        await asyncio.wait([working, leaving], timeout=settings().deadline_s, return_when=asyncio.FIRST_COMPLETED)
        if working.done():
            return working.result()
        if leaving.done():
            raise _GoneError
        raise DeadlineError(
            f"The request was not done in {settings().deadline_s:g} s ({ENV_PREFIX}DEADLINE_S). Split it."
        )
    finally:
        working.cancel()
        leaving.cancel()


async def _without_workers(call: Call, exchange: _Exchange) -> Answer:
    """For the command line, whose application lives in its own process and serves nobody else."""
    reply = await to_thread.run_sync(answer, call)
    if reply.streamed:
        chunks: Iterator[bytes] = iter(reply.chunks)
        await exchange.stream(reply, lambda: to_thread.run_sync(next, chunks, b""))
    return reply
