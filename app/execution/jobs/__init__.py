"""Jobs that outlive the service: their rows in a database, and their files in the state folder."""

import errno
import os
from functools import cache
from typing import TYPE_CHECKING

from app.execution.jobs.files import disk_errors
from app.settings import settings

if TYPE_CHECKING:
    from app.execution.jobs.store import JobStore


@cache
def job_store() -> "JobStore":
    """The store of this process. The first call imports SQLAlchemy, so make it in a thread."""
    from app.execution.jobs.store import JobStore

    return JobStore(settings())


def may_hold_jobs() -> bool:
    """Whether any process has used the store in this state folder. Until then there is no reason to open it.

    A folder in which no store could be made is refused, so that it does not pass for an empty one.
    """
    folder = settings().state_dir.absolute() / "jobs"
    with disk_errors():
        nearest = next((path for path in (folder, *folder.parents) if path.exists()), folder)
        if not nearest.is_dir():
            raise OSError(errno.ENOTDIR, os.strerror(errno.ENOTDIR))
        if nearest != folder and not os.access(nearest, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    return nearest == folder
