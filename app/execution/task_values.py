"""Holds the values of finished tasks until they are merged, in bounded memory."""

import ctypes
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any
from uuid import uuid4

from anyio import to_thread

from app.datasets.directory import note_used, recorded_reads
from app.execution.executors import Executor
from app.execution.serialisation import Serialised
from app.execution.tasks import Traced, as_refusal

IN_MEMORY_BYTES = 8 * 2**20
"""Further values go to files. Through a pipe, each would be held five times over."""
COMBINE_BYTES = 32 * 2**20
Combine = Serialised[Callable[[Iterable[Any]], Any]]


class TaskValues:
    """The values, in order. If the split can combine them, that is done whenever enough have come."""

    def __init__(self, executor: Executor, combine: Combine | None, folder: Path) -> None:
        self.held: list[Traced[Any]] = []
        self._executor = executor
        self._combine = combine
        self._folder = folder
        self._new_bytes = 0

    async def add(self, value: Traced[Any]) -> None:
        """Take the next value."""
        if self._combine and self._new_bytes > COMBINE_BYTES:
            self.held = [await self._executor.run(_combined, self._combine, self.held, self._new_path())]
            self._new_bytes = 0
        self._new_bytes += value.size
        if self._new_bytes > IN_MEMORY_BYTES:
            value = await to_thread.run_sync(value.in_file, self._new_path())
        self.held.append(value)

    def _new_path(self) -> Path:
        return self._folder / f"value-{uuid4().hex}"


def _combined(combine: Combine, values: Sequence[Traced[Any]], path: Path) -> Traced[Any]:
    try:
        with recorded_reads():
            note_used(name for value in values for name in value.data_used)
            return Traced(combine.load()(value.take() for value in values)).in_file(path)
    except Exception as error:
        raise as_refusal(error) from None
    finally:
        # glibc would keep the freed columns, in each worker that has ever combined.
        with suppress(AttributeError, OSError, TypeError):
            ctypes.CDLL(None).malloc_trim(0)
