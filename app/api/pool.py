"""The worker processes, and the bounded queue for them. A process can be stopped mid-work, which a thread cannot."""

import asyncio
import logging
import os
import pickle
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import app
from app.api.answering import Answer, Call
from app.api.logs import REQUEST_ID
from app.api.metrics import HEAVY_RUNNING, HEAVY_WAITING
from app.api.worker import LENGTH
from app.domain.errors import BusyError
from app.settings import ENV_PREFIX, settings

log = logging.getLogger("radiorel")


class Worker:
    """One process."""

    def __init__(self, process: asyncio.subprocess.Process) -> None:
        assert process.stdin is not None
        assert process.stdout is not None
        self.process, self._calls, self._replies = process, process.stdin, process.stdout

    async def begin(self, call: Call) -> Answer:
        """The head of the answer, without its chunks."""
        message = pickle.dumps((call, REQUEST_ID.get()))
        with suppress(ConnectionError, RuntimeError):  # If it has died, the read says so.
            self._calls.writelines([LENGTH.pack(len(message)), message])
            await self._calls.drain()
        head: Answer = pickle.loads(await self.read())
        return head

    async def read(self) -> bytes:
        """The next message; empty at the end of an answer."""
        try:
            return await self._replies.readexactly(LENGTH.unpack(await self._replies.readexactly(LENGTH.size))[0])
        except (asyncio.IncompleteReadError, ConnectionError):
            log.error("A worker process ended unasked")
            message = "The process that had this request ended, perhaps for lack of memory. Try again, or split it."
            raise BusyError(message, code="worker_lost") from None

    async def stop(self) -> None:
        """End it, whatever it is doing."""
        with suppress(ProcessLookupError):
            self.process.kill()
        await self._replies.read()
        await self.process.wait()
        self._calls.close()


class Pool:
    """Keeps its number of workers, by replacing each one that is stopped or dies."""

    def __init__(self) -> None:
        self._size, self._taken = settings().heavy_workers, 0
        # The one that worked last goes first: its memory is in use already, and its caches are warm.
        self._idle: asyncio.LifoQueue[tuple[Worker, asyncio.Event]] = asyncio.LifoQueue()
        self._started = 0
        self._keepers = [asyncio.create_task(self._keep()) for _ in range(self._size)]

    @property
    def has_started(self) -> bool:
        """Whether as many workers as it should have were ready at some time."""
        return self._started >= self._size

    async def _keep(self) -> None:
        # -P keeps a package called app in the working folder from being taken for this one.
        path = os.pathsep.join(filter(None, [str(Path(app.__file__).parents[1]), os.environ.get("PYTHONPATH")]))
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": path}
        while True:
            with suppress(OSError, BusyError):
                pipe, command = asyncio.subprocess.PIPE, (sys.executable, "-P", "-m", "app.api.worker")
                process = await asyncio.create_subprocess_exec(
                    *command, stdin=pipe, stdout=pipe, env=environment, start_new_session=True, limit=2**21
                )
                await self._offer(Worker(process))
                continue
            await asyncio.sleep(1)

    async def _offer(self, worker: Worker) -> None:
        spoilt = asyncio.Event()
        try:
            await worker.read()
            self._started += 1
            self._idle.put_nowait((worker, spoilt))
            await spoilt.wait()
        finally:
            await worker.stop()

    def admit(self) -> None:
        """Refuse a request for which there is neither a worker nor a place in the queue."""
        if self._taken >= self._size + settings().max_queue:
            message = f"The queue for heavy work is full ({ENV_PREFIX}MAX_QUEUE). Try again shortly."
            raise BusyError(message)

    @asynccontextmanager
    async def worker(self) -> AsyncIterator[Worker]:
        """A worker in its turn. If the block is left by an error or is cancelled, the worker is stopped."""
        self.admit()
        self._taken += 1
        try:
            with HEAVY_WAITING.track_inprogress():
                worker, spoilt = await self._idle.get()
                while worker.process.returncode is not None:
                    spoilt.set()
                    worker, spoilt = await self._idle.get()
            try:
                with HEAVY_RUNNING.track_inprogress():
                    yield worker
            except BaseException:
                spoilt.set()
                raise
            self._idle.put_nowait((worker, spoilt))
        finally:
            self._taken -= 1

    async def close(self) -> None:
        """Stop them all."""
        for keeper in self._keepers:
            keeper.cancel()
        await asyncio.gather(*self._keepers, return_exceptions=True)
