"""Keeps a large reply in a file from its first piece on. It is compressed, since a temporary folder may be memory."""

import os
import tempfile
from collections.abc import AsyncGenerator, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path

import anyio

from app.api.calls import RawReply
from app.api.packing import LEVEL, gzip
from app.domain.errors import LimitError

CHUNK_BYTES = 2**20
LARGE_BYTES = 16 * CHUNK_BYTES
GZIP = ".gz"


@contextmanager
def spool_folder() -> Iterator[Path]:
    """A folder that lasts as long as one request. Where nothing can be written, it is one that refuses any file."""
    with ExitStack() as stack:
        folder = Path(os.devnull)
        with suppress(OSError):
            scratch = tempfile.TemporaryDirectory(prefix="radiorel-", ignore_cleanup_errors=True)
            folder = Path(stack.enter_context(scratch))
        yield folder


def with_body(head: RawReply, pieces: Iterable[bytes], folder: Path | None) -> RawReply:
    """A reply with these pieces as its body: in a new file in the folder if it is large, and otherwise in memory."""
    rest = iter(pieces)
    first = []
    size = 0
    for piece in rest:
        first.append(piece)
        size += len(piece)
        if folder is not None and size > LARGE_BYTES:
            path, size = _stored(chain(first, rest), folder)
            return replace(head, body_file=path, unpacked_bytes=size)
    return RawReply(head.status, head.media_type, b"".join(first), head.headers)


def _stored(pieces: Iterable[bytes], folder: Path) -> tuple[Path, int]:
    """A gzip file of the pieces, and their length. No part of a file is left after an error."""
    try:
        with ExitStack() as on_error:
            with tempfile.NamedTemporaryFile(dir=folder, prefix="reply-", suffix=GZIP, delete=False) as file:
                on_error.callback(Path(file.name).unlink)
                with gzip.GzipFile("", "wb", LEVEL, file, mtime=0) as packed:
                    size = sum(map(packed.write, pieces))
            on_error.pop_all()
    except OSError as error:
        message = (
            f"The reply is too large for memory, and cannot be written to a file: {error.strerror}. Try again later, "
            "ask for less or for a more compact format, or give the service's temporary folder (TMPDIR) more room."
        )
        raise LimitError(message, code="out_of_space") from None
    return Path(file.name), size


def size_of(reply: RawReply) -> int:
    """The length of a reply's body, wherever that is."""
    return reply.unpacked_bytes if reply.body_file else len(reply.body)


async def chunks_of(content: bytes | Path) -> AsyncGenerator[bytes, None]:
    """Some bytes or a file, a mebibyte at a time. A file whose name ends in `.gz` is unpacked."""
    if isinstance(content, Path):
        with gzip.open(content) if content.suffix == GZIP else content.open("rb") as file:
            while chunk := await anyio.to_thread.run_sync(file.read, CHUNK_BYTES):
                yield chunk
        return
    for first in range(0, len(content), CHUNK_BYTES):
        yield content[first : first + CHUNK_BYTES]
