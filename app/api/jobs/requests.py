"""Reads the request that submits a job, outside the event loop."""

from dataclasses import replace
from typing import Any

from anyio import to_thread
from starlette.datastructures import QueryParams
from starlette.types import Receive, Scope

from app.api.bodies import may_expand
from app.api.calls import Call
from app.api.jobs.submission import check_readable, operation_named, unwrapped
from app.api.lifespan import workers_of
from app.api.operations import operations
from app.api.request_cost import Cost, cost_of_body
from app.api.requests import StrictRequest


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
            await run(check_readable, call)
            return call
        inner: Call = await run(unwrapped, call)
        return inner
