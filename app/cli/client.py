"""Talks HTTP to the service: to a running one, or to one in this process."""

import json
from typing import Any

import httpx
from pydantic import ValidationError

from app.calculations.core.problems import Problem
from app.domain.errors import RefusalError


def connect(url: str | None) -> httpx.AsyncClient:
    """A client for the service at a URL, or for one in this process."""
    if url is None:
        from app.main import app

        transport = httpx.ASGITransport(app, raise_app_exceptions=False)
        return httpx.AsyncClient(transport=transport, base_url="http://radiorel", timeout=None)
    try:
        return httpx.AsyncClient(base_url=url, timeout=httpx.Timeout(600, connect=10))
    except httpx.InvalidURL as error:
        raise RefusalError(f"{url} is not a URL: {error}.", code="unreachable") from None


async def request(client: httpx.AsyncClient, name: str, data: Any) -> httpx.Response:
    """The successful reply of a route; a GET if there is no data. NaN is sent as it is, to be refused by its place."""
    body = None if data is None else json.dumps(data, separators=(",", ":"))
    try:
        reply = await client.request(
            "GET" if data is None else "POST", f"/v1/{name}", content=body, headers={"Content-Type": "application/json"}
        )
    except httpx.HTTPError as error:
        reason = str(error).rstrip(".") or type(error).__name__
        raise RefusalError(f"Cannot reach the service at {client.base_url}: {reason}.", code="unreachable") from None
    if reply.status_code != 200:
        raise refusal_of(reply)
    return reply


def refusal_of(reply: httpx.Response) -> RefusalError:
    """Why a reply is not the one that was expected."""
    refusal = RefusalError(f"{reply.url} replied {reply.status_code}, and not as radiorel does.", code="unreachable")
    try:
        refusal.faults = [error.fault() for error in Problem.model_validate_json(reply.content, extra="ignore").errors]
    except ValidationError:
        return refusal
    return refusal
