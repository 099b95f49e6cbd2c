"""The HTTP handlers: a body in, an answer out."""

from collections.abc import Awaitable, Callable

from fastapi import FastAPI, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse, RedirectResponse, StreamingResponse

from app.api.answering import Call, answer
from app.api.errors import whole_response
from app.api.operations import Operation, operations
from app.domain.errors import LimitError
from app.settings import ENV_PREFIX, settings


async def _read_body(request: Request) -> bytes:
    limit, declared = settings().max_body_bytes, request.headers.get("content-length", "")
    chunks, size = [], 0
    if not declared.isdecimal() or int(declared) <= limit:
        async for chunk in request.stream():
            chunks.append(chunk)
            if (size := size + len(chunk)) > limit:
                break
        else:
            return b"".join(chunks)
    raise LimitError(f"The body is larger than {limit:,} bytes ({ENV_PREFIX}MAX_BODY_BYTES).")


def _handler(operation: Operation) -> Callable[[Request], Awaitable[Response]]:
    async def handle(request: Request) -> Response:
        headers = request.headers.get("content-type", ""), request.headers.get("accept", "")
        reply = await run_in_threadpool(
            answer, Call(operation.name, await _read_body(request), *headers, request.url.query)
        )
        return StreamingResponse(reply.chunks, media_type=reply.media_type) if reply.streamed else whole_response(reply)

    return handle


async def _health(request: Request) -> Response:
    return JSONResponse({"status": "ok"})


async def _home(request: Request) -> Response:
    return RedirectResponse("docs")


def install_routes(app: FastAPI) -> None:
    """Add the routes. They parse their own bodies, so that a duplicate key is refused and each fault has a place."""
    for operation in operations().values():
        app.add_route(f"/v1/{operation.name}", _handler(operation), [operation.verb])
    app.add_route("/healthz", _health)
    app.add_route("/readyz", _health)
    app.add_route("/", _home)
