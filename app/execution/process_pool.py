"""The executor of worker processes on this machine. A process can be stopped mid-work, which a thread cannot."""

import asyncio
import logging
from collections.abc import Callable, Coroutine
from typing import Any, TypeVar

from app.domain.errors import BusyError
from app.execution.serialisation import CacheMissError, run_with_cache, shared_data_of, without_shared_data
from app.execution.worker_process import Process, was_lost

ValueT = TypeVar("ValueT")
GRACE_S = 1.0
"""A cancelled task gets this long to finish before its process is killed. Starting a new one takes longer."""
RETRY_S = 1.0
_START_ATTEMPTS = 3

log = logging.getLogger("radiorel")


class Processes:
    """An `Executor` that keeps its number of processes, by replacing each one that is stopped, dies or has grown."""

    def __init__(self, size: int, preload: Callable[[], None] | None = None) -> None:
        self.size = size
        self._preload = preload
        self._started = 0
        self._is_closed = False
        self._all: set[Process] = set()
        # The one that worked last goes first: its memory is in use already, and its caches are warm.
        # None stands for one that could not start. The task that draws it fails, so that none waits for ever.
        self._idle: asyncio.LifoQueue[Process | None] = asyncio.LifoQueue()
        self._background: set[asyncio.Task[None]] = set()
        for _ in range(size):
            self._in_background(self._start_one())

    @property
    def is_ready(self) -> bool:
        """Whether all its processes have started once."""
        return self._started >= self.size

    async def run(self, function: Callable[..., ValueT], *arguments: Any) -> ValueT:
        """The function's value, from the next process that is free."""
        stripped = without_shared_data(arguments)
        process = await self._acquire()
        running = process.submit(run_with_cache, function, stripped)
        try:
            await asyncio.wait([running])
            if isinstance(running.exception(), CacheMissError):
                running = process.submit(run_with_cache, function, stripped, shared_data_of(arguments))
                await asyncio.wait([running])
        except asyncio.CancelledError:
            self._in_background(self._release(process, running))
            raise
        await self._release(process, running)
        if was_lost(running):
            log.error("A worker process died unexpectedly")
            message = (
                "The worker process died during this request, perhaps for lack of memory. "
                "Try again, or split the request into smaller ones."
            )
            raise BusyError(message, code="worker_lost")
        value: ValueT = running.result()
        return value

    async def close(self) -> None:
        """Stop them all, and start no more."""
        self._is_closed = True
        for work in self._background:
            work.cancel()
        await asyncio.gather(*self._background, return_exceptions=True)
        await asyncio.gather(*map(self._stop, list(self._all)))

    async def _acquire(self) -> Process:
        while True:
            process = await self._idle.get()
            if process is None:
                self._in_background(self._start_one())
                message = "A worker process could not be started. See the service's log for the cause."
                raise BusyError(message, code="worker_lost")
            if process.is_alive():
                return process
            self._in_background(self._replace(process))

    async def _release(self, process: Process, running: asyncio.Future[Any]) -> None:
        """Return a healthy process to the pool once its task ends, and replace any other."""
        if not running.done():
            await asyncio.wait([running], timeout=GRACE_S)
        if running.done() and not was_lost(running) and not process.has_grown():
            self._idle.put_nowait(process)
        else:
            self._in_background(self._replace(process))

    async def _replace(self, process: Process) -> None:
        await self._stop(process)
        await self._start_one()

    async def _stop(self, process: Process) -> None:
        self._all.discard(process)
        await process.stop()

    async def _start_one(self) -> None:
        for _ in range(_START_ATTEMPTS):
            try:
                self._idle.put_nowait(await self._new_process())
            except Exception as error:
                log.error("A worker process could not be started", exc_info=error)
                await asyncio.sleep(RETRY_S)
            else:
                self._started += 1
                return
        self._idle.put_nowait(None)

    async def _new_process(self) -> Process:
        process = Process()
        self._all.add(process)
        try:
            await process.start(self._preload)
        except Exception:
            await self._stop(process)
            raise
        return process

    def _in_background(self, work: Coroutine[Any, Any, None]) -> None:
        """Run a coroutine in the background, until the executor is closed."""
        if self._is_closed:
            work.close()
            return
        task = asyncio.create_task(work)
        self._background.add(task)
        task.add_done_callback(self._background.discard)
