"""The steps from a call to its answer. They know no sockets, so each can run in any thread or process.

`begin` reads the call and splits its work. If that makes one task, it answers at once. Otherwise each task goes through
`run_task`, and `finish` merges their values. Any step may raise a refusal.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate
from typing import Any

from app.api.bodies import has_lines, read_call
from app.api.calls import Answer, Call
from app.api.operations import Given, operations
from app.api.rendering import as_refusal, written
from app.api.request_cost import Weight, weight_of_work
from app.calculations.core.execution import run_one
from app.calculations.core.models import Input, Part
from app.calculations.core.splitting import Split, Task
from app.calculations.core.streaming import part_line, result_line
from app.calculations.core.work import admit
from app.calculations.registry import find
from app.datasets import store
from app.datasets.directory import Versions, consistent_reads, require_unchanged
from app.domain.errors import RefusalError
from app.execution.serialisation import Sealed, Shared
from app.reports.forms import MEDIA_TYPES

SealedTask = Sealed[Callable[[], tuple[Any, bytes]]]


@dataclass(frozen=True)
class Divided:
    """The tasks of a call, and what is left to do when they are done."""

    tasks: list[SealedTask]
    rest: Sealed[Split[Any, Any]]
    seconds: float
    """A rough estimate of the tasks' time on one core."""
    data: Versions
    """The state of the data directory that the tasks and the merge must read."""

    def require_same_data(self, names: Iterable[str]) -> None:
        """Refuse the value of a step if one of the files that it read has changed since the call began."""
        require_unchanged({name: self.data.get(name) for name in names})


def answer_request(name: str, request: Input, form: str) -> Answer:
    """The answer to a calculation's validated request."""
    calculation = find(name)
    with _as_refusals(), consistent_reads():
        return written(calculation.reply, run_one(calculation, request), form)


def answer_if_light(call: Call) -> Answer | None:
    """The answer to a calculation, unless it turns out to be too much work for a thread."""
    given = read_call(call)
    with _as_refusals(given), consistent_reads():
        request = given.validated(find(call.name).request)
        work = request.work()
        admit([work])
        if weight_of_work(work) is Weight.HEAVY:
            return None
        return answer_request(call.name, request, call.form)


def begin(call: Call) -> Answer | Divided:
    """The answer to a call that is one task; otherwise its tasks."""
    given = read_call(call)
    with _as_refusals(given), consistent_reads():
        split = operations()[call.name].split(given)
        tasks = list(_with_lines(split, streamed=call.form == "ndjson"))
        if len(tasks) > 1:
            shared = Shared(split.shared)
            sealed = [Sealed(task, shared) for task in tasks]
            return Divided(sealed, Sealed(split.without_tasks()), split.seconds, store.versions())
        done = [task() for task in tasks]
        answer = _merged(call, given, split, [value for value, _ in done])
        return replace(answer, body=b"".join([*(line for _, line in done), answer.body]))


def run_task(task: SealedTask) -> tuple[Sealed[Any], bytes]:
    """The task's value, and its line if the reply is a stream."""
    with _as_refusals():
        value, line = task.open()()
    return Sealed(value), line


def finish(call: Call, rest: Sealed[Split[Any, Any]], values: Sequence[Sealed[Any]]) -> Answer:
    """The answer, from the values of all the tasks. Of a stream, it is the last line."""
    with _as_refusals():
        return _merged(call, None, rest.open(), (value.open() for value in values))


def placed(call: Call, refusal: RefusalError) -> RefusalError:
    """A refusal from a task or the merge, with the lines of the call's text that it concerns."""
    return refusal.amend(read_call(call).document.place)


def _with_lines(split: Split[Any, Any], streamed: bool) -> Iterator[Callable[[], tuple[Any, bytes]]]:
    """Each task as a function that gives its value and its line of the stream, which is empty if there is no stream."""
    describe = _progress_alone if split.columns is None else split.columns
    total = sum(task.progress for task in split.tasks)
    for task, done in zip(split.tasks, accumulate(task.progress for task in split.tasks), strict=True):
        yield partial(_value_and_line, task, describe if streamed else None, done, total)


def _progress_alone(_: Any, done: int, total: int) -> Part:
    return Part(done=done, total=total)


def _value_and_line(
    task: Task[Any], describe: Callable[[Any, int, int], Part] | None, done: int, total: int
) -> tuple[Any, bytes]:
    value = task.run()
    if describe is None:
        return value, b""
    return value, part_line(describe(value, done, total))


def _merged(call: Call, given: Given | None, split: Split[Any, Any], values: Any) -> Answer:
    operation = operations()[call.name]
    reply = split.merge(values)
    if operation.locate and has_lines(call):
        if given is None:
            # A document cannot leave the process that read it, so the one that merges reads it again.
            given = read_call(call)
        reply = operation.locate(given, reply)
    if call.form == "ndjson":
        return Answer(200, MEDIA_TYPES["ndjson"], result_line(reply, without_columns=split.columns is not None))
    return written(operation.reply, reply, call.form)


@contextmanager
def _as_refusals(given: Given | None = None) -> Iterator[None]:
    """Any exception leaves as a refusal, with its lines where the document is at hand."""
    try:
        yield
    except Exception as error:
        refusal = as_refusal(error)
        if given is not None:
            refusal = refusal.amend(given.document.place)
        raise refusal from None
