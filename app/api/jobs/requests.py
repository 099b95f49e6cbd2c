"""Reads the request that submits a job, outside the event loop."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from anyio import to_thread
from starlette.datastructures import QueryParams
from starlette.types import Receive, Scope

from app.api.bodies.reading import may_expand
from app.api.calls import Call
from app.api.jobs.submission import check_readable, operation_named, unwrapped
from app.api.lifespan import workers_of
from app.api.operations import operations
from app.api.request_cost import Cost, cost_of_body
from app.api.requests import StrictRequest
from app.domain.errors import InputError
from app.execution.executors import ValueT


class Submission(StrictRequest):
    """Its body is a `JobRequest` or, with `?calculation=`, whatever that route takes."""

    reply_form = "json"

    def __init__(self, scope: Scope, receive: Receive) -> None:
        self._named = QueryParams(scope["query_string"]).get("calculation")
        # A `JobRequest`, or a body for an unknown route, is read within the limits of a batch.
        super().__init__(scope, receive, operations().get(self._named or "") or operations()["batch"])

    async def json(self) -> Any:
        """The bytes, so that FastAPI parses nothing in the event loop."""
        return await self.body()

    async def route_call(self) -> Call:
        """The call that the job stands for. Its body can be parsed, but has not been validated."""
        if self.query_params.get("format"):
            raise InputError(
                "A job's format is chosen when its result is fetched. Move `format` to GET /v1/jobs/{id}/result.",
                code="unknown_parameter",
            )
        call = await self.call()
        call = replace(call, query={name: value for name, value in call.query.items() if name != "calculation"})
        if not self._named:
            return await self._run(unwrapped, call, may_be_large=False)
        await self._run(check_readable, replace(call, name=operation_named(self._named).name), may_expand(call))
        return call

    async def _run(self, step: Callable[[Call], ValueT], call: Call, may_be_large: bool) -> ValueT:
        """Parsing a large body holds the interpreter, so a worker does it, as short work that passes running jobs."""
        if not may_be_large and cost_of_body(len(call.body)) is not Cost.HEAVY:
            return await to_thread.run_sync(step, call)
        workers = workers_of(self)
        async with workers.turn("jobs", may_be_short=True):
            return await workers.executor.run(step, call)
