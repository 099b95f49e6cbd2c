"""The executor of worker processes on this machine. A process can be stopped mid-work, which a thread cannot."""

import asyncio
import logging
import time
from collections.abc import Callable, Coroutine
from contextlib import AsyncExitStack
from typing import Any, TypeVar

from app.domain.errors import BusyError
from app.execution import turns
from app.execution.metrics import WORKER_RESTARTS
from app.execution.priority_pool import PriorityPool
from app.execution.serialisation import CacheMissError, run_with_cache, shared_data_of, without_shared_data
from app.execution.worker_process import Process, was_lost

ValueT = TypeVar("ValueT")
GRACE_S = 1.0
"""A cancelled task gets this long to finish before its process is killed. Starting a new one takes longer."""
RETRY_S = 1.0
SPARE_AFTER_S = 0.25
"""Short work that has waited so long for a process has a spare one started."""
SPARE_IDLE_S = 300.0
"""The pool shrinks again when short work has not needed its last process for so long."""
_WATCH_S = 0.1
_START_ATTEMPTS = 3

log = logging.getLogger("radiorel")


class _OverrunError(Exception):
    """A task that was taken for short is long, and there is no room for it among the long ones."""


class Processes:
    """An `Executor` that keeps its number of processes, by replacing each one that is stopped, dies or has grown.

    It begins with one, and grows to `size` as tasks find none free. Long tasks hold at most so many. There is one more
    while short work needs it.
    """

    def __init__(self, size: int, preload: Callable[[], None] | None = None) -> None:
        self.size = size
        self._preload = preload
        self._launched = 0
        self._started = 0
        self._is_closed = False
        self._long_places = PriorityPool(range(size))
        self._has_spare = False
        self._spare_needed_at = 0.0
        self._all: set[Process] = set()
        # The one that worked last goes first: its memory is in use already, and its caches are warm.
        # None stands for one that could not start. The task that draws it fails, so that none waits for ever.
        self._idle: PriorityPool[Process | None] = PriorityPool()
        self._background: set[asyncio.Task[None]] = set()
        self._grow()

    @property
    def is_ready(self) -> bool:
        """Whether a process has started."""
        return self._started > 0

    def memory_bytes(self) -> list[int]:
        """The resident memory of each process."""
        return [process.memory_bytes() for process in self._all]

    async def run(self, function: Callable[..., ValueT], *arguments: Any) -> ValueT:
        """The function's value, from the next process that is free."""
        turn = turns.current_turn()
        try:
            running = await self._attempt(turn, function, arguments)
        except _OverrunError:
            await turn.become_long()
            running = await self._attempt(turn, function, arguments)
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

    async def _attempt(
        self, turn: turns.Turn, function: Callable[..., Any], arguments: tuple[Any, ...]
    ) -> asyncio.Future[Any]:
        """The task, once it has ended."""
        stripped = without_shared_data(arguments)
        async with AsyncExitStack() as place:
            if is_short := turn.is_short:
                process = await self._acquire_for_short(turn.due())
            else:
                place.callback(self._long_places.put, await self._long_places.get(turn.due()))
                process = await self._acquire(time.time())
            try:
                for is_repeat in (False, True):
                    shared = [shared_data_of(arguments)] if is_repeat else []
                    running = process.submit(run_with_cache, function, stripped, *shared)
                    if is_short and not await _ends_short(turn, process, running):
                        await self._continue_as_long(turn, place, running)
                        is_short = False
                    await asyncio.wait([running])
                    if not isinstance(running.exception(), CacheMissError):
                        break
            except (asyncio.CancelledError, BusyError, _OverrunError) as error:
                cause = "cancelled" if isinstance(error, asyncio.CancelledError) else "overran"
                self._in_background(self._release(process, running, cause))
                raise
            await self._release(process, running)
        return running

    async def _continue_as_long(self, turn: turns.Turn, place: AsyncExitStack, running: asyncio.Future[Any]) -> None:
        """A running task keeps its process if it gets a slot and a place soon. Otherwise it must start again."""
        try:
            async with asyncio.timeout(GRACE_S):
                await turn.become_long()
                place.callback(self._long_places.put, await self._long_places.get(rank=0))
        except TimeoutError:
            if not running.done():
                raise _OverrunError from None

    async def _acquire_for_short(self, rank: float) -> Process:
        if len(self._idle) <= 1:
            self._spare_needed_at = time.monotonic()
        calling = asyncio.create_task(self._call_for_spare())
        try:
            return await self._acquire(rank)
        finally:
            calling.cancel()

    async def _call_for_spare(self) -> None:
        while True:
            await asyncio.sleep(SPARE_AFTER_S)
            if self._started >= self.size and not self._has_spare:
                self._has_spare = True
                self._in_background(self._keep_spare())

    async def _keep_spare(self) -> None:
        await self._start_one()
        while (left_s := self._spare_needed_at + SPARE_IDLE_S - time.monotonic()) > 0:
            await asyncio.sleep(left_s)
        if process := await self._idle.get(time.time()):
            await self._stop(process)
        self._has_spare = False

    def _grow(self) -> None:
        if not self._idle and self._launched < self.size:
            self._launched += 1
            self._in_background(self._start_one())

    async def _acquire(self, rank: float) -> Process:
        self._grow()
        while True:
            process = await self._idle.get(rank)
            if process is None:
                self._in_background(self._start_one())
                message = "A worker process could not be started. See the service's log for the cause."
                raise BusyError(message, code="worker_lost")
            if process.is_alive():
                return process
            self._in_background(self._replace(process, "died"))

    async def _release(self, process: Process, running: asyncio.Future[Any], cause: str = "cancelled") -> None:
        """Return a healthy process to the pool once its task ends, and replace any other."""
        if not running.done():
            await asyncio.wait([running], timeout=GRACE_S)
        if not running.done():
            self._in_background(self._replace(process, cause))
        elif was_lost(running):
            self._in_background(self._replace(process, "died"))
        elif process.has_grown():
            self._in_background(self._replace(process, "grown"))
        else:
            self._idle.put(process)

    async def _replace(self, process: Process, cause: str) -> None:
        WORKER_RESTARTS.labels(cause).inc()
        await self._stop(process)
        await self._start_one()

    async def _stop(self, process: Process) -> None:
        self._all.discard(process)
        await process.stop()

    async def _start_one(self) -> None:
        for _ in range(_START_ATTEMPTS):
            try:
                self._idle.put(await self._new_process())
            except Exception as error:
                log.error("A worker process could not be started", exc_info=error)
                await asyncio.sleep(RETRY_S)
            else:
                self._started += 1
                return
        self._idle.put(None)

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


async def _ends_short(turn: turns.Turn, process: Process, running: asyncio.Future[Any]) -> bool:
    """Wait for a task as long as its request is short, and charge the request with the processor time."""
    counted_s = process.cpu_seconds()
    while not running.done():
        if not turn.is_short or turn.used_s > turns.SHORT_USED_S:
            return False
        await asyncio.wait([running], timeout=_WATCH_S)
        spent_s = max(process.cpu_seconds() - counted_s, 0)
        counted_s += spent_s
        turn.used_s += spent_s
    return True
