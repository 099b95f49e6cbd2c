"""The executor of worker processes on this machine. A process can be stopped mid-work, which a thread cannot."""

import asyncio
import logging
from collections.abc import Callable, Coroutine
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from app.domain.errors import BusyError
from app.execution.executors import Executor, Threads
from app.execution.serialisation import LacksParcelsError, parcels_of, run_with_kept, without_parcels
from app.execution.worker_process import Process, can_start_processes, was_lost

ValueT = TypeVar("ValueT")
GRACE_S = 1.0
"""A task that is no longer wanted may end by itself within this time, which is less than starting a process takes."""
RETRY_S = 1.0
_TRIES_TO_START = 3

log = logging.getLogger("radiorel")


def local_executor(size: int, warm: bool = True) -> Executor:
    """So many processes, or threads on a system that cannot have them."""
    if can_start_processes():
        return Processes(size, warm)
    log.warning("Worker processes need semaphores (on Linux, a writable /dev/shm). Heavy work runs in threads instead.")
    return Threads()


def _submit_to(process: Process, function: Callable[..., Any], *arguments: Any) -> asyncio.Future[Any]:
    """A task for this very process. If that has just died, the task is lost like one that it had begun."""
    try:
        return process.submit(function, *arguments)
    except BrokenProcessPool as error:
        lost = asyncio.get_running_loop().create_future()
        lost.set_exception(error)
        return lost


class Processes:
    """An `Executor` that keeps its number of processes, by replacing each one that is stopped, dies or has grown."""

    def __init__(self, size: int, warm: bool = True) -> None:
        self.size = size
        self._warm = warm
        self._started = 0
        self._is_closed = False
        self._all: set[Process] = set()
        # The one that worked last goes first: its memory is in use already, and its caches are warm.
        # None stands for one that could not start. The task that draws it fails, so that none waits for ever.
        self._idle: asyncio.LifoQueue[Process | None] = asyncio.LifoQueue()
        self._chores: set[asyncio.Task[None]] = set()
        for _ in range(size):
            self._meanwhile(self._start_one())

    @property
    def is_ready(self) -> bool:
        """Whether as many processes as it should have were ready at some time."""
        return self._started >= self.size

    async def run(self, function: Callable[..., ValueT], *arguments: Any) -> ValueT:
        """The function's value, from the next process that is free."""
        bare = without_parcels(arguments)
        process, running = await self._submit(run_with_kept, (function, bare))
        try:
            await asyncio.wait([running])
            if isinstance(running.exception(), LacksParcelsError):
                running = _submit_to(process, run_with_kept, function, bare, parcels_of(arguments))
                await asyncio.wait([running])
        except asyncio.CancelledError:
            self._meanwhile(self._take_back(process, running))
            raise
        await self._take_back(process, running)
        if was_lost(running):
            log.error("A worker process ended unasked")
            message = "The process that had this request ended, perhaps for lack of memory. Try again, or split it."
            raise BusyError(message, code="worker_lost")
        value: ValueT = running.result()
        return value

    async def close(self) -> None:
        """Stop them all, and start no more."""
        self._is_closed = True
        for chore in self._chores:
            chore.cancel()
        await asyncio.gather(*self._chores, return_exceptions=True)
        await asyncio.gather(*map(self._stop, list(self._all)))

    async def _submit(
        self, function: Callable[..., Any], arguments: tuple[Any, ...]
    ) -> tuple[Process, asyncio.Future[Any]]:
        while True:
            process = await self._idle.get()
            if process is None:
                self._meanwhile(self._start_one())
                raise BusyError("A worker process could not be started. The log has the details.", code="worker_lost")
            try:
                return process, process.submit(function, *arguments)
            except BrokenProcessPool:  # It died while it was idle.
                self._meanwhile(self._replace(process))

    async def _take_back(self, process: Process, running: asyncio.Future[Any]) -> None:
        """Free a sound process whose task has ended or soon does, and replace any other."""
        if not running.done():
            await asyncio.wait([running], timeout=GRACE_S)
        if running.done() and not was_lost(running) and not process.has_grown():
            self._idle.put_nowait(process)
        else:
            self._meanwhile(self._replace(process))

    async def _replace(self, process: Process) -> None:
        await self._stop(process)
        await self._start_one()

    async def _stop(self, process: Process) -> None:
        self._all.discard(process)
        await process.stop()

    async def _start_one(self) -> None:
        for _ in range(_TRIES_TO_START):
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
        process = Process(self._warm)
        self._all.add(process)
        try:
            await process.start()
        except Exception:
            await self._stop(process)
            raise
        return process

    def _meanwhile(self, chore: Coroutine[Any, Any, None]) -> None:
        """Do a chore in the background, until the executor is closed."""
        if self._is_closed:
            chore.close()
            return
        task = asyncio.create_task(chore)
        self._chores.add(task)
        task.add_done_callback(self._chores.discard)
