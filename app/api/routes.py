"""The route of an operation: its class, which parses strictly and reports errors by RFC 9457, and its endpoint."""

import warnings
from collections.abc import Callable, Coroutine
from typing import Annotated, Any, cast

from anyio import CapacityLimiter, to_thread
from fastapi import Body, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from pydantic import BaseModel, ValidatorFunctionWrapHandler, WrapValidator
from starlette.requests import ClientDisconnect
from starlette.routing import Match
from starlette.types import Scope

from app.api import pipeline
from app.api.bodies.reading import may_expand
from app.api.calls import Call, RawReply
from app.api.errors import CLIENT_DISCONNECTED, response_of
from app.api.heavy_requests import HeavyRequest
from app.api.lifespan import workers_of
from app.api.operations import Operation, operations
from app.api.replies.rendering import error_reply
from app.api.request_cost import Cost, cost_of_body, cost_of_work
from app.api.requests import StrictRequest
from app.calculations.core.models import Input
from app.calculations.core.validation import refusal_of
from app.calculations.core.work import admit
from app.datasets.directory import recorded_reads
from app.domain.errors import RefusalError

_THREADS = CapacityLimiter(2)
"""For light work. More would only contend for the interpreter with the event loop."""
_IMAGE_FORMATS = ("svg", "png")
# FastAPI silences this while it builds a route, but our models are built later, at their first use.
warnings.filterwarnings("ignore", message="The 'alias' attribute with value 'body'")


class OperationRoute(APIRoute):
    """It handles its own errors, so that they are the same in any application that includes it."""

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        """Starlette tries each route in turn. No path has parameters, so comparing its end rules one out quickly."""
        if not scope["path"].endswith(self.path):
            return Match.NONE, {}
        return super().matches(scope)

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        operation = operations()[self.name]

        async def handle_strictly(request: Request) -> Response:
            try:
                with recorded_reads():  # FastAPI validates a small request, which may read data.
                    return await handle(StrictRequest(request.scope, request.receive, operation))
            except RequestValidationError as error:
                details = error.errors()
                if operation.request is None or any(detail["loc"][0] != "body" for detail in details):
                    raise  # It concerns a dependency of the including application.
                within_body = [detail | {"loc": detail["loc"][1:]} for detail in details]
                return response_of(error_reply(refusal_of(within_body, operation.request, error.body)))
            except RefusalError as refusal:
                return response_of(error_reply(refusal))
            except ClientDisconnect:
                return Response(status_code=CLIENT_DISCONNECTED)

        return handle_strictly


def endpoint_of(operation: Operation) -> Callable[..., Coroutine[Any, Any, Response]]:
    """The function that FastAPI calls. Its signature has the operation's own request model."""

    async def get(request: Request) -> Response:
        call = await cast("StrictRequest", request).call()
        return response_of(cast("RawReply", await to_thread.run_sync(pipeline.begin, call)))

    if operation.request is None:
        return get

    examples: Any = {title: {"summary": title, "value": value} for title, value in operation.examples.items()}
    # With this default an empty body reaches the endpoint too, and gets the same error as any other invalid JSON.
    parameter = Body(default_factory=bytes, openapi_examples=examples)
    body_type: Any = Annotated[operation.request, WrapValidator(unless_bytes), parameter]

    async def post(request: Request, body: body_type) -> Response:
        return await _respond(cast("StrictRequest", request), body)

    return post


async def upload_endpoint(request: Request) -> Response:
    """The function for a route that declares only a form with files."""
    return await _respond(cast("StrictRequest", request), await request.body())


def unless_bytes(body: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    """`StrictRequest` leaves as bytes what is not to be validated in the event loop."""
    return body if isinstance(body, bytes) else validate(body)


async def _respond(request: StrictRequest, body: BaseModel | bytes) -> Response:
    """Run the request in the event loop, in a thread or on the workers, whichever is the cheapest that will do."""
    if isinstance(body, Input):
        reply = await _run_validated(request, body)
    else:
        reply = await _run_in_thread(await request.call(), request.operation)
    if reply is not None:
        return response_of(reply)
    return await HeavyRequest(workers_of(request), await request.call(), request).response()


async def _run_validated(request: StrictRequest, body: Input) -> RawReply | None:
    """The reply to a request that FastAPI has validated; None if it is work for the workers."""
    name = request.operation.name
    form = request.reply_form
    work = body.work()
    cost = cost_of_work(work)
    if cost is Cost.HEAVY or form in _IMAGE_FORMATS:
        admit([work])
        return None
    if cost is Cost.QUICK:
        return pipeline.run_validated(name, body, form)
    return await to_thread.run_sync(pipeline.run_validated, name, body, form, limiter=_THREADS)


async def _run_in_thread(call: Call, operation: Operation) -> RawReply | None:
    """The reply to a request that is still bytes; None if it is work for the workers."""
    if operation.heavy or call.form in _IMAGE_FORMATS or may_expand(call) or cost_of_body(len(call.body)) is Cost.HEAVY:
        return None
    return await to_thread.run_sync(pipeline.run_if_light, call, limiter=_THREADS)
