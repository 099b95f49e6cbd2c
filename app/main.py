"""The ASGI application: `uvicorn app.main:app`."""

from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from functools import cache
from typing import Any

from fastapi import APIRouter, FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi_offline import FastAPIOffline

from app.api import probes
from app.api.draining import draining_on_sigterm
from app.api.errors import install_error_handlers
from app.api.jobs.runner import running_jobs
from app.api.keys import Keys
from app.api.lifespan import worker_processes
from app.api.openapi.document import TITLE_PAGE, amended
from app.api.operations import operations
from app.api.replies.compression import Compression
from app.api.replies.rendering import PROVENANCE_HEADER, WARNINGS_HEADER
from app.api.request_logging import RequestLogging
from app.api.routers import topic_routers
from app.api.swagger import routes as swagger
from app.api.upgrades import accept_upgrade_offers
from app.execution.command_workers import CommandWorkers
from app.execution.logs import configure_logs
from app.settings import settings


def create_app() -> FastAPI:
    """The service."""
    service = _routed_app()
    service.state.radiorel_keys = Keys(settings())
    service.add_middleware(Compression)
    if origins := settings().cors_origins.replace(",", " ").split():
        service.add_middleware(
            CORSMiddleware,
            allow_origins=[origin.rstrip("/") for origin in origins],
            allow_methods=["GET", "HEAD", "POST", "DELETE"],
            allow_headers=["Authorization", "Content-Encoding", "Idempotency-Key", "X-API-Key", "X-Request-ID"],
            expose_headers=["Location", "Retry-After", "X-Request-ID", WARNINGS_HEADER, PROVENANCE_HEADER],
        )
    service.add_middleware(RequestLogging)
    return service


def openapi_document() -> dict[str, Any]:
    """The service's OpenAPI document, which needs none of its settings."""
    return _routed_app().openapi()


@asynccontextmanager
async def command_app(name: str, workers: CommandWorkers) -> AsyncIterator[FastAPI]:
    """The application inside the command. It has the one route that is needed, and no keys, logs or metrics."""
    service = FastAPI(openapi_url=None)
    _add_routes(service, topic_routers([operations()[name]], service).values())
    install_error_handlers(service)
    service.state.radiorel_keys = Keys()
    service.state.radiorel_workers = workers
    try:
        yield service
    finally:
        await workers.close()


def _routed_app() -> FastAPI:
    # FastAPIOffline serves Swagger UI's script and style. The page that uses them is our own.
    service = FastAPIOffline(**TITLE_PAGE, docs_url=None, redoc_url=None, redirect_slashes=False, lifespan=_lifespan)
    _add_routes(service, [*topic_routers(app=service).values(), probes.router, swagger.router])
    install_error_handlers(service)
    generate = service.openapi
    service.openapi = cache(lambda: amended(generate()))  # type: ignore[method-assign]
    swagger.generate_document_in_a_thread(service)
    return service


def _add_routes(service: FastAPI, routers: Iterable[APIRouter]) -> None:
    """`include_router` would nest them, out of the sight of tools that read `app.routes`."""
    for router in routers:
        service.router.routes.extend(router.routes)


@asynccontextmanager
async def _lifespan(service: FastAPI) -> AsyncIterator[None]:
    configure_logs()
    accept_upgrade_offers()
    async with worker_processes(service), running_jobs(service):
        with draining_on_sigterm(service):
            yield


def __getattr__(name: str) -> FastAPI:
    """`app` is made when a server asks for it, so that the command line needs none of the server's settings."""
    if name != "app":
        raise AttributeError(name)
    service: FastAPI = globals().setdefault("app", create_app())
    return service
