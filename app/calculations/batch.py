"""Many calculations in one request."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import Field, SerializeAsAny
from pydantic_core import to_json

from app.calculations.core.execution import Job, Outcome
from app.calculations.core.json_writer import json_pieces
from app.calculations.core.models import Input, Output, Result
from app.calculations.core.problems import Problem
from app.calculations.core.provenance import Provenance, ProvenanceField
from app.calculations.core.quantities import Name
from app.calculations.core.splitting import Split
from app.calculations.core.validation import validate
from app.calculations.entries import Entry, job_of, label_of, split_entries
from app.domain.errors import RefusalError


class BatchItem(Input):
    """One calculation."""

    id: Name | None = Field(default=None, description="Label of the item, which its result repeats.")
    calculation: Name = Field(
        description="Route of the calculation without `/v1/`, such as `reliability/basic-circuit`."
    )
    input: dict[str, Any] = Field(description="Request body of the calculation.")


class BatchRequest(Input):
    """Calculations of any kinds."""

    items: list[BatchItem] = Field(description="Calculations to run.")


class _Envelope(Input):
    """A batch whose items are yet to be validated, each on its own."""

    items: list[Any]


class BatchResult(Output):
    """What one item's route would have replied."""

    id: str | None = Field(description="The item's label.")
    status: int = Field(description="The HTTP status that the route would have given.")
    result: SerializeAsAny[Result] | None = Field(description="The route's whole reply, if it succeeded.")
    error: Problem | None = Field(description="Why the item was refused; null if it succeeded.")


class BatchReply(Output):
    """A result for each item, in order."""

    succeeded: int = Field(description="Number of items that have a result.")
    refused: int = Field(description="Number of items that have an error.")
    results: list[BatchResult] = Field(description="Results, in the order of the items.")
    provenance: ProvenanceField = None


_MAX_WRITTEN_BYTES = 16 * 2**20


@dataclass(frozen=True)
class _WrittenResults:
    """The results of one task."""

    content: bytes | list[BatchResult]
    """JSON with commas between them. Results whose text would be large stay as they are, in their columns."""
    succeeded: int
    refused: int

    def json(self) -> Iterator[bytes]:
        if isinstance(self.content, bytes):
            yield self.content
            return
        for number, result in enumerate(self.content):
            if number:
                yield b","
            yield from json_pieces(result)


@dataclass
class WrittenBatch:
    """A `BatchReply` whose results the tasks have written as JSON, since writing is half of a batch's work."""

    runs: Sequence[_WrittenResults]
    provenance: Provenance | None = None

    @classmethod
    def of_json(cls, text: bytes) -> "WrittenBatch":
        """The batch that has written this reply."""
        reply = json.loads(text)
        run = _WrittenResults(to_json(reply["results"])[1:-1], reply["succeeded"], reply["refused"])
        return cls([run], Provenance.model_validate(reply["provenance"]))

    def json(self) -> Iterator[bytes]:
        """The reply."""
        succeeded = sum(run.succeeded for run in self.runs)
        refused = sum(run.refused for run in self.runs)
        yield b'{"succeeded":%d,"refused":%d,"results":[' % (succeeded, refused)
        for number, run in enumerate(self.runs):
            if number:
                yield b","
            yield from run.json()
        yield b'],"provenance":%b}' % to_json(self.provenance)

    def results(self) -> Iterator[dict[str, Any]]:
        """Each result as plain data."""
        for run in self.runs:
            yield from json.loads(b"[%b]" % b"".join(run.json()))


class _Items:
    """The `Handler` of a batch."""

    def prepare(self, entry: Entry) -> Job:
        item = validate(BatchItem, entry.given)
        return job_of(item.calculation, item.input)

    def conclude(self, entries: Sequence[Entry], outcomes: Sequence[Outcome]) -> _WrittenResults:
        results = [_result(*pair) for pair in zip(entries, outcomes, strict=True)]
        refused = sum(isinstance(outcome, RefusalError) for outcome in outcomes)
        return _WrittenResults(_written_if_small(results), len(outcomes) - refused, refused)


def _written_if_small(results: list[BatchResult]) -> bytes | list[BatchResult]:
    text = bytearray()
    for piece in json_pieces(results):
        text += piece
        if len(text) > _MAX_WRITTEN_BYTES:
            return results
    return bytes(text[1:-1])


def _result(entry: Entry, outcome: Outcome) -> BatchResult:
    if isinstance(outcome, RefusalError):
        problem = Problem.of(outcome.within("items", entry.index))
        return BatchResult(id=label_of(entry.given), status=problem.status, result=None, error=problem)
    return BatchResult(id=label_of(entry.given), status=200, result=outcome, error=None)


def split_batch(data: Any) -> Split[Any, WrittenBatch]:
    """Many calculations at once

    Results come in the order of the items, and an invalid item affects no other. Items of the same kind are computed
    together, which is much faster than single calls.
    """
    return split_entries(validate(_Envelope, data).items, _Items()).then(WrittenBatch)
