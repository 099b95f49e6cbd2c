"""Talks HTTP to the service: to a running one, or to one in this process."""

import asyncio
import hashlib
import json
import os
import random
from argparse import Namespace
from collections import deque
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from dataclasses import replace
from typing import Any, TypeVar

import httpx
from pydantic import ValidationError

from app.calculations.core.problems import Problem
from app.calculations.core.streaming import reassemble
from app.cli.connection import TRUST_ADVICE, is_untrusted, remote_client
from app.cli.in_process import InProcessTransport
from app.cli.loading import loading_code
from app.cli.outputs import Write
from app.domain.errors import DeadlineError, RefusalError
from app.settings import ENV_PREFIX

T = TypeVar("T")
FIRST_WAIT_S = 0.25
LONGEST_WAIT_S = 30.0
_PIECE_BYTES = 2**20
_DEADLINE_ADVICE = "Or leave out --url: the command then computes locally, with no deadline."


class _TransientError(Exception):
    """A failure that a retry may fix. No route has side effects, so any may be retried."""

    def __init__(self, refusal: RefusalError, wait_s: float = 0) -> None:
        self.refusal = refusal
        self.wait_s = wait_s


class Service:
    """The routes, by their names."""

    def __init__(self, client: httpx.AsyncClient, retries: int, is_remote: bool) -> None:
        self._client = client
        self._retries = retries
        self.is_remote = is_remote
        self._where = str(client.base_url.copy_with(userinfo=b"")).rstrip("/")

    def unexpected_reply(self, status: int = 200) -> RefusalError:
        """The error for a reply that does not come from radiorel."""
        message = f"{self._where} replied {status}, but is not a radiorel service. Check --url and any proxy."
        return RefusalError(message, code="unreachable")

    async def request(self, name: str, data: Any, form: str = "json") -> httpx.Response:
        """The successful reply of a route; a GET if there is no data."""

        async def read(reply: httpx.Response) -> httpx.Response:
            await reply.aread()
            return reply

        return await self._exchange(name, data, {"format": form}, read)

    async def follow(self, name: str, data: Any, show: Callable[[int, int], None], plots: int = 0) -> Any:
        """The whole reply of a route that streams, with its progress shown as the parts come."""

        async def read(reply: httpx.Response) -> Any:
            parts = []
            async for _, content in self._stream(reply, show):
                if "part" in content:
                    parts.append(content["part"])
            return reassemble(content["result"], parts)

        query = {"format": "ndjson"}
        if plots > 0:
            query["plots"] = str(plots)
        return await self._exchange(name, data, query, read)

    async def download(
        self, name: str, data: Any, form: str, write: Write, show: Callable[[int, int], None]
    ) -> httpx.Headers:
        """Write a route's reply as it comes, and return its headers. A retry writes only the rest."""
        written_checksums: list[bytes] = []

        async def pieces(reply: httpx.Response) -> AsyncIterator[bytes]:
            if form == "ndjson":
                async for line, _ in self._stream(reply, show):
                    yield line + b"\n"
            else:
                async for piece in reply.aiter_bytes(_PIECE_BYTES):
                    yield piece

        async def read(reply: httpx.Response) -> httpx.Headers:
            """What an earlier attempt has written cannot be undone, so a retry must begin with the same pieces."""
            message = f"The reply from {self._where} was interrupted, and differed on the retry. Run the command again."
            differs = RefusalError(message, code="unreachable")
            to_repeat = deque(written_checksums)
            async for piece in pieces(reply):
                checksum = hashlib.sha256(piece).digest()
                if not to_repeat:
                    write(piece)
                    written_checksums.append(checksum)
                elif checksum != to_repeat.popleft():
                    raise differs
            if to_repeat:
                raise differs
            return reply.headers

        return await self._exchange(name, data, {"format": form}, read)

    async def _stream(
        self, reply: httpx.Response, show: Callable[[int, int], None]
    ) -> AsyncIterator[tuple[bytes, dict[str, Any]]]:
        """Each line of a stream and its content, up to the result. A stream that has none raises its failure."""
        has_bad_line = False
        async for line in _lines(reply):
            match content := _parsed(line):
                case None:  # The line before an error may be cut short.
                    has_bad_line = True
                case {"part": {"done": int(done), "total": int(total)}}:
                    show(done, total)
                    yield line, content
                case {"result": dict()} if not has_bad_line:
                    yield line, content
                    return
                case {"error": problem}:
                    raise self._failure(json.dumps(problem).encode(), reply)
                case _:
                    raise self.unexpected_reply()
        if "ndjson" not in reply.headers.get("content-type", ""):
            raise self.unexpected_reply()
        raise httpx.ReadError("the reply ended before its result")

    async def _exchange(
        self, name: str, data: Any, query: dict[str, str], read: Callable[[httpx.Response], Awaitable[T]]
    ) -> T:
        """Send a request and read its reply. A transient failure is retried, after a wait that doubles each time."""
        verb = "GET" if data is None else "POST"
        # NaN is sent as it is, so that the error names its field.
        body = None if data is None else json.dumps(data, separators=(",", ":"))
        for attempt in range(self._retries + 1):
            try:
                async with self._client.stream(verb, f"/v1/{name}", params=query, content=body) as reply:
                    if reply.status_code != 200:
                        raise self._failure(await reply.aread(), reply)
                    return await read(reply)
            except httpx.HTTPError as error:
                reason = str(error).rstrip(".") or type(error).__name__
                refusal = RefusalError(f"Cannot reach the service at {self._where}: {reason}.", code="unreachable")
                if is_untrusted(error):
                    raise RefusalError(f"{refusal.faults[0].message} {TRUST_ADVICE}", code="unreachable") from None
                if isinstance(error, httpx.UnsupportedProtocol | httpx.ReadTimeout):
                    raise refusal from None
                failure = _TransientError(refusal)
            except _TransientError as error:
                failure = error
            if attempt < self._retries:
                back_off = FIRST_WAIT_S * 2 ** min(attempt, 10) * random.uniform(0.75, 1.25)
                await asyncio.sleep(min(failure.wait_s + back_off, LONGEST_WAIT_S))
        raise failure.refusal

    def _failure(self, content: bytes, reply: httpx.Response) -> Exception:
        """What to raise for a reply that is not a success: a `_TransientError` if a retry may help."""
        refusal = self.unexpected_reply(reply.status_code)
        try:
            problem = Problem.model_validate_json(content, extra="ignore")
            if problem.errors:
                refusal.faults = [one.fault() for one in problem.errors]
            # A 503 means a full queue, which is transient, or missing data, which is not.
            is_transient = problem.status == 503 and refusal.faults[0].code != "missing_data"
        except ValidationError:
            is_transient = reply.status_code in (502, 503, 504)  # from a proxy
        if refusal.faults[0].code == DeadlineError.default_code:
            refusal.faults = [replace(refusal.faults[0], message=f"{refusal.faults[0].message} {_DEADLINE_ADVICE}")]
        if not is_transient:
            return refusal
        retry_after = reply.headers.get("retry-after", "")
        return _TransientError(refusal, float(retry_after) if retry_after.isdecimal() else 0)


async def _lines(reply: httpx.Response) -> AsyncIterator[bytes]:
    """Only a line feed ends a line here: httpx's own lines end at U+2028 too, which JSON may hold."""
    pending: list[bytes] = []
    async for chunk in reply.aiter_bytes():
        *ended, rest = chunk.split(b"\n")
        for end in ended:
            yield b"".join([*pending, end])
            pending = []
        pending.append(rest)


def _parsed(line: bytes) -> Any:
    try:
        return json.loads(line)
    except ValueError:
        return None


@asynccontextmanager
async def connect(
    arguments: Namespace, name: str, show_tasks: Callable[[int, int], None] | None = None
) -> AsyncIterator[Service]:
    """The service at `--url`, or one in this process that has the route of that name and can show its progress."""
    headers = {"Content-Type": "application/json"}
    if arguments.url is not None:
        key = arguments.api_key or os.environ.get(f"{ENV_PREFIX}API_KEY", "")
        async with remote_client(arguments.url, key.strip(), headers) as client:
            yield Service(client, max(arguments.retries, 0), is_remote=True)
        return
    # FastAPI takes a while to load, and a remote service needs none here.
    with loading_code():
        from app.execution.command_workers import CommandWorkers
        from app.main import command_app

    async with (
        command_app(name, CommandWorkers(arguments.checkpoints, show_tasks)) as app,
        httpx.AsyncClient(
            transport=InProcessTransport(app), base_url="http://radiorel", headers=headers, timeout=None
        ) as client,
    ):
        yield Service(client, retries=0, is_remote=False)
