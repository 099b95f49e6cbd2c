"""Every failure as `application/problem+json`."""

from collections.abc import Mapping

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException

from app.api.answering import Answer, as_refusal, refusal_answer
from app.api.operations import operations
from app.calculations.core.validation import suggestion
from app.domain.errors import RefusalError


def whole_response(reply: Answer, headers: Mapping[str, str] | None = None) -> Response:
    """An answer as a response."""
    return Response(b"".join(reply.chunks), reply.status, reply.headers | dict(headers or {}), reply.media_type)


async def _on_error(request: Request, error: Exception) -> Response:
    if not isinstance(error, HTTPException):
        return whole_response(refusal_answer(as_refusal(error)))
    path, code, message = request.url.path[:200], "http_error", error.detail
    if error.status_code == 404:
        hint = suggestion(path, (f"/v1/{name}" for name in operations()), listing=False)
        code, message = "unknown_route", f"There is no route {path}.{hint} See /docs."
    elif error.status_code == 405:
        code, message = "wrong_method", f"{path} takes {(error.headers or {}).get('Allow')}, not {request.method}."
    return whole_response(refusal_answer(RefusalError(message, code=code), error.status_code), error.headers)


def install_error_handlers(app: FastAPI) -> None:
    """Route every exception to a problem reply."""
    for kind in (RefusalError, HTTPException, Exception):
        app.add_exception_handler(kind, _on_error)
