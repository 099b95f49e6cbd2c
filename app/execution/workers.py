"""Who does the heavy work of an application, and the bounded queue for it."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import aclosing, asynccontextmanager, nullcontext
from functools import partial
from typing import Any

from app.api import pipeline
from app.api.bodies import has_lines
from app.api.calls import Answer, Call
from app.api.metrics import HEAVY_RUNNING, HEAVY_WAITING
from app.api.pipeline import Divided
from app.api.spooling import spool_folder, spooled
from app.datasets.directory import with_names_read
from app.domain.errors import BusyError, InputError
from app.execution.executors import Executor, Threads, in_order
from app.execution.serialisation import Sealed
from app.settings import ENV_PREFIX, settings


class Workers:
    """The workers of a service. `executor` does every step of a call, except that a cluster takes over the tasks."""

    def __init__(self, executor: Executor, cluster: Executor | None = None) -> None:
        self.executor = executor
        self._for_tasks = executor if cluster is None else cluster
        self.deadline_s: float | None = settings().deadline_s
        self._turns = asyncio.Semaphore(executor.size)
        self._admitted = 0

    def executor_for_tasks(self, seconds: float) -> Executor:
        """Where the tasks of a call go, which are estimated to take so long on one core."""
        return self._for_tasks

    async def close(self) -> None:
        """Stop them."""
        await self.executor.close()
        if self._for_tasks is not self.executor:
            await self._for_tasks.close()

    def admit(self) -> None:
        """Refuse a request for which there is neither a turn nor a place in the queue."""
        if self._admitted >= self.executor.size + settings().max_queue:
            raise BusyError(f"The queue for heavy work is full ({ENV_PREFIX}MAX_QUEUE). Try again shortly.")

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        """Wait in the queue. As many requests as there are workers run at once, and share them task by task."""
        self.admit()
        self._admitted += 1
        try:
            with HEAVY_WAITING.track_inprogress():
                await self._turns.acquire()
            try:
                with HEAVY_RUNNING.track_inprogress():
                    yield
            finally:
                self._turns.release()
        finally:
            self._admitted -= 1

    async def answer(self, call: Call) -> AsyncGenerator[bytes | Answer, None]:
        """The lines of a stream as its tasks end, if the reply is one, and then the answer."""
        with nullcontext() if isinstance(self.executor, Threads) else spool_folder() as folder:
            divided = await self.executor.run(spooled, folder, pipeline.begin, call)
            if isinstance(divided, Answer):
                yield divided
                return
            values = []
            try:
                async with aclosing(self.done_tasks(call, divided)) as done:
                    async for value, line in done:
                        values.append(value)
                        if line:
                            yield line
                finish = partial(with_names_read, spooled, folder, pipeline.finish)
                answer, names_read = await self.executor.run(finish, call, divided.rest, values)
                divided.require_same_data(names_read)
            except InputError as refusal:
                if not has_lines(call):
                    raise
                raise await self.executor.run(pipeline.placed, call, refusal) from None
            del values  # A slow client must not keep them in memory.
            yield answer

    async def done_tasks(self, call: Call, divided: Divided) -> AsyncGenerator[tuple[Sealed[Any], bytes], None]:
        """The value and the line of each task, in order."""
        run_task = partial(with_names_read, pipeline.run_task)
        async with aclosing(in_order(self.executor_for_tasks(divided.seconds), run_task, divided.tasks)) as outcomes:
            async for done, names_read in outcomes:
                divided.require_same_data(names_read)
                yield done
