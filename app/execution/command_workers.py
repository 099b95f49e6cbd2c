"""The workers of the command line, with checkpoints and progress."""

import asyncio
import threading
from collections.abc import AsyncGenerator, Callable
from concurrent.futures import Future
from typing import Any

from loky import cpu_count

from app.execution.checkpoints import Checkpoints
from app.execution.cluster import cluster_executor
from app.execution.executors import Executor, Threads, ValueT
from app.execution.process_pool import Processes
from app.execution.resuming_workers import ResumingWorkers
from app.execution.tasks import TaskResult, TaskSet
from app.settings import settings


class _DaemonThreads(Threads):
    """Threads that Python does not wait for at its exit, so that Ctrl-C ends the command in the middle of a task."""

    async def run(self, function: Callable[..., ValueT], *arguments: Any) -> ValueT:
        """The function's value."""
        outcome: Future[ValueT] = Future()
        outcome.set_running_or_notify_cancel()

        def work() -> None:
            try:
                outcome.set_result(function(*arguments))
            except BaseException as error:
                outcome.set_exception(error)

        threading.Thread(target=work, daemon=True).start()
        return await asyncio.wrap_future(outcome)


class CommandWorkers(ResumingWorkers):
    """The workers of the command, which serves one user: no deadline, and processes only for long work.

    `show` is told how many tasks are done, and of how many. Those that an earlier run has finished count in neither.
    With `counts_rows`, it is told of their rows instead.
    """

    MIN_PARALLEL_S = 3.0
    NOT_SAVED = f"{ResumingWorkers.NOT_SAVED} Choose another folder with --checkpoint."

    def __init__(
        self,
        checkpoints: Checkpoints | None = None,
        show: Callable[[int, int], None] | None = None,
        counts_rows: bool = False,
    ) -> None:
        self._cluster = cluster_executor()
        super().__init__(_DaemonThreads(), self._cluster, checkpoints)
        self.deadline_s = None
        self._show = show
        self._counts_rows = counts_rows
        self._sizes: tuple[int, ...] = ()
        self._processes: Executor | None = None

    def executor_for_tasks(self, seconds: float) -> Executor:
        """The cluster if one is set. Otherwise a process for each core, unless HEAVY_WORKERS is set."""
        if self._cluster is not None:
            return self._cluster
        count = settings().heavy_workers if "heavy_workers" in settings().model_fields_set else cpu_count()
        if self._processes is None and count > 1 and seconds > self.MIN_PARALLEL_S:
            self._processes = Processes(count)
        return self.executor if self._processes is None else self._processes

    async def close(self) -> None:
        """Leave the cluster, or stop the processes if any were started."""
        await super().close()
        if self._processes:
            await self._processes.close()

    def run_tasks(self, task_set: TaskSet, fingerprint: Callable[[], object]) -> AsyncGenerator[TaskResult, None]:
        """The value and the line of each task, in order."""
        self._sizes = task_set.progress if self._counts_rows else (1,) * len(task_set.tasks)
        return super().run_tasks(task_set, fingerprint)

    def show_progress(self, done: int, total: int, resumed: int) -> None:
        """Show those of this run."""
        if self._show and done > resumed:
            self._show(sum(self._sizes[resumed:done]), sum(self._sizes[resumed:total]))
