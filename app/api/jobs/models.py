"""The requests and replies of the routes for jobs."""

from datetime import datetime
from typing import Any

from pydantic import Field

from app.api.operations import operations
from app.api.replies.negotiation import forms_of
from app.calculations.core.models import Input, Output
from app.calculations.core.problems import Problem
from app.calculations.core.quantities import Name
from app.execution.jobs.records import Job, Status


class JobRequest(Input):
    """A calculation, a plan or a batch to run as a job."""

    calculation: Name = Field(description="Route without `/v1/`, such as `hf/coverage`, `plans/check` or `batch`.")
    input: dict[str, Any] = Field(description="Request body of that route.")


class JobStatus(Output):
    """The state of a job."""

    id: str = Field(description="Identifier of the job, as in `/v1/jobs/{id}`.")
    calculation: str = Field(description="Route whose request the job answers, without `/v1/`.")
    status: Status = Field(
        description="State of the job, as in OGC API Processes. `successful` means only that there is a result, which "
        "may well be a FAIL: read `passed`. `failed` means that there is none: read `error`."
    )
    passed: bool | None = Field(
        description="Verdict of the result. Only true is a PASS. It is null without a result, for a request that sets "
        "no limit, and for a batch, whose items each have their own."
    )
    done: int = Field(description="Number of the job's tasks that have finished.")
    total: int = Field(description="Number of the job's tasks; 0 until it is known.")
    created: datetime = Field(description="When the job was accepted.")
    started: datetime | None = Field(description="When the job first began to run.")
    finished: datetime | None = Field(description="When the job ended.")
    expires: datetime | None = Field(description="When the job and its result will be deleted; null until it ends.")
    formats: list[str] = Field(description="Values of `format` in which the result can be fetched.")
    error: Problem | None = Field(description="Why the job failed, as the route would have reported it.")

    @classmethod
    def of(cls, job: Job) -> "JobStatus":
        """The public form of a job."""
        operation = operations().get(job.calculation)  # A newer replica may have accepted the job.
        return cls(
            id=job.id,
            calculation=job.calculation,
            status=job.status,
            passed=(job.outcome or {}).get("passed"),
            done=job.done,
            total=job.total,
            created=job.created,
            started=job.started,
            finished=job.finished,
            expires=job.expires,
            formats=forms_of(operation) if operation else ["json"],
            error=Problem.model_validate(job.problem) if job.problem else None,
        )


class JobList(Output):
    """The jobs of one caller."""

    jobs: list[JobStatus] = Field(description="Jobs that have not expired, newest first.")
