"""The steps from a call to its reply. Each step is a plain function, which can run in any thread or process.

`begin` parses the call and splits its work. If there is only one task, it returns the reply. Otherwise the workers run
the tasks, and `finish` merges their values. Any step may raise a `RefusalError`.
"""

from collections.abc import AsyncGenerator, Iterator, Sequence
from contextlib import aclosing, contextmanager
from dataclasses import replace
from itertools import chain
from typing import Any

from app.api.bodies.reading import has_lines, read_call
from app.api.calls import Call, RawReply
from app.api.operations import RequestData, operations
from app.api.replies.rendering import render_reply
from app.api.replies.spooling import spool_folder, with_body
from app.api.request_cost import Cost, cost_of_work
from app.calculations.core.execution import run_one
from app.calculations.core.models import Input
from app.calculations.core.provenance import Provenance
from app.calculations.core.splitting import Split
from app.calculations.core.streaming import result_line
from app.calculations.core.work import admit
from app.calculations.registry import find
from app.datasets.directory import consistent_reads, names_used, note_used
from app.domain.errors import InputError, RefusalError
from app.execution.task_values import TaskValues
from app.execution.tasks import TaskSet, Traced, as_refusal, task_functions
from app.execution.turns import SHORT_S, current_turn
from app.execution.workers import Workers
from app.reports.forms import MEDIA_TYPES


def run_validated(name: str, request: Input, form: str) -> RawReply:
    """The reply to a calculation's validated request. The caller has recorded the data that validation read."""
    calculation = find(name)
    with _as_refusals(), consistent_reads(resume=True):
        return render_reply(calculation.reply, _with_provenance(run_one(calculation, request)), form)


def run_if_light(call: Call) -> RawReply | None:
    """The reply to a calculation, or None if it turns out to be too much work for a thread."""
    request_data = read_call(call)
    with _as_refusals(request_data), consistent_reads():
        request = request_data.validated(find(call.name).request)
        work = request.work()
        admit([work])
        if cost_of_work(work) is Cost.HEAVY:
            return None
        return run_validated(call.name, request, call.form)


async def run_on_workers(workers: Workers, call: Call) -> AsyncGenerator[bytes | RawReply, None]:
    """Yields a line as each task ends if the reply is streamed, and then the reply, whose file lasts until the end."""
    with spool_folder() as folder:
        call = replace(call, folder=folder)
        task_set = await _begin_in_turn(workers, call)
        if isinstance(task_set, RawReply):
            yield task_set
            return
        values = TaskValues(workers.executor, task_set.combine, folder)
        try:
            async with aclosing(workers.run_tasks(task_set, call.fingerprint)) as results:
                async for value, line in results:
                    await values.add(value)
                    if line:
                        yield line
            reply = await workers.run_merge(task_set, finish, call, task_set.split, values.held)
        except InputError as refusal:
            if not has_lines(call):
                raise
            raise await workers.executor.run(_with_line_numbers, call, refusal) from None
        del values  # A slow client must not keep them in memory.
        yield reply


async def _begin_in_turn(workers: Workers, call: Call) -> RawReply | TaskSet:
    """A request that turns out to be long waits for a slot before any of its tasks runs."""
    turn = current_turn()
    begun: RawReply | TaskSet | None = await workers.executor.run(begin, call, turn.is_short)
    if begun is None or (isinstance(begun, TaskSet) and begun.seconds > SHORT_S):
        await turn.become_long()
    return begun or await _begin_in_turn(workers, call)


def begin(call: Call, only_if_short: bool = False) -> RawReply | TaskSet | None:
    """The reply to a call that has one task; otherwise its tasks. None if that one task had to be short, and is not."""
    if call.load:
        with _as_refusals():
            return call.load(call)
    request_data = read_call(call)
    with _as_refusals(request_data), consistent_reads():
        split = operations()[call.name].split(request_data)
        functions = list(task_functions(split, streamed=call.form == "ndjson"))
        if len(functions) > 1:
            return TaskSet.of(split, functions)
        if only_if_short and split.seconds > SHORT_S:
            return None
        results = [function() for function in functions]
        return _merge(call, request_data, split, [value for value, _ in results], [line for _, line in results])


def finish(call: Call, split: Traced[Split[Any, Any]], values: Sequence[Traced[Any]]) -> RawReply:
    """Merge the values of all tasks into the reply. For a stream, that is its last line."""
    with _as_refusals(), consistent_reads(resume=True):
        note_used(name for traced in (split, *values) for name in traced.data_used)
        return _merge(call, None, split.load(), (value.take() for value in values))


def _with_line_numbers(call: Call, refusal: RefusalError) -> RefusalError:
    """Add the request's line numbers to an error from a task or the merge."""
    return refusal.amend(read_call(call).document.place)


def _merge(
    call: Call, request_data: RequestData | None, split: Split[Any, Any], values: Any, lines: Sequence[bytes] = ()
) -> RawReply:
    operation = operations()[call.name]
    reply = split.merge(values)
    if operation.locate and has_lines(call):
        if request_data is None:
            # A document cannot leave the process that parsed it, so the one that merges parses it again.
            request_data = read_call(call)
        reply = operation.locate(request_data, reply)
    reply = _with_provenance(reply)
    if call.save:
        return call.save(reply)
    if call.form == "ndjson":
        last = result_line(reply, without_columns=split.columns is not None)
        return with_body(RawReply(200, MEDIA_TYPES["ndjson"], b""), chain(lines, last), call.folder)
    return render_reply(operation.reply, reply, call.form, call.folder)


def _with_provenance(reply: Any) -> Any:
    """The whole reply to a request, once all of its work is done. A JSON Schema has no place for provenance."""
    if hasattr(reply, "provenance"):
        reply.provenance = Provenance.of(names_used())
    return reply


@contextmanager
def _as_refusals(request_data: RequestData | None = None) -> Iterator[None]:
    """Convert any exception to a `RefusalError`, with line numbers if the document is available."""
    try:
        yield
    except Exception as error:
        refusal = as_refusal(error)
        if request_data is not None:
            refusal = refusal.amend(request_data.document.place)
        raise refusal from None
