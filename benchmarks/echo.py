"""The peer of the load benchmark: a bare FastAPI route that returns its body."""

from typing import Any

from fastapi import FastAPI

app = FastAPI()


@app.post("/echo")
async def echo(body: dict[str, Any]) -> dict[str, Any]:
    """The body."""
    return body


@app.get("/readyz")
async def ready() -> None:
    """For the harness."""
