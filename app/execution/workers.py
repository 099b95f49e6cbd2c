"""The executors of an application, and the bounded queue for its heavy work."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator, Callable, Iterable
from contextlib import AsyncExitStack, aclosing, asynccontextmanager
from functools import partial
from operator import countOf
from typing import Any

from app.datasets.directory import with_names_read
from app.domain.errors import BusyError
from app.execution import tasks
from app.execution.executors import Executor, ValueT, in_order
from app.execution.metrics import HEAVY_RUNNING, HEAVY_WAITING
from app.execution.process_pool import Processes
from app.execution.tasks import TaskResult, TaskSet
from app.execution.turns import SHORT_USED_S, Turn, current_turn, taking
from app.settings import ENV_PREFIX, settings


class Workers:
    """The workers of a service. `executor` runs every step of a request, except that a cluster takes over the tasks."""

    def __init__(self, executor: Executor, cluster: Executor | None = None) -> None:
        self.executor = executor
        self._for_tasks = executor if cluster is None else cluster
        self.deadline_s: float | None = settings().deadline_s
        self._slots = asyncio.Semaphore(executor.size)
        self._admitted = 0
        self._short: dict[object, str] = {}

    def executor_for_tasks(self, seconds: float) -> Executor:
        """The executor for tasks that are estimated to take this long on one core. Short work stays off a cluster."""
        return self.executor if current_turn().is_short else self._for_tasks

    async def close(self) -> None:
        """Stop them."""
        await self.executor.close()
        if self._for_tasks is not self.executor:
            await self._for_tasks.close()

    def admit(self) -> None:
        """Reject a request if all slots are taken and the queue is full."""
        if self._admitted >= self.executor.size + settings().max_queue:
            raise BusyError(f"The service's queue is full. Try again shortly, or raise {ENV_PREFIX}MAX_QUEUE.")

    @asynccontextmanager
    async def turn(self, kind: str, may_be_short: bool) -> AsyncIterator[None]:
        """Admit a request. One that may be short starts at once, unless as many are under way as the queue holds.

        It lets other kinds pass those of its own, so that a burst of requests that only look short holds up no other.
        """
        async with AsyncExitStack() as held:

            async def take_slot() -> None:
                self._short.pop(held, None)
                await held.enter_async_context(self._slot())
                turn.delay_s = 0.0

            turn = Turn(take_slot)
            has_room = len(self._short) < self.executor.size + settings().max_queue
            if may_be_short and has_room and isinstance(self.executor, Processes):
                turn.delay_s = SHORT_USED_S * countOf(self._short.values(), kind)
                self._short[held] = kind
                held.callback(self._short.pop, held, None)
            else:
                await turn.become_long()
            with taking(turn):
                yield

    @asynccontextmanager
    async def _slot(self) -> AsyncIterator[None]:
        """Wait in the queue. As many requests as there are workers run at once, and share them task by task."""
        self.admit()
        self._admitted += 1
        try:
            with HEAVY_WAITING.track_inprogress():
                await self._slots.acquire()
            try:
                with HEAVY_RUNNING.track_inprogress():
                    yield
            finally:
                self._slots.release()
        finally:
            self._admitted -= 1

    async def run_tasks(self, task_set: TaskSet, fingerprint: Callable[[], object]) -> AsyncGenerator[TaskResult, None]:
        """The result of each task, in order. `fingerprint` identifies the input, for subclasses with checkpoints."""
        executor = self.executor_for_tasks(task_set.seconds)
        async with aclosing(in_order(executor, partial(with_names_read, tasks.run_task), task_set.tasks)) as results:
            async for result, names_read in results:
                task_set.require_same_data(names_read)
                yield result

    async def run_merge(self, task_set: TaskSet, merge: Callable[..., ValueT], *arguments: Any) -> ValueT:
        """Run the function that merges the tasks' values, on the same data files as the tasks."""
        outcome: tuple[ValueT, Iterable[str]] = await self.executor.run(partial(with_names_read, merge), *arguments)
        value, names_read = outcome
        task_set.require_same_data(names_read)
        return value
