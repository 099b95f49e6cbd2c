"""The tasks of a split calculation, serialised so that each can run in any thread or process."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from typing import Any, TypeAlias, TypeVar

from app.calculations.core.execution import refusal_for
from app.calculations.core.models import Part
from app.calculations.core.splitting import Split, Task
from app.calculations.core.streaming import part_line
from app.datasets import store
from app.datasets.directory import Versions, names_used, recorded_reads, require_unchanged
from app.domain.errors import LimitError, RefusalError
from app.execution.serialisation import Serialised, SharedObjects

ValueT = TypeVar("ValueT")


class Traced(Serialised[ValueT]):
    """A value with the names of the data files that were used to make it. So they also reach a checkpoint."""

    def __init__(self, value: ValueT) -> None:
        super().__init__(value)
        self.data_used = names_used()


TaskFunction: TypeAlias = Callable[[], tuple[Any, bytes]]
"""Returns a task's value and its NDJSON line, which is empty unless the result is streamed."""
TaskResult: TypeAlias = tuple[Traced[Any], bytes]
"""The same value, serialised, and the same line."""


@dataclass(frozen=True)
class TaskSet:
    """The tasks of one calculation, and what is needed to merge their values."""

    tasks: list[Serialised[TaskFunction]]
    split: Traced[Split[Any, Any]]
    """The split without its tasks."""
    seconds: float
    """A rough estimate of the tasks' time on one core."""
    data: Versions
    """The state of the data directory that the tasks and the merge must read."""
    combine: Serialised[Callable[[Iterable[Any]], Any]] | None = None
    """The split's, if it has one."""
    progress: tuple[int, ...] = ()
    """How many rows or checks each of the split's tasks does."""

    @classmethod
    def of(cls, split: Split[Any, Any], functions: Iterable[TaskFunction]) -> "TaskSet":
        """Serialise a split and its task functions."""
        shared = SharedObjects(split.shared)
        tasks = [Serialised(function, shared) for function in functions]
        combine = None if split.combine is None else Serialised(split.combine)
        progress = tuple(task.progress for task in split.tasks)
        return cls(tasks, Traced(split.without_tasks()), split.seconds, store.versions(), combine, progress)

    def require_same_data(self, names: Iterable[str]) -> None:
        """Raise an error if one of these data files has changed since the calculation began."""
        require_unchanged({name: self.data.get(name) for name in names})


def task_functions(split: Split[Any, Any], streamed: bool) -> Iterator[TaskFunction]:
    """A function for each task of a split."""
    describe = _progress_only if split.columns is None else split.columns
    total = sum(task.progress for task in split.tasks)
    for task, done in zip(split.tasks, accumulate(task.progress for task in split.tasks), strict=True):
        yield partial(_value_and_line, task, describe if streamed else None, done, total)


def run_task(task: Serialised[TaskFunction]) -> TaskResult:
    """Run one task. Any failure is raised as a `RefusalError`."""
    with recorded_reads(resume=True):
        try:
            value, line = task.load()()
        except Exception as error:
            raise as_refusal(error) from None
        return Traced(value), line


def as_refusal(error: Exception) -> RefusalError:
    """The error that the user is shown for any exception."""
    if isinstance(error, MemoryError):
        message = "The request needs more memory than the service has. Split it into smaller requests."
        return LimitError(message, code="out_of_memory")
    return refusal_for(error)


def _progress_only(_: Any, done: int, total: int) -> Part:
    return Part(done=done, total=total)


def _value_and_line(
    task: Task[Any], describe: Callable[[Any, int, int], Part] | None, done: int, total: int
) -> tuple[Any, bytes]:
    value = task.run()
    if describe is None:
        return value, b""
    return value, part_line(describe(value, done, total))
