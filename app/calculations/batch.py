"""Many calculations in one request."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field, SerializeAsAny

from app.calculations.core.execution import Job, run_all
from app.calculations.core.models import Input, Output, Result
from app.calculations.core.problems import Problem
from app.calculations.core.quantities import Name
from app.calculations.core.validation import validate
from app.calculations.core.work import admit
from app.calculations.registry import find
from app.domain.errors import RefusalError


class BatchItem(Input):
    """One calculation."""

    id: Name | None = Field(default=None, description="A label that the result repeats.")
    calculation: Name = Field(description="Its route without `/v1/`, such as `reliability/basic-circuit`.")
    input: dict[str, Any] = Field(description="That route's request.")


class BatchRequest(Input):
    """Calculations of any kinds."""

    items: list[BatchItem] = Field(description="The calculations.")


class _Envelope(Input):
    """A batch whose items are yet to be validated, each on its own."""

    items: list[Any]


@dataclass(slots=True)  # A model would cost a tenth of a large batch's time.
class BatchResult:
    """What one item's route would have replied."""

    id: Annotated[str | None, Field(description="The item's label.")]
    status: Annotated[int, Field(description="The HTTP status that the route would have given.")]
    result: Annotated[SerializeAsAny[Result] | None, Field(description="The route's whole reply, if it succeeded.")]
    error: Annotated[Problem | None, Field(description="Why not, otherwise.")]


class BatchReply(Output):
    """A result for each item, in order."""

    succeeded: int = Field(description="How many items have a result.")
    refused: int = Field(description="How many have an error.")
    results: list[BatchResult] = Field(description="The results.")


def prepare(name: str, data: Any) -> Job:
    """A validated job. Faults are located as in a batch item or a check."""
    calculation = find(name)
    try:
        return calculation, validate(calculation.request, data)
    except RefusalError as error:
        raise error.within("input") from None


def label_of(item: Any) -> str | None:
    """The id of an item or a check, even of one that is otherwise wrong."""
    label = item.get("id") if isinstance(item, dict) else None
    return label if isinstance(label, str) else None


def run_batch(data: Any) -> BatchReply:
    """Many calculations at once

    Results come in the order of the items, and one bad item spoils no other. Items of the same kind are computed
    together, which is much faster than single calls.
    """
    items = validate(_Envelope, data).items
    admit([{"items": len(items)}])
    jobs, results, refused = list(map(_job, items)), [], 0
    for index, (item, job, outcome) in enumerate(zip(items, jobs, run_all(jobs), strict=True)):
        if isinstance(outcome, RefusalError):
            problem = Problem.of(outcome.within("items", index, *(() if outcome is job else ("input",))))
            results.append(BatchResult(label_of(item), problem.status, None, problem))
            refused += 1
        else:
            results.append(BatchResult(item.get("id"), 200, outcome, None))
    return BatchReply.model_construct(succeeded=len(items) - refused, refused=refused, results=results)


def _job(item: Any) -> Job | RefusalError:
    try:
        if not _is_plain(item):
            validate(BatchItem, item)
        return prepare(item["calculation"], item["input"])
    except RefusalError as error:
        return error.with_traceback(None)


def _is_plain(item: Any) -> bool:
    """Whether it is a `BatchItem` at a glance, which is much quicker than validating it."""
    if type(item) is not dict or type(item.get("input")) is not dict or type(item.get("calculation")) is not str:
        return False
    return len(item) == 2 or (len(item) == 3 and type(label := item.get("id")) is str and 0 < len(label) < 100)
