"""The routes that tell of the service itself."""

from fastapi import FastAPI, Request, Response
from fastapi.responses import JSONResponse, RedirectResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from app.api.metrics import exposition
from app.api.warming import load_data
from app.domain.errors import BusyError

PROBES = {
    "/healthz": "The process answers",
    "/readyz": "The data is loaded and the workers have started",
    "/metrics": "Metrics for Prometheus",
}


async def _health(request: Request) -> Response:
    return JSONResponse({"status": "ok"})


def _ready(request: Request) -> Response:
    state = request.app.state
    if state.pool and not (state.warming.done() and state.pool.has_started):
        raise BusyError("The service is still loading its data.", code="not_ready")
    return JSONResponse({"status": "ok", "data": load_data()})


def _metrics(request: Request) -> Response:
    return Response(exposition(), media_type=CONTENT_TYPE_PLAIN_0_0_4)


async def _home(request: Request) -> Response:
    return RedirectResponse("docs")


def install_probes(app: FastAPI) -> None:
    """Add them, and lead / to Swagger UI."""
    for path, handler in zip([*PROBES, "/"], (_health, _ready, _metrics, _home), strict=True):
        app.add_route(path, handler)  # type: ignore[arg-type]
