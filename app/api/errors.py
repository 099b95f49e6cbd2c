"""Every failure as `application/problem+json`."""

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException

from app.api.answering import Answer, as_refusal, refusal_answer
from app.api.operations import operations
from app.calculations.core.validation import suggestion
from app.domain.errors import MethodError, RefusalError


def _response(reply: Answer) -> Response:
    return Response(b"".join(reply.chunks), reply.status, reply.headers, reply.media_type)


async def _on_error(request: Request, error: Exception) -> Response:
    if not isinstance(error, HTTPException):
        return _response(refusal_answer(as_refusal(error)))
    path = request.scope["path"][:200]
    if error.status_code == 405:
        return _response(refusal_answer(MethodError(path, "GET", request.method)))
    refusal = RefusalError(error.detail, code="http_error")
    if error.status_code == 404:
        hint = suggestion(path, (f"/v1/{name}" for name in operations()), listing=False)
        refusal = RefusalError(f"There is no route {path}.{hint} See /docs.", code="unknown_route")
    return _response(refusal_answer(refusal, error.status_code))


def install_error_handlers(app: FastAPI) -> None:
    """Route every exception to a problem reply."""
    for kind in (RefusalError, HTTPException, Exception):
        app.add_exception_handler(kind, _on_error)
