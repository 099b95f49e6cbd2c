"""The executors of an application, and the bounded queue for its heavy work."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator, Callable, Iterable
from contextlib import aclosing, asynccontextmanager
from functools import partial
from typing import Any

from app.datasets.directory import with_names_read
from app.domain.errors import BusyError
from app.execution import tasks
from app.execution.executors import Executor, ValueT, in_order
from app.execution.metrics import HEAVY_RUNNING, HEAVY_WAITING
from app.execution.tasks import TaskResult, TaskSet
from app.settings import ENV_PREFIX, settings


class Workers:
    """The workers of a service. `executor` runs every step of a request, except that a cluster takes over the tasks."""

    def __init__(self, executor: Executor, cluster: Executor | None = None) -> None:
        self.executor = executor
        self._for_tasks = executor if cluster is None else cluster
        self.deadline_s: float | None = settings().deadline_s
        self._slots = asyncio.Semaphore(executor.size)
        self._admitted = 0

    def executor_for_tasks(self, seconds: float) -> Executor:
        """The executor for tasks that are estimated to take this long on one core."""
        return self._for_tasks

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
    async def slot(self) -> AsyncIterator[None]:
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
