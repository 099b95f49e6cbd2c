"""Every failure as `application/problem+json`."""

from fastapi import FastAPI, Request, Response
from fastapi.responses import RedirectResponse
from starlette.exceptions import HTTPException
from starlette.routing import Match

from app.api.calls import RawReply
from app.api.operations import operations
from app.api.replies.rendering import error_reply
from app.calculations.core.validation import suggestion
from app.domain.errors import MethodError, RefusalError
from app.execution.tasks import as_refusal

CLIENT_DISCONNECTED = 499
"""The status of a request whose client disconnected, in the log and the metrics. It is nginx's."""
_WITH_TRAILING_SLASH = ("/docs/", "/openapi.json/", "/healthz/", "/readyz/", "/metrics/")


def response_of(reply: RawReply) -> Response:
    """A rendered reply as FastAPI's response."""
    return Response(reply.body, reply.status, reply.headers, reply.media_type)


async def _on_error(request: Request, error: Exception) -> Response:
    if not isinstance(error, HTTPException):
        return response_of(error_reply(as_refusal(error)))
    path = request.scope["path"][:200]
    if error.status_code == 405:
        # Starlette names only the methods of the first route with that path.
        routes = (route for route in request.app.routes if route.matches(request.scope)[0] is Match.PARTIAL)
        allowed = ", ".join(sorted({method for route in routes for method in route.methods} - {"HEAD"}))
        return response_of(error_reply(MethodError(path, allowed, request.method)))
    refusal = RefusalError(error.detail, code="http_error")
    if error.status_code == 404:
        if path.removeprefix(request.scope.get("root_path", "")) in _WITH_TRAILING_SLASH:
            return RedirectResponse(request.url.replace(path=path.removesuffix("/")))
        hint = suggestion(path, (f"/v1/{name}" for name in operations()), listing=False)
        refusal = RefusalError(f"There is no route {path}.{hint} See /docs.", code="unknown_route")
    return response_of(error_reply(refusal, error.status_code))


def install_error_handlers(app: FastAPI) -> None:
    """Route every exception to a problem reply."""
    for kind in (RefusalError, HTTPException, Exception):
        app.add_exception_handler(kind, _on_error)
