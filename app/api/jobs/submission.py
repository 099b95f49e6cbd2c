"""Reads the request that submits a job."""

from dataclasses import replace
from typing import Any

from anyio import to_thread
from pydantic_core import to_json
from starlette.datastructures import QueryParams
from starlette.types import Receive, Scope

from app.api.bodies import may_expand, read_call
from app.api.calls import Call
from app.api.charsets import as_unicode
from app.api.jobs.models import JobRequest
from app.api.lifespan import workers_of
from app.api.operations import Operation, operations
from app.api.request_cost import Cost, cost_of_body
from app.api.requests import StrictRequest
from app.calculations.core.validation import suggestion, validate
from app.domain.errors import InputError
from app.formats.json_text import parse_json
from app.reports.forms import MEDIA_TYPES

_HOW = "To send a route's own body, YAML or a file, name the route in the query: ?calculation=hf/coverage."


class Submission(StrictRequest):
    """Its body is a `JobRequest` or, with `?calculation=`, whatever that route takes."""

    reply_form = "json"

    def __init__(self, scope: Scope, receive: Receive) -> None:
        self._named = QueryParams(scope["query_string"]).get("calculation")
        operation = operations().get(self._named or "", operations()["batch"])
        # A job needs no place in the queue of heavy requests.
        super().__init__(scope, receive, replace(operation, heavy=False))

    async def json(self) -> Any:
        """The bytes, so that FastAPI parses nothing in the event loop."""
        return await self.body()

    async def route_call(self) -> Call:
        """The call that the job stands for. Its body can be parsed, but has not been validated."""
        call = await self.call()
        call = replace(call, query={name: value for name, value in call.query.items() if name != "calculation"})
        is_heavy = cost_of_body(len(call.body)) is Cost.HEAVY or (bool(self._named) and may_expand(call))
        run: Any = workers_of(self).executor.run if is_heavy else to_thread.run_sync
        if self._named:
            operation_named(self._named)
            await run(_parse, call)
            return call
        unwrapped: Call = await run(_unwrapped, call)
        return unwrapped


def operation_named(name: str) -> Operation:
    """The route of that name."""
    if name not in operations():
        message = f"Unknown calculation {name[:200]!r}.{suggestion(name, operations())}"
        raise InputError(message, "calculation", code="unknown_calculation")
    return operations()[name]


def _parse(call: Call) -> None:
    read_call(call)


def _unwrapped(call: Call) -> Call:
    """The call within a `JobRequest`."""
    kind = call.content_type.lower()
    # `curl -d` labels JSON as a URL-encoded form.
    if kind.startswith("multipart/") or ("json" not in kind and call.body.lstrip()[:1] not in (b"{", b"")):
        raise InputError(f"The body is not JSON with `calculation` and `input`. {_HOW}", "calculation", code="missing")
    data = parse_json(as_unicode(call.body, call.content_type))
    if isinstance(data, dict) and data.keys().isdisjoint(JobRequest.model_fields):
        raise InputError(f"The body has no `calculation` and `input`. {_HOW}", "calculation", code="missing")
    job = validate(JobRequest, data)
    inner = Call(operation_named(job.calculation).name, b"{}", MEDIA_TYPES["json"], query=call.query)
    _parse(inner)  # For its query.
    return replace(inner, body=to_json(job.input))
