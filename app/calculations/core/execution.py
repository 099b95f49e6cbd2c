"""Runs requests, alone or many together."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias, cast

from pydantic import ValidationError

from app.calculations.core.declaration import Calculation
from app.calculations.core.models import Input, Result
from app.calculations.core.work import admit
from app.domain.errors import InputError, InternalError, RefusalError

Job: TypeAlias = tuple[Calculation[Any, Any], Input]
Outcome: TypeAlias = Result | RefusalError

log = logging.getLogger("radiorel")


def run_one(calculation: Calculation[Any, Any], request: Input) -> Result:
    """The reply to a request, or its refusal raised."""
    admit([request.work()])
    (outcome,) = _attempt(calculation, [request])
    if isinstance(outcome, RefusalError):
        raise outcome
    return outcome


def run_all(jobs: Sequence[Job | RefusalError]) -> list[Outcome]:
    """An outcome for each job, in order."""
    outcomes: list[Any] = [None] * len(jobs)
    for index, outcome in as_they_finish(jobs):
        outcomes[index] = outcome
    return outcomes


def as_they_finish(jobs: Sequence[Job | RefusalError]) -> Iterator[tuple[int, Outcome]]:
    """The index and outcome of each job. Their work adds up, and is admitted or refused as a whole."""
    admit(job[1].work() for job in jobs if isinstance(job, tuple))
    groups: dict[str, tuple[list[int], list[Input]]] = defaultdict(lambda: ([], []))
    for index, job in enumerate(jobs):
        if isinstance(job, tuple):
            indices, requests = groups[job[0].name]
            indices.append(index)
            requests.append(job[1])
        else:
            yield index, job
    for indices, requests in groups.values():
        calculation = cast("Job", jobs[indices[0]])[0]
        size = 256 if calculation.vectorised else 1
        for start in range(0, len(indices), size):
            at = slice(start, start + size)
            yield from zip(indices[at], _attempt(calculation, requests[at]), strict=True)


def _attempt(calculation: Calculation[Any, Any], requests: Sequence[Input]) -> Sequence[Outcome]:
    try:
        return calculation.run_many(requests)
    except MemoryError:
        raise
    except Exception as error:
        if len(requests) == 1:
            return [_as_refusal(error, calculation.name)]
    half = len(requests) // 2
    return [*_attempt(calculation, requests[:half]), *_attempt(calculation, requests[half:])]


def _as_refusal(error: Exception, name: str) -> RefusalError:
    if isinstance(error, RefusalError):
        return error.with_traceback(None)
    if isinstance(error, ValidationError) and (first := error.errors()[0])["type"] == "finite_number":
        field = ".".join(map(str, first["loc"]))
        return InputError(f"The method has no finite value of {field} for this input.", code="no_finite_result")
    log.error("%s failed", name, exc_info=error)
    return InternalError()
