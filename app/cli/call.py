"""`radiorel call`: one calculation from a file."""

import asyncio
import json
from argparse import Namespace
from typing import Any

import httpx

from app.api.operations import Operation, operations
from app.calculations.core.settling import settle
from app.calculations.core.shapes import shape_of
from app.calculations.core.streaming import reassemble
from app.calculations.core.validation import suggestion
from app.cli.client import connect, exchange, refusal_of, request
from app.cli.console import emit, protect
from app.cli.progress import progress_bar
from app.domain.errors import InputError, RefusalError
from app.formats.files import read_document
from app.plans.references import resolve
from app.plans.source import settle_items


def run(arguments: Namespace) -> int:
    """Print a calculation's reply, its example, or the list of calculations."""
    known = operations()
    if arguments.calculation is None:
        emit("".join(f"{name:34}{one.documentation.splitlines()[0]}\n" for name, one in known.items()), None)
        return 0
    name = arguments.calculation.removeprefix("/").removeprefix("v1/")
    if name not in known:
        raise InputError(f"There is no calculation {name!r}.{suggestion(name, known)}")
    operation = known[name]
    if arguments.example:
        value = next(iter(operation.examples.values()), {})
    elif operation.request is None:
        value = asyncio.run(_send(arguments.url, operation, None))
    elif arguments.file is None:
        raise InputError(f"Name a file with the request. For one to start from: radiorel call {name} --example")
    else:
        value = _call_with_file(arguments, operation)
    emit(json.dumps(value, indent=2, ensure_ascii=False) + "\n", arguments.output)
    return 0


def _call_with_file(arguments: Namespace, operation: Operation) -> Any:
    assert operation.request is not None
    protect([arguments.file], arguments.output)
    document, shape = read_document(arguments.file), shape_of(operation.request)
    items = {"batch": "items", "plans/check": "checks"}.get(operation.name)
    try:
        data = settle_items(document, shape, items) if items else settle(document.value, shape)
        return asyncio.run(_send(arguments.url, operation, resolve(data, shape, document, ()) or {}))
    except RefusalError as error:
        raise error.amend(lambda fault: fault if fault.code == "unreachable" else document.place(fault)) from None


async def _send(url: str | None, operation: Operation, data: Any) -> Any:
    async with connect(url) as client:
        if operation.stream:
            return await _follow(client, operation, data)
        reply = await request(client, operation.name, data)
    try:
        return reply.json()
    except ValueError:
        raise refusal_of(reply) from None


async def _follow(client: httpx.AsyncClient, operation: Operation, data: Any) -> Any:
    """The whole reply of a long calculation, with progress shown as its parts come."""
    parts = []
    with progress_bar("points") as show:
        async with exchange(client, operation.name, data, "ndjson") as reply:
            async for line in reply.aiter_lines():
                match json.loads(line):
                    case {"part": part}:
                        parts.append(part)
                        show(part["done"], part["total"])
                    case {"result": result}:
                        return reassemble(result, parts)
                    case {"error": problem}:
                        raise RefusalError(problem["detail"])
    raise RefusalError("The reply ended before its result.", code="unreachable")
