"""A router for each topic, built from the declarations of its calculations."""

from collections.abc import Iterable
from itertools import groupby

from fastapi import APIRouter, Depends, FastAPI

from app.api.jobs.routes import jobs_router
from app.api.keys import require_key
from app.api.lifespan import worker_processes
from app.api.openapi.descriptions import description_of, upload_description_of
from app.api.operations import Operation, operations
from app.api.routes import OperationRoute, endpoint_of, upload_endpoint


def topic_routers(chosen: Iterable[Operation] | None = None, app: FastAPI | None = None) -> dict[str, APIRouter]:
    """The routers by topic, with all the operations and jobs, or with some. They follow `app`'s overrides."""
    ordered = sorted(operations().values() if chosen is None else chosen, key=lambda operation: operation.topic)
    routers = {}
    for topic, members in groupby(ordered, key=lambda operation: operation.topic):
        routers[topic] = APIRouter(
            prefix="/v1",
            tags=[topic],
            dependencies=[Depends(require_key)],
            route_class=OperationRoute,
            dependency_overrides_provider=app,
        )
        for operation in members:
            _add(routers[topic], operation)
    return routers | ({"jobs": jobs_router(app)} if chosen is None else {})


def api_router() -> APIRouter:
    """Every topic, for another application to include. That application then starts and stops the workers."""
    router = APIRouter(lifespan=worker_processes)
    for topic in topic_routers().values():
        router.include_router(topic)
    return router


def _add(router: APIRouter, operation: Operation) -> None:
    path = f"/{operation.name}"
    endpoint = endpoint_of(operation)
    router.add_api_route(
        path,
        endpoint,
        methods=[operation.verb],
        name=operation.name,
        response_model=operation.reply,
        **description_of(operation),
    )
    if upload_description := upload_description_of(operation):
        router.add_api_route(
            f"{path}/upload",
            upload_endpoint,
            methods=["POST"],
            name=operation.name,
            response_model=operation.reply,
            **upload_description,
        )
    if operation.verb == "GET":
        router.add_api_route(path, endpoint, methods=["HEAD"], name=operation.name, include_in_schema=False)
