"""What the job store tells its callers."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, Literal, TypeAlias, get_args

Status: TypeAlias = Literal["accepted", "running", "successful", "failed", "dismissed"]
STATUSES: tuple[Status, ...] = get_args(Status)
UNFINISHED: tuple[Status, ...] = ("accepted", "running")
NO_KEY = "anonymous"
"""The owner of all jobs on a service without keys."""


@dataclass(frozen=True, slots=True)
class Job:
    """A job as it was when it was read."""

    id: str
    owner: str
    calculation: str
    content_type: str
    query: Mapping[str, str]
    status: Status
    done: int
    total: int
    created: datetime
    started: datetime | None
    finished: datetime | None
    expires: datetime | None
    """None until the job has ended."""
    problem: dict[str, Any] | None
    outcome: dict[str, Any] | None
    """What was given to `succeed`."""
    folder: Path
    token: int
    """The number of leases so far: a fencing token."""

    @property
    def request_file(self) -> Path:
        """The body of the request."""
        return self.folder / "request"

    @property
    def tasks_folder(self) -> Path:
        """For finished tasks. All leases share it, and it is removed when the job ends."""
        return self.folder / "tasks"

    @property
    def results_folder(self) -> Path:
        """For the result's files. Each lease has its own, so a stalled holder cannot touch those of the next."""
        return self.folder / f"results-{self.token}"


@dataclass(frozen=True, slots=True)
class Lease:
    """The right to run a job. Renew it well within `seconds`, or another process may take the job over."""

    job: Job
    seconds: float
