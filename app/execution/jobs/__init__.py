"""Jobs that outlive the service: their rows in a database, and their files in the state folder."""

import os
from functools import cache
from typing import TYPE_CHECKING

from app.settings import settings

if TYPE_CHECKING:
    from app.execution.jobs.store import JobStore


@cache
def job_store() -> "JobStore":
    """The store of this process. The first call imports SQLAlchemy, so make it in a thread."""
    from app.execution.jobs.store import JobStore

    return JobStore(settings())


def may_hold_jobs() -> bool:
    """Whether any process has used the store in this state folder. Until then there is no reason to open it."""
    return os.path.isdir(settings().state_dir / "jobs")  # noqa: PTH112  Path.is_dir raises PermissionError.
