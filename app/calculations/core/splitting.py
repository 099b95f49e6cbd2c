"""Heavy work as independent tasks and a merge. How it is split depends on the request alone, never on the workers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, TypeVar, cast

from app.calculations.core.models import Part

ValueT = TypeVar("ValueT")
WholeT = TypeVar("WholeT")
NextT = TypeVar("NextT")


@dataclass(frozen=True)
class Task(Generic[ValueT]):
    """One part of the work. It may run in any process, so it is a module's function with its arguments bound."""

    run: Callable[[], ValueT]
    progress: int
    """How many rows or checks are done when it is."""


@dataclass(frozen=True)
class Split(Generic[ValueT, WholeT]):
    """Tasks, and the function that makes the whole of their values, taken in order."""

    tasks: Sequence[Task[ValueT]]
    merge: Callable[[Iterable[ValueT]], WholeT]
    columns: Callable[[ValueT, int, int], Part] | None = None
    """For a reply in columns: a task's rows as a part of a stream, from its value, the rows done and their total."""
    seconds: float = 0.0
    """A rough estimate of the time on one core. The command starts no processes for less than that takes."""
    shared: Sequence[Any] = ()
    """Large objects to which many tasks are bound, such as a register. Each is sent to a worker only once."""
    combine: Callable[[Iterable[ValueT]], ValueT] | None = None
    """Makes one value of the first few, which merges as they would. It is for a merge that drops most of its input."""

    def without_tasks(self) -> "Split[ValueT, WholeT]":
        """What the merge needs."""
        return replace(self, tasks=(), shared=())

    def whole(self) -> WholeT:
        """Do it all in this process."""
        return self.merge(task.run() for task in self.tasks)

    def then(self, step: Callable[[WholeT], NextT]) -> "Split[ValueT, NextT]":
        """The same work, with a further step after the merge."""
        merge: Any = partial(_merged_then, self.merge, step)
        return cast("Split[ValueT, NextT]", replace(self, merge=merge))


def unsplit(run: Callable[[], WholeT]) -> Split[WholeT, WholeT]:
    """Work that is one task."""
    return Split([Task(run, 1)], _only)


def _only(values: Iterable[WholeT]) -> WholeT:
    (value,) = values
    return value


def _merged_then(merge: Callable[[Any], WholeT], step: Callable[[WholeT], NextT], values: Any) -> NextT:
    return step(merge(values))
