"""Keeps a large reply in a file from its first piece on. It is compressed, since a temporary folder may be memory."""

import os
import tempfile
from collections.abc import AsyncGenerator, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from io import BytesIO
from itertools import chain
from pathlib import Path
from uuid import uuid4

import anyio

from app.api.calls import RawReply
from app.api.replies.packing import gzip, gzip_compressor

CHUNK_BYTES = 2**20
LARGE_BYTES = 16 * CHUNK_BYTES
GZIP = ".gz"


class Packed(bytes):
    """A large body in gzip, for which the folder had no room."""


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
    """A reply with these pieces as its body: in memory, or if it is large, compressed and in a file in the folder."""
    rest = iter(pieces)
    first = []
    size = 0
    for piece in rest:
        first.append(piece)
        size += len(piece)
        if folder is not None and size > LARGE_BYTES:
            return _with_packed_body(head, chain(first, rest), folder / f"reply-{uuid4().hex}{GZIP}")
    return RawReply(head.status, head.media_type, b"".join(first), head.headers)


def _with_packed_body(head: RawReply, pieces: Iterable[bytes], path: Path) -> RawReply:
    """If the file cannot be written or finished, the body is in memory instead."""
    size = 0

    def packed() -> Iterator[bytes]:
        nonlocal size
        packer = gzip_compressor()
        for piece in pieces:
            size += len(piece)
            yield packer.compress(piece)
        yield packer.flush()

    blocks = filter(None, packed())
    stored_bytes = 0
    for block in blocks:
        try:
            with path.open("ab") as file:
                file.write(block)
        except OSError:
            stored = path.read_bytes()[:stored_bytes] if stored_bytes else b""
            with suppress(OSError):
                path.unlink()
            body = Packed(b"".join([stored, block, *blocks]))
            return replace(head, body=body, unpacked_bytes=size)
        stored_bytes += len(block)
    return replace(head, body_file=path, unpacked_bytes=size)


def size_of(reply: RawReply) -> int:
    """The length of a reply's body, wherever that is."""
    return reply.unpacked_bytes or len(reply.body)


async def chunks_of(content: bytes | Path) -> AsyncGenerator[bytes, None]:
    """Some bytes or a file, a mebibyte at a time. `Packed` bytes and a file whose name ends in `.gz` are unpacked."""
    if isinstance(content, Path | Packed):
        is_packed = isinstance(content, Packed) or content.suffix == GZIP
        with (
            content.open("rb") if isinstance(content, Path) else BytesIO(content) as source,
            gzip.open(source) if is_packed else source as file,
        ):
            while chunk := await anyio.to_thread.run_sync(file.read, CHUNK_BYTES):
                yield chunk
        return
    for first in range(0, len(content), CHUNK_BYTES):
        yield content[first : first + CHUNK_BYTES]
