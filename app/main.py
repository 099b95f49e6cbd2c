"""The ASGI application: `uvicorn app.main:app`."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi_offline import FastAPIOffline

from app.api.answering import WARNINGS_HEADER
from app.api.errors import install_error_handlers
from app.api.gateway import Gateway
from app.api.keys import Keys
from app.api.logs import configure_logs
from app.api.observer import Observer
from app.api.openapi import openapi_document
from app.api.pool import Pool
from app.api.probes import install_probes
from app.api.warming import warm_up
from app.settings import settings

SWAGGER_UI = {"tryItOutEnabled": True, "defaultModelsExpandDepth": -1, "filter": True, "validatorUrl": None}


@asynccontextmanager
async def _lifespan(service: FastAPI) -> AsyncIterator[None]:
    """The server ends it only when every request in flight has been answered."""
    configure_logs()
    service.state.pool, service.state.warming = Pool(), asyncio.create_task(asyncio.to_thread(warm_up))
    try:
        yield
    finally:
        await service.state.pool.close()
        service.state.pool = None


def create_app(embedded: bool = False) -> FastAPI:
    """The service. Embedded in the command line, it has no keys, logs or metrics."""
    service = FastAPIOffline(title="radiorel", redoc_url=None, swagger_ui_parameters=SWAGGER_UI, lifespan=_lifespan)
    service.openapi = openapi_document  # type: ignore[method-assign]
    service.state.pool = None
    install_probes(service)
    install_error_handlers(service)
    service.add_middleware(Gateway, keys=Keys(() if embedded else settings().accepted_keys()))
    if origins := settings().cors_origins.replace(",", " ").split():
        service.add_middleware(
            CORSMiddleware,
            allow_origins=[origin.rstrip("/") for origin in origins],
            allow_methods=["GET", "POST"],
            allow_headers=["Authorization", "X-API-Key", "X-Request-ID"],
            expose_headers=["Retry-After", "X-Request-ID", WARNINGS_HEADER],
        )
    if not embedded:
        service.add_middleware(Observer)
    return service


def __getattr__(name: str) -> FastAPI:
    """`app` is made when a server asks for it, so that the command line needs none of the server's settings."""
    if name != "app":
        raise AttributeError(name)
    service: FastAPI = globals().setdefault("app", create_app())
    return service
