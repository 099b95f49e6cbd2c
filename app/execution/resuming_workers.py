"""Workers that save each finished task, so that a command or a job can resume."""

import asyncio
from collections.abc import AsyncGenerator, Callable
from contextlib import aclosing
from dataclasses import replace

from app.domain.errors import InputError
from app.execution.checkpoints import Checkpoint, Checkpoints
from app.execution.executors import Executor
from app.execution.tasks import TaskResult, TaskSet
from app.execution.workers import Workers

_WORTH_SAVING_S = 3.0


class ResumingWorkers(Workers):
    """Workers with checkpoints and progress."""

    NOT_SAVED = "If this run is interrupted, it must repeat that work."

    def __init__(self, executor: Executor, cluster: Executor | None, checkpoints: Checkpoints | None) -> None:
        super().__init__(executor, cluster)
        self._checkpoints = checkpoints

    def show_progress(self, done: int, total: int, resumed: int) -> None:
        """Is told how many tasks are done, of how many, and how many of them an earlier run has finished."""

    async def run_tasks(self, task_set: TaskSet, fingerprint: Callable[[], object]) -> AsyncGenerator[TaskResult, None]:
        """The value and the line of each task, in order. Only those that no earlier run has finished are run."""
        count = len(task_set.tasks)
        checkpoint = await asyncio.to_thread(self._open_checkpoint, task_set, fingerprint)
        saved = await asyncio.to_thread(checkpoint.saved) if checkpoint else set()
        if saved:
            self._say(f"Resuming an earlier run: {len(saved):,} of {count:,} tasks are already done.")
        left = [task for number, task in enumerate(task_set.tasks) if number not in saved]
        remainder = replace(task_set, tasks=left, seconds=task_set.seconds * len(left) / count)
        can_write = True
        done_count = resumed = len(saved)
        self.show_progress(done_count, count, resumed)
        async with aclosing(super().run_tasks(remainder, fingerprint)) as fresh:
            for number in range(count):
                if checkpoint and number in saved:
                    yield await asyncio.to_thread(checkpoint.read, number)
                    continue
                done = await anext(fresh)
                if checkpoint and can_write:
                    can_write = await asyncio.to_thread(self._save, checkpoint, number, done)
                done_count += 1
                self.show_progress(done_count, count, resumed)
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
            if task_set.seconds > _WORTH_SAVING_S:
                reason = error.faults[0].message if isinstance(error, InputError) else f"{error}."
                self._say(f"{reason} {self.NOT_SAVED}")
            return None

    def _save(self, checkpoint: Checkpoint, number: int, done: TaskResult) -> bool:
        """Write a task's value to the checkpoint, and tell whether that worked."""
        try:
            checkpoint.write(number, done)
        except OSError as error:
            self._say(f"Cannot save further checkpoints in {checkpoint.folder}: {error.strerror}. {self.NOT_SAVED}")
            return False
        return True

    def _say(self, message: str) -> None:
        if self._checkpoints:
            self._checkpoints.say(message)
