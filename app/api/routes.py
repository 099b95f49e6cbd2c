"""The HTTP handlers: a body in, an operation, a body out."""

from collections.abc import Awaitable, Callable, Iterator
from itertools import chain

from fastapi import FastAPI, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse, RedirectResponse, StreamingResponse

from app.api.operations import Operation, operations
from app.domain.errors import LimitError, RefusalError
from app.formats.document import Document
from app.formats.json_text import parse_json
from app.formats.yaml_text import read_yaml
from app.settings import ENV_PREFIX, settings

NDJSON = "application/x-ndjson"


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


def _chunks(operation: Operation, body: bytes, media_type: str, streamed: bool) -> Iterator[bytes]:
    document = read_yaml(body) if "yaml" in media_type else Document(parse_json(body), lambda _: (None, None))
    try:
        if streamed and operation.stream:
            yield from operation.stream(document)
        else:
            reply = operation.answer(document)
            yield reply.__pydantic_serializer__.to_json(reply)
    except RefusalError as error:
        raise error.amend(document.place) from None


def _handler(operation: Operation) -> Callable[[Request], Awaitable[Response]]:
    async def handle(request: Request) -> Response:
        body = await _read_body(request) if operation.request else b"{}"
        wants_lines = request.query_params.get("format") == "ndjson" or NDJSON in request.headers.get("accept", "")
        streamed = wants_lines and operation.stream is not None
        chunks = _chunks(operation, body, request.headers.get("content-type", ""), streamed)
        first = await run_in_threadpool(next, chunks)
        if streamed:
            return StreamingResponse(chain([first], chunks), media_type=NDJSON)
        return Response(first, media_type="application/json")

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
