"""Gives each request an id, a line in the log and its place in the metrics."""

import json
import random
import re
import sys
import time
from collections.abc import Awaitable

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.errors import CLIENT_DISCONNECTED
from app.api.keys import ANONYMOUS, CALLER
from app.api.metrics import count_request
from app.api.operations import operations
from app.api.probes import PROBES
from app.execution.logs import REQUEST_ID, timestamp
from app.settings import settings

_METHODS = frozenset(("GET", "POST", "HEAD", "DELETE", "OPTIONS"))
_PLAIN_ID = re.compile(rb"[\w.:-]{1,100}")


class RequestLogging:
    """Wraps the whole application."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._logs = settings().log_requests
        self._routes = {f"/v1/{name}{suffix}" for name in operations() for suffix in ("", "/upload")}
        self._routes |= {*PROBES, "/", "/docs", "/openapi.json"}
        self._routes |= {f"/v1/jobs{suffix}" for suffix in ("", "/upload", "/{id}", "/{id}/result")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Serve one connection's request."""
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        start = time.perf_counter()
        status = CLIENT_DISCONNECTED
        path = scope["path"].removeprefix(scope.get("root_path", ""))
        given = dict(scope["headers"]).get(b"x-request-id")
        request_id = given if given and _PLAIN_ID.fullmatch(given) else b"%032x" % random.getrandbits(128)
        REQUEST_ID.set(request_id.decode())

        def send_with_id(message: Message) -> Awaitable[None]:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message["headers"], (b"x-request-id", request_id)]
            return send(message)

        try:
            return await self._app(scope, receive, send_with_id)
        except Exception:
            status = 500
            raise
        finally:
            seconds = time.perf_counter() - start
            if job_id := scope.get("path_params", {}).get("id"):
                path = path.replace(f"/jobs/{job_id}", "/jobs/{id}")
            route = path if path in self._routes else "other"
            count_request(route, status, seconds)
            if self._logs and (route not in PROBES or status != 200):
                method = scope["method"] if scope["method"] in _METHODS else "other"
                _log_request(request_id.decode(), method, route, status, seconds, scope.get(CALLER, ANONYMOUS).name)


def _log_request(request_id: str, method: str, route: str, status: int, seconds: float, key: str | None) -> None:
    """The line of one request. Only the key's name needs escaping: the rest is from fixed sets, or checked."""
    named = f', "key_name": {json.dumps(key)}' if key else ""
    sys.stderr.write(
        f'{{"time": "{timestamp()}", "level": "info", "message": "request", "request_id": "{request_id}", '
        f'"method": "{method}", "route": "{route}", "status": {status}, "duration_ms": {1000 * seconds:.2f}{named}}}\n'
    )
