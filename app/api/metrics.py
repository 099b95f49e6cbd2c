"""Prometheus metrics. With PROMETHEUS_MULTIPROC_DIR, which `radiorel serve` sets, they add up over the processes."""

import asyncio
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil
from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest, multiprocess

from app.execution.metrics import MEMORY, PROCESSES, REGISTRY, start_counters
from app.execution.process_pool import Processes

SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
_SAMPLE_S = 2.0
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


async def watch_processes(pool: Processes) -> None:
    """Keep this process's share of the gauges fresh, since a scrape may reach another."""
    start_counters()
    while True:
        for role, sizes in (("serving", [psutil.Process().memory_info().rss]), ("worker", pool.memory_bytes())):
            PROCESSES.labels(role).set(len(sizes))
            MEMORY.labels(role).set(sum(sizes))
        await asyncio.sleep(_SAMPLE_S)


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
