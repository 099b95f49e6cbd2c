"""Every failure as `application/problem+json`."""

from collections.abc import Mapping

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException

from app.api.operations import operations
from app.calculations.core.problems import Problem
from app.calculations.core.validation import suggestion
from app.domain.errors import InternalError, RefusalError

PROBLEM_JSON = "application/problem+json"


def problem_response(
    refusal: RefusalError, status: int | None = None, headers: Mapping[str, str] | None = None
) -> Response:
    """The reply to a refused request."""
    problem = Problem.of(refusal, status)
    return Response(problem.model_dump_json(), problem.status, headers, PROBLEM_JSON)


async def _on_error(request: Request, error: Exception) -> Response:
    if isinstance(error, RefusalError):
        return problem_response(error)
    if not isinstance(error, HTTPException):
        return problem_response(InternalError())
    path, code, message = request.url.path[:200], "http_error", error.detail
    if error.status_code == 404:
        hint = suggestion(path, (f"/v1/{name}" for name in operations()), listing=False)
        code, message = "unknown_route", f"There is no route {path}.{hint} See /docs."
    elif error.status_code == 405:
        code, message = "wrong_method", f"{path} takes {(error.headers or {}).get('Allow')}, not {request.method}."
    return problem_response(RefusalError(message, code=code), error.status_code, error.headers)


def install_error_handlers(app: FastAPI) -> None:
    """Route every exception to a problem reply."""
    for kind in (RefusalError, HTTPException, Exception):
        app.add_exception_handler(kind, _on_error)
