"""Buffers a reply for a client that reads slowly, so that the workers are free for other requests."""

import asyncio
import shutil
import tempfile
from collections.abc import AsyncGenerator
from contextlib import aclosing, suppress
from pathlib import Path

from anyio import to_thread

from app.api.calls import RawReply
from app.api.replies.spooling import LARGE_BYTES, Packed, chunks_of, size_of
from app.settings import settings

_open: set["ResponseBuffer"] = set()
"""The open buffers of this process. They share SPOOL_BYTES."""


class ResponseBuffer:
    """The unsent part of one reply: in memory up to LARGE_BYTES, and beyond that in temporary files."""

    def __init__(self) -> None:
        self._pieces: asyncio.Queue[tuple[bytes | Path, int] | None] = asyncio.Queue()
        self._held_bytes = 0
        self._folder: Path | None = None
        self._file_count = 0
        _open.add(self)

    async def put(self, piece: RawReply | bytes) -> None:
        """Add a reply's body or a stream's line. If there is no room for it, wait until the client has taken it."""
        content = (piece.body_file or piece.body) if isinstance(piece, RawReply) else piece
        size = size_of(piece) if isinstance(piece, RawReply) else len(piece)
        has_room = size + sum(one._held_bytes for one in list(_open)) <= settings().spool_bytes
        has_room &= not isinstance(content, Packed)  # The disk has refused it already.
        held_bytes = size if has_room else 0
        self._held_bytes += held_bytes
        if has_room and (isinstance(content, Path) or self._held_bytes > LARGE_BYTES):
            try:
                content = await self._stored(content)
            except OSError:  # The disk is full, or read-only.
                has_room = False
        self._pieces.put_nowait((content, held_bytes))
        if not has_room:
            await self._pieces.join()

    def end(self) -> None:
        """Mark that no more will be added."""
        self._pieces.put_nowait(None)

    async def chunks(self) -> AsyncGenerator[bytes, None]:
        """All that is added, in order. A piece's room is freed when it has been taken."""
        while piece := await self._pieces.get():
            content, held_bytes = piece
            async with aclosing(chunks_of(content)) as chunks:
                async for chunk in chunks:
                    yield chunk
            if isinstance(content, Path):
                content.unlink(missing_ok=True)
            self._held_bytes -= held_bytes
            self._pieces.task_done()

    def close(self) -> None:
        """Drop what is left."""
        _open.discard(self)
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)

    async def _stored(self, content: bytes | Path) -> Path:
        """The content in a file of our own. A worker's file is moved, since its folder goes when the work ends."""
        if self._folder is None:
            self._folder = Path(tempfile.mkdtemp(prefix="radiorel-"))
        self._file_count += 1
        path = self._folder / str(self._file_count)
        if isinstance(content, Path):
            return content.replace(path.with_suffix(content.suffix))
        try:
            await to_thread.run_sync(path.write_bytes, content)
        except OSError:
            with suppress(OSError):
                path.unlink()
            raise
        return path
