"""Splits a list of calculations, such as a batch or a plan, into tasks of about equal length."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any, NamedTuple, Protocol, TypeVar

from app.calculations.core.declaration import Calculation
from app.calculations.core.execution import Job, Outcome, attempt, run_all
from app.calculations.core.models import Input
from app.calculations.core.splitting import Split, Task
from app.calculations.core.validation import validate
from app.calculations.core.work import Work, admit, seconds_of, total
from app.calculations.registry import calculations, find
from app.domain.errors import RefusalError, located

ValueT_co = TypeVar("ValueT_co", covariant=True)
ValueT = TypeVar("ValueT")

TASK_S = 0.25
"""Long enough to make the round trip to a worker cheap, and short enough to show progress and to stop soon."""
_MOST_HELD_ROWS = 100_000
"""Learning an entry's work makes a copy of the installed register that it searches. This bounds their rows."""


class Prepared(NamedTuple):
    """A validated job. It names its calculation, since it is pickled with a task."""

    name: str
    request: Input


@dataclass(frozen=True, slots=True)
class Entry:
    """An item of a batch or a check of a plan, as it was sent."""

    index: int
    given: Any
    prepared: Prepared | None = None
    """Its job, if that has already been validated to learn its work."""


class Handler(Protocol[ValueT_co]):
    """What a batch or a plan does before and after its calculations. It is pickled with each task."""

    def prepare(self, entry: Entry) -> Job:
        """The validated job. A refusal is located within the entry."""

    def conclude(self, entries: Sequence[Entry], outcomes: Sequence[Outcome]) -> ValueT_co:
        """The results of some entries."""


def job_of(name: str, data: Any) -> Job:
    """A validated job. Faults are located as in a batch item or a check."""
    calculation = find(name)
    with located("input"):
        return calculation, validate(calculation.request, data)


def label_of(given: Any) -> str | None:
    """The id of an item or a check, even of one that is otherwise wrong."""
    label = given.get("id") if isinstance(given, dict) else None
    return label if isinstance(label, str) else None


def calculation_of(given: Any) -> Calculation[Any, Any] | None:
    """The calculation that an item or a check names, even one that is otherwise wrong; None if there is no such."""
    name = given.get("calculation") if isinstance(given, dict) else None
    return calculations().get(name) if isinstance(name, str) else None


def split_entries(given: Sequence[Any], handler: Handler[ValueT]) -> Split[Any, list[ValueT]]:
    """The tasks of some entries, whose work is admitted or refused as one.

    Neighbouring entries that share a task are a run. The merge gives what the handler concludes from each run.
    """
    admit([{"items": len(given)}])
    entries, seconds = _admitted(given, handler)

    tasks: list[Task[Any]] = []
    layout: list[_SplitEntry | None] = []  # For each run: None if it is one task.
    shared: list[Any] = []
    for run in _runs(entries, seconds):
        inner = _own_split(run[0]) if seconds[run[0].index] > TASK_S else None
        if inner is None:
            tasks.append(Task(partial(_answer, handler, run), len(run)))
            layout.append(None)
        else:
            # The entry counts as done when the last of its tasks is.
            *first_tasks, last = (partial(attempt, task.run) for task in inner.tasks)
            tasks += [*(Task(one, 0) for one in first_tasks), Task(last, 1)]
            layout.append(_SplitEntry(replace(run[0], prepared=None), len(inner.tasks), inner.without_tasks()))
            shared += inner.shared
    return Split(tasks, partial(_merge, handler, layout), seconds=sum(seconds), shared=shared)


@dataclass(frozen=True)
class _SplitEntry:
    """A large entry, which is split into tasks of its own."""

    entry: Entry
    task_count: int
    split: Split[Any, Any]


def _admitted(given: Sequence[Any], handler: Handler[Any]) -> tuple[list[Entry], list[float]]:
    """The entries, and an estimate of each one's time.

    Searches of installed registers with many rows in all are left to their tasks, which hold one at a time and admit
    its work. Here each row counts as a pair, since no request has brought it.
    """
    validated = [_validated(Entry(index, one), handler) for index, one in enumerate(given)]
    rough = [_work_of(entry, roughly=True) or {} for entry in validated]
    leaves_searches = total(rough).get("links", 0) > _MOST_HELD_ROWS
    entries, seconds = [], []
    works: list[Work] = []
    for entry, estimate in zip(validated, rough, strict=True):
        if estimate and leaves_searches:
            entries.append(replace(entry, prepared=None))
            works.append({**estimate, "links": 0, "pairs": estimate["links"]})
            seconds.append(seconds_of_entry(entry.given, estimate))
        else:
            work = _work_of(entry, roughly=False)
            entries.append(replace(entry, prepared=None) if work is None and entry.prepared else entry)
            works.append(work or {})
            seconds.append(seconds_of_entry(entry.given, work or {}))
    admit(works)
    return entries, seconds


def _work_of(entry: Entry, roughly: bool) -> Work | None:
    """None for an entry that is not validated, or has a fault that validation does not show. Its task reports that."""
    if entry.prepared is None:
        return None
    try:
        return entry.prepared.request.rough_work() if roughly else entry.prepared.request.work()
    except RefusalError:
        return None


def _validated(entry: Entry, handler: Handler[Any]) -> Entry:
    """Validating is much of the time of a small calculation, so it is left to the tasks wherever it can be."""
    calculation = calculation_of(entry.given)
    if calculation is None or calculation.request.work is Input.work:
        return entry
    try:
        _, request = handler.prepare(entry)
    except RefusalError:
        return entry  # Its task meets the same fault, and reports it.
    return replace(entry, prepared=Prepared(calculation.name, request))


def seconds_of_entry(given: Any, work: Work) -> float:
    """A rough estimate of an entry's time on one core: a fixed cost by the kind of calculation, and its work."""
    calculation = calculation_of(given)
    if calculation is None or calculation.vectorised:
        overhead_s = 0.00005
    elif calculation.heavy:
        overhead_s = 0.02
    else:
        overhead_s = 0.004 if work else 0.0002
    return overhead_s + seconds_of(work)


def _runs(entries: Sequence[Entry], seconds: Sequence[float]) -> Iterator[list[Entry]]:
    """Neighbours that together take at most `TASK_S`. An entry that takes longer stands alone."""
    run: list[Entry] = []
    run_s = 0.0
    for entry, own_s in zip(entries, seconds, strict=True):
        if run and run_s + own_s > TASK_S:
            yield run
            run = []
            run_s = 0.0
        run.append(entry)
        run_s += own_s
    if run:
        yield run


def _own_split(entry: Entry) -> Split[Any, Any] | None:
    """How the entry's calculation splits it. If it cannot, the entry is one task, which reports any fault."""
    if entry.prepared is None:
        return None
    split = find(entry.prepared.name).split
    if split is None:
        return None
    found = attempt(partial(split, entry.prepared.request))
    return found if isinstance(found, Split) and len(found.tasks) > 1 else None


def _answer(handler: Handler[ValueT], entries: Sequence[Entry]) -> ValueT:
    jobs: dict[int, Job] = {}
    outcomes: dict[int, Outcome] = {}
    for entry in entries:
        if entry.prepared is not None:
            jobs[entry.index] = find(entry.prepared.name), entry.prepared.request
            continue
        try:
            calculation, request = handler.prepare(entry)
            if calculation.request.work is not Input.work:
                with located("input"):
                    admit([request.work()])
            jobs[entry.index] = calculation, request
        except RefusalError as refusal:
            outcomes[entry.index] = refusal.with_traceback(None)
    outcomes.update(zip(jobs, map(_within_input, run_all(list(jobs.values()))), strict=True))
    return handler.conclude(entries, [outcomes[entry.index] for entry in entries])


def _merge(handler: Handler[ValueT], layout: Sequence[_SplitEntry | None], values: Iterable[Any]) -> list[ValueT]:
    remaining = iter(values)
    results = []
    for spread in layout:
        if spread is None:
            results.append(next(remaining))
            continue
        own = list(islice(remaining, spread.task_count))
        refusals = [value for value in own if isinstance(value, RefusalError)]
        outcome = refusals[0] if refusals else attempt(partial(spread.split.merge, own))
        results.append(handler.conclude([spread.entry], [_within_input(outcome)]))
    return results


def _within_input(outcome: Outcome) -> Outcome:
    return outcome.within("input") if isinstance(outcome, RefusalError) else outcome
