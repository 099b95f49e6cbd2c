"""Talks HTTP to the service: to a running one, or to one in this process."""

import asyncio
import hashlib
import json
import random
import time
from collections import deque
from collections.abc import AsyncIterator, Awaitable, Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import httpx
from pydantic import ValidationError

from app.api.replies.spooling import LARGE_BYTES
from app.calculations.core.problems import Problem
from app.calculations.core.streaming import reassemble
from app.cli.connection import TRUST_ADVICE, is_untrusted
from app.cli.outputs import Write
from app.cli.progress import Show
from app.domain.errors import DeadlineError, RefusalError

T = TypeVar("T")
Read = Callable[[httpx.Response], Awaitable[T]]
FIRST_WAIT_S = 0.25
LONGEST_WAIT_S = 30.0
_CUT_AFTER_S = 1.0
"""A request that fails later than this was at work, and so has been cut rather than refused."""
_PIECE_BYTES = 2**20
_DEADLINE_ADVICE = "Or leave out --url: the command then computes locally, with no deadline."


class TransientError(Exception):
    """A failure that a retry may fix. Any request may be retried, since a job's has an idempotency key."""

    def __init__(self, refusal: RefusalError, wait_s: float = 0) -> None:
        self.refusal = refusal
        self.wait_s = wait_s


class CutError(Exception):
    """A gateway or the service's deadline has ended a request that a job could finish."""


@dataclass(frozen=True)
class Message:
    """A request. Its path is without /v1/."""

    verb: str
    path: str
    query: dict[str, str] = field(default_factory=dict)
    body: str | None = None
    headers: dict[str, str] = field(default_factory=dict)


async def read_whole(reply: httpx.Response) -> httpx.Response:
    """The reply, with its body."""
    await reply.aread()
    return reply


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

    async def follow(self, name: str, data: Any, show: Show, plots: int = 0, whole: Any = None) -> Any:
        """The whole reply of a route that streams, with its progress. `whole` is the plan of which this is a part."""
        query = {"format": "ndjson"}
        if plots > 0:
            query["plots"] = str(plots)
        return await self._call(_message(name, data, query), partial(self._reassembled, show), show, whole or data)

    async def _reassembled(self, show: Show, reply: httpx.Response) -> Any:
        parts = []
        async for _, content in self._stream(reply, show):
            if "part" in content:
                parts.append(content["part"])
        return reassemble(content["result"], parts)

    async def download(
        self, name: str, data: Any, form: str, write: Write, show: Show, streams: bool = False
    ) -> httpx.Headers:
        """Write a route's reply as it comes, and return its headers. A retry writes only the rest.

        If the route `streams`, long work that cannot be a job is followed as a stream, which no gateway finds idle.
        """
        written_checksums: list[bytes] = []

        async def pieces(reply: httpx.Response) -> AsyncIterator[bytes]:
            if form == "ndjson":
                async for line, _ in self._stream(reply, show, in_pieces=True):
                    yield line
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

        async def without_job() -> httpx.Headers:
            if form != "json" or not streams or written_checksums:
                return await self._exchange(message, read)
            whole = await self._exchange(replace(message, query={"format": "ndjson"}), partial(self._reassembled, show))
            write(json.dumps(whole, separators=(",", ":")).encode())
            return httpx.Headers()

        message = _message(name, data, {"format": form})
        if form == "ndjson":  # A job's result has no parts, which are what such a stream is for.
            return await self._exchange(message, read)
        return await self._call(message, read, show, data, without_job)

    async def _call(
        self,
        message: Message,
        read: Read[T],
        show: Show,
        data: Any,
        without_job: Callable[[], Awaitable[T]] | None = None,
    ) -> T:
        """Have a route answer. A service with jobs foresees a long run from the data, and shows its progress."""
        return await self._exchange(message, read)

    async def _stream(
        self, reply: httpx.Response, show: Show, in_pieces: bool = False
    ) -> AsyncIterator[tuple[bytes, dict[str, Any]]]:
        """Each line of a stream and its content, up to the result. A stream that has none raises its failure.

        With `in_pieces`, a large result is not parsed. Its end is held back until no error can follow.
        """
        has_bad_line = False
        large_end = b""
        async for line in _lines(reply, in_pieces):
            if not line.endswith(b"\n"):
                large_end = line
                yield line, {}
                continue
            if large_end and not large_end.endswith(b"\n"):
                large_end = line
                continue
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
        if large_end.endswith(b"}}\n") and not has_bad_line:
            yield large_end, {}
            return
        if "ndjson" not in reply.headers.get("content-type", ""):
            raise self.unexpected_reply()
        raise httpx.ReadError("the reply ended before its result")

    async def _exchange(
        self, message: Message, read: Read[T], has_jobs: Callable[[], Awaitable[bool]] | None = None
    ) -> T:
        """Send a request and read its reply. A transient failure is retried, after a wait that doubles each time.

        If `has_jobs` holds, a request that is cut raises a `CutError` instead.
        """
        for attempt in range(self._retries + 1):
            start_s = time.monotonic()
            try:
                return await self._attempt(message, read)
            except RefusalError as refusal:
                if refusal.faults[0].code == DeadlineError.default_code and has_jobs and await has_jobs():
                    raise CutError from None
                raise
            except TransientError as error:
                failure = error
            if time.monotonic() - start_s > _CUT_AFTER_S and has_jobs and await has_jobs():
                raise CutError
            if attempt < self._retries:
                back_off = FIRST_WAIT_S * 2 ** min(attempt, 10) * random.uniform(0.75, 1.25)
                await asyncio.sleep(min(failure.wait_s + back_off, LONGEST_WAIT_S))
        raise failure.refusal

    async def _attempt(self, message: Message, read: Read[T]) -> T:
        try:
            async with self._client.stream(
                message.verb, f"/v1/{message.path}", params=message.query, content=message.body, headers=message.headers
            ) as reply:
                if reply.status_code not in (200, 202):
                    raise self._failure(await reply.aread(), reply)
                return await read(reply)
        except httpx.HTTPError as error:
            reason = str(error).rstrip(".") or type(error).__name__
            refusal = RefusalError(f"Cannot reach the service at {self._where}: {reason}.", code="unreachable")
            if is_untrusted(error):
                raise RefusalError(f"{refusal.faults[0].message} {TRUST_ADVICE}", code="unreachable") from None
            if isinstance(error, httpx.UnsupportedProtocol | httpx.ReadTimeout):
                raise refusal from None
            raise TransientError(refusal) from None

    def _failure(self, content: bytes, reply: httpx.Response) -> Exception:
        """What to raise for a reply that is not a success: a `TransientError` if a retry may help."""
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
        return TransientError(refusal, float(retry_after) if retry_after.isdecimal() else 0)


def _message(name: str, data: Any, query: dict[str, str]) -> Message:
    if data is None:
        return Message("GET", name, query)
    # NaN is sent as it is, so that the error names its field.
    return Message("POST", name, query, json.dumps(data, separators=(",", ":")))


async def _lines(reply: httpx.Response, in_pieces: bool) -> AsyncIterator[bytes]:
    """Each line with its line feed, or a large result in pieces that do not depend on how it arrives.

    Only a line feed ends a line here: httpx's own lines end at U+2028 too, which JSON may hold.
    """
    pending = bytearray()
    is_large = False
    async for chunk in reply.aiter_bytes():
        for part in chunk.splitlines(keepends=True):
            pending += part
            is_large |= in_pieces and len(pending) > LARGE_BYTES and pending.startswith(b'{"result":')
            while is_large and len(pending) > LARGE_BYTES:
                yield bytes(pending[:_PIECE_BYTES])
                del pending[:_PIECE_BYTES]
            if pending.endswith(b"\n"):
                yield bytes(pending)
                pending.clear()
                is_large = False


def _parsed(line: bytes) -> Any:
    try:
        return json.loads(line)
    except ValueError:
        return None
