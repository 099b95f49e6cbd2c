"""Prometheus metrics. With PROMETHEUS_MULTIPROC_DIR, which `radiorel serve` sets, they add up over the processes."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil
from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest, multiprocess

from app.execution.metrics import REGISTRY

SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
_REQUESTS = Counter("radiorel_requests", "Requests that have ended.", ["route", "status"], registry=REGISTRY)
_SECONDS = Histogram(
    "radiorel_request_duration_seconds",
    "From the request's head to the reply's end.",
    ["route"],
    buckets=(0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, 300),
    registry=REGISTRY,
)


@cache
def _series(route: str, status: int) -> tuple[Callable[[], None], Callable[[float], None]]:
    return _REQUESTS.labels(route, status).inc, _SECONDS.labels(route).observe


def count_request(route: str, status: int, seconds: float) -> None:
    """Record one request. The route is one of a fixed set."""
    count, observe = _series(route, status)
    count()
    observe(seconds)


def exposition() -> bytes:
    """The metrics as text."""
    if not (folder := os.environ.get(SHARED_FOLDER)):
        return generate_latest(REGISTRY)
    _forget_dead_processes(Path(folder))
    registry = CollectorRegistry()
    multiprocess.MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    return generate_latest(registry)


def _forget_dead_processes(folder: Path) -> None:
    """A process that has died runs and queues nothing, whatever its gauges say."""
    # The files are listed first, so that a process that starts meanwhile is not taken for dead.
    gauge_files = list(folder.glob("gauge_livesum_*.db"))
    living = set(psutil.pids())
    for path in gauge_files:
        pid = int(path.stem.rpartition("_")[2])
        if pid not in living:
            with suppress(OSError):
                path.unlink()
