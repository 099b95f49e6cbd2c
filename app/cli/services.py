"""Opens the service that a command uses."""

import os
from argparse import Namespace
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

import httpx

from app.cli.client import Service
from app.cli.connection import remote_client
from app.cli.in_process import InProcessTransport
from app.cli.jobs import ServiceWithJobs
from app.cli.loading import loading_code
from app.settings import ENV_PREFIX


@asynccontextmanager
async def connect(
    arguments: Namespace, name: str, show: Callable[[int, int], None] | None = None, counts_rows: bool = False
) -> AsyncIterator[Service]:
    """The service at `--url`, or one in this process that has the route of that name and can show its progress."""
    headers = {"Content-Type": "application/json"}
    if arguments.url is not None:
        key = arguments.api_key or os.environ.get(f"{ENV_PREFIX}API_KEY", "")
        async with remote_client(arguments.url, key.strip(), headers) as client:
            yield ServiceWithJobs(client, max(arguments.retries, 0), arguments.jobs)
        return
    # FastAPI takes a while to load, and a remote service needs none here.
    with loading_code():
        from app.execution.command_workers import CommandWorkers
        from app.main import command_app

    async with (
        command_app(name, CommandWorkers(arguments.checkpoints, show, counts_rows)) as app,
        httpx.AsyncClient(
            transport=InProcessTransport(app), base_url="http://radiorel", headers=headers, timeout=None
        ) as client,
    ):
        yield Service(client, retries=0, is_remote=False)


async def remove_jobs(arguments: Namespace) -> None:
    """Delete the command's jobs from the service at `--url`."""
    async with connect(arguments, "") as service:
        if isinstance(service, ServiceWithJobs):
            await service.remove_jobs()
