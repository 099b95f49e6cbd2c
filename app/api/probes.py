"""The health, readiness and metrics routes."""

from typing import Literal

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from pydantic import Field

from app.api.draining import is_draining
from app.api.jobs.metrics import JobMetrics
from app.api.lifespan import is_starting
from app.api.metrics import exposition
from app.api.openapi.descriptions import problem_responses
from app.api.preload import load_data
from app.calculations.core.models import Output
from app.domain.errors import BusyError

PROBES = ("/healthz", "/readyz", "/metrics")
router = APIRouter(tags=["service"])


class Health(Output):
    """The process answers."""

    status: Literal["ok"] = Field(default="ok", description="Always `ok`.")


class Readiness(Health):
    """The service can take requests."""

    data: dict[str, str] = Field(
        description="For each kind of file, `loaded`, `not installed`, or `installed` if it is read when used. "
        "A set of maps may be `partly installed`."
    )


@router.head("/healthz", include_in_schema=False)
@router.get(
    "/healthz", operation_id="healthz", summary="The process answers", response_description="The process is running."
)
async def health() -> Health:
    return Health()


@router.head("/readyz", include_in_schema=False)
@router.get(
    "/readyz",
    operation_id="readyz",
    summary="The data is loaded and a worker has started",
    response_description="The service is ready.",
    responses=problem_responses("5XX"),
)
def readiness(request: Request) -> Readiness:
    if is_draining(request.app):
        raise BusyError("The service is stopping. Use another replica.", code="not_ready")
    if is_starting(request):
        raise BusyError("The service is still loading its data. Try again shortly.", code="not_ready")
    return Readiness(data=load_data())


@router.head("/metrics", include_in_schema=False)
@router.get(
    "/metrics",
    operation_id="metrics",
    summary="Metrics for Prometheus",
    response_description="The metrics.",
    response_class=PlainTextResponse,
)
def metrics() -> Response:
    return Response(exposition() + generate_latest(JobMetrics()), media_type=CONTENT_TYPE_PLAIN_0_0_4)
