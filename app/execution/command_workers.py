"""The workers of the command line, with checkpoints and progress."""

import asyncio
import threading
from collections.abc import AsyncGenerator, Callable
from concurrent.futures import Future
from contextlib import aclosing
from dataclasses import replace
from typing import Any

from loky import cpu_count

from app.domain.errors import InputError
from app.execution.checkpoints import Checkpoint, Checkpoints
from app.execution.cluster import cluster_executor
from app.execution.executors import Executor, Threads, ValueT
from app.execution.process_pool import Processes
from app.execution.tasks import TaskResult, TaskSet
from app.execution.workers import Workers
from app.settings import settings

_NOT_SAVED = "If this run is interrupted, it must repeat that work. Choose another folder with --checkpoint."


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


class CommandWorkers(Workers):
    """The workers of the command, which serves one user: no deadline, and processes only for long work.

    `show` is told how many tasks are done, and of how many. Those that an earlier run has finished count in neither.
    """

    MIN_PARALLEL_S = 3.0

    def __init__(self, checkpoints: Checkpoints | None = None, show: Callable[[int, int], None] | None = None) -> None:
        self._cluster = cluster_executor()
        super().__init__(_DaemonThreads(), self._cluster)
        self.deadline_s = None
        self._checkpoints = checkpoints
        self._show = show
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

    async def run_tasks(self, task_set: TaskSet, fingerprint: Callable[[], object]) -> AsyncGenerator[TaskResult, None]:
        """The value and the line of each task, in order. Only those that no earlier run has finished are run."""
        count = len(task_set.tasks)
        checkpoint = self._open_checkpoint(task_set, fingerprint)
        saved = checkpoint.read() if checkpoint else {}
        if saved:
            self._say(f"Resuming an earlier run: {len(saved):,} of {count:,} tasks are already done.")
        left = [task for number, task in enumerate(task_set.tasks) if number not in saved]
        remainder = replace(task_set, tasks=left, seconds=task_set.seconds * len(left) / count)
        can_write = True
        done_count = 0
        async with aclosing(super().run_tasks(remainder, fingerprint)) as fresh:
            for number in range(count):
                if number in saved:
                    yield saved.pop(number)
                    continue
                done = await anext(fresh)
                if checkpoint and can_write:
                    can_write = self._save(checkpoint, number, done)
                done_count += 1
                if self._show:
                    self._show(done_count, len(left))
                yield done
        if checkpoint:
            checkpoint.is_finished = True

    def _open_checkpoint(self, task_set: TaskSet, fingerprint: Callable[[], object]) -> Checkpoint | None:
        """A run goes ahead without one where nothing can be written, as in many containers."""
        if self._checkpoints is None:
            return None
        try:
            return self._checkpoints.open(fingerprint(), len(task_set.tasks), task_set.data)
        except (InputError, OSError) as error:
            if task_set.seconds > self.MIN_PARALLEL_S:
                reason = error.faults[0].message if isinstance(error, InputError) else f"{error}."
                self._say(f"{reason} {_NOT_SAVED}")
            return None

    def _save(self, checkpoint: Checkpoint, number: int, done: TaskResult) -> bool:
        """Write a task's value to the checkpoint, and tell whether that worked."""
        try:
            checkpoint.write(number, done)
        except OSError as error:
            self._say(f"Cannot save further checkpoints in {checkpoint.folder}: {error.strerror}. {_NOT_SAVED}")
            return False
        return True

    def _say(self, message: str) -> None:
        if self._checkpoints:
            self._checkpoints.say(message)
