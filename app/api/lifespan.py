"""Starts and stops the workers of an application."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI, Request

from app.api.metrics import watch_processes
from app.api.preload import preload, preload_worker
from app.execution.cluster import cluster_executor
from app.execution.executors import Threads
from app.execution.process_pool import Processes
from app.execution.workers import Workers
from app.settings import settings


@asynccontextmanager
async def worker_processes(app: FastAPI) -> AsyncIterator[None]:
    """The lifespan of the routes. The server ends it only when every request in flight has been answered."""
    cluster = cluster_executor()
    pool = Processes(settings().heavy_workers, preload_worker)
    workers = app.state.radiorel_workers = Workers(pool, cluster)
    watching = asyncio.create_task(watch_processes(pool))
    app.state.radiorel_preloading = asyncio.create_task(asyncio.to_thread(preload))
    try:
        yield
    finally:
        watching.cancel()
        del app.state.radiorel_workers, app.state.radiorel_preloading
        await workers.close()


def workers_of(request: Request) -> Workers:
    """The workers of the request's application. One that has not run the lifespan does heavy work in threads."""
    workers: Workers | None = getattr(request.app.state, "radiorel_workers", None)
    return Workers(Threads()) if workers is None else workers


def is_starting(request: Request) -> bool:
    """Whether the data is still being loaded, or the first worker has yet to start."""
    preloading = getattr(request.app.state, "radiorel_preloading", None)
    return preloading is not None and not (preloading.done() and workers_of(request).executor.is_ready)
