"""Talks HTTP to the service: to a running one, or to one in this process."""

import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

import httpx
from pydantic import ValidationError

from app.calculations.core.problems import Problem
from app.cli.in_process import InProcessTransport
from app.domain.errors import RefusalError


def connect(url: str | None) -> httpx.AsyncClient:
    """A client for the service at a URL, or for one in this process."""
    if url is None:
        from app.main import app

        return httpx.AsyncClient(transport=InProcessTransport(app), base_url="http://radiorel", timeout=None)
    try:
        return httpx.AsyncClient(base_url=url, timeout=httpx.Timeout(600, connect=10))
    except httpx.InvalidURL as error:
        raise RefusalError(f"{url} is not a URL: {error}.", code="unreachable") from None


@asynccontextmanager
async def exchange(
    client: httpx.AsyncClient, name: str, data: Any, form: str = "json"
) -> AsyncIterator[httpx.Response]:
    """The successful reply of a route, yet to be read; a GET if there is no data.

    NaN is sent as it is, to be refused by its place.
    """
    verb, body = ("GET", None) if data is None else ("POST", json.dumps(data, separators=(",", ":")))
    headers = {"Content-Type": "application/json"}
    try:
        async with client.stream(verb, f"/v1/{name}", params={"format": form}, content=body, headers=headers) as reply:
            if reply.status_code != 200:
                await reply.aread()
                raise refusal_of(reply)
            yield reply
    except httpx.HTTPError as error:
        reason = str(error).rstrip(".") or type(error).__name__
        raise RefusalError(f"Cannot reach the service at {client.base_url}: {reason}.", code="unreachable") from None


async def request(client: httpx.AsyncClient, name: str, data: Any, form: str = "json") -> httpx.Response:
    """The successful reply of a route."""
    async with exchange(client, name, data, form) as reply:
        await reply.aread()
    return reply


def refusal_of(reply: httpx.Response) -> RefusalError:
    """Why a reply is not the one that was expected."""
    refusal = RefusalError(f"{reply.url} replied {reply.status_code}, and not as radiorel does.", code="unreachable")
    try:
        refusal.faults = [error.fault() for error in Problem.model_validate_json(reply.content, extra="ignore").errors]
    except ValidationError:
        return refusal
    return refusal
