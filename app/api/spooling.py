"""Passes a large reply from a worker to the serving process as a file. A pipe would take three more copies."""

import tempfile
from collections.abc import AsyncGenerator, Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import anyio

from app.api.calls import RawReply

CHUNK_BYTES = 2**20
LARGE_BYTES = 16 * CHUNK_BYTES


@contextmanager
def spool_folder() -> Iterator[Path | None]:
    """A folder that lasts as long as one request; None on a system where nothing can be written."""
    with ExitStack() as stack:
        folder = None
        with suppress(OSError):
            scratch = tempfile.TemporaryDirectory(prefix="radiorel-", ignore_cleanup_errors=True)
            folder = Path(stack.enter_context(scratch))
        yield folder


def spooled(folder: Path | None, step: Callable[..., Any], *arguments: Any) -> Any:
    """A step's value. If that is a large reply, its body is put in the folder, unless the disk is full."""
    value = step(*arguments)
    if folder is None or not isinstance(value, RawReply) or len(value.body) <= LARGE_BYTES:
        return value
    path = folder / "reply"
    try:
        path.write_bytes(value.body)
    except OSError:
        path.unlink(missing_ok=True)
        return value
    return replace(value, body=b"", body_file=path)


def size_of(reply: RawReply) -> int:
    """The length of a reply's body, wherever that is."""
    return reply.body_file.stat().st_size if reply.body_file else len(reply.body)


async def chunks_of(content: bytes | Path) -> AsyncGenerator[bytes, None]:
    """Some bytes or a file, a mebibyte at a time."""
    if isinstance(content, Path):
        with content.open("rb") as file:
            while chunk := await anyio.to_thread.run_sync(file.read, CHUNK_BYTES):
                yield chunk
        return
    for first in range(0, len(content), CHUNK_BYTES):
        yield content[first : first + CHUNK_BYTES]
