"""Runs requests, alone or many together."""

import logging
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypeVar

from pydantic import ValidationError

from app.calculations.core.declaration import Calculation
from app.calculations.core.models import Input, Result
from app.calculations.core.work import admit
from app.domain.errors import InputError, InternalError, RefusalError

ValueT = TypeVar("ValueT")
Job: TypeAlias = tuple[Calculation[Any, Any], Input]
Outcome: TypeAlias = Result | RefusalError

_MAX_IN_ONE_PASS = 256
log = logging.getLogger("radiorel")


def run_one(calculation: Calculation[Any, Any], request: Input) -> Result:
    """The reply to a request, or its refusal raised."""
    admit([request.work()])
    (outcome,) = _outcomes(calculation, [request])
    if isinstance(outcome, RefusalError):
        raise outcome
    return outcome


def run_all(jobs: Sequence[Job]) -> list[Outcome]:
    """An outcome for each job, in order. Those of a vectorised calculation are computed together."""
    by_name: dict[str, list[int]] = defaultdict(list)
    for index, (calculation, _) in enumerate(jobs):
        by_name[calculation.name].append(index)
    outcomes: dict[int, Outcome] = {}
    for indices in by_name.values():
        calculation, _ = jobs[indices[0]]
        size = _MAX_IN_ONE_PASS if calculation.vectorised else 1
        for start in range(0, len(indices), size):
            some = indices[start : start + size]
            outcomes.update(zip(some, _outcomes(calculation, [jobs[index][1] for index in some]), strict=True))
    return [outcomes[index] for index in range(len(jobs))]


def attempt(run: Callable[[], ValueT]) -> ValueT | RefusalError:
    """What a function returns, or why it could not."""
    try:
        return run()
    except MemoryError:
        raise
    except Exception as error:
        return refusal_for(error)


def _outcomes(calculation: Calculation[Any, Any], requests: Sequence[Input]) -> Sequence[Outcome]:
    """If some requests fail together, they are halved until the failing one is isolated."""
    try:
        return calculation.run_many(requests)
    except MemoryError:
        raise
    except Exception as error:
        if len(requests) == 1:
            return [refusal_for(error)]
    half = len(requests) // 2
    return [*_outcomes(calculation, requests[:half]), *_outcomes(calculation, requests[half:])]


def refusal_for(error: Exception) -> RefusalError:
    """What the user is told of an exception in a calculation. An internal error is logged."""
    if isinstance(error, RefusalError):
        return error.with_traceback(None)
    if isinstance(error, ValidationError) and error.errors()[0]["type"] == "finite_number":
        # The request was valid, so this is a reply that refuses to hold NaN or infinity.
        field = ".".join(map(str, error.errors()[0]["loc"]))
        return InputError(f"The method has no finite value of {field} for this input.", code="no_finite_result")
    log.error("A request failed", exc_info=error)
    return InternalError()
