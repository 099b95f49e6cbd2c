"""The runners' side of the job store: claim a job, keep it, and end it.

A lease is a time by the database's clock and a fencing token: each change by a holder is conditional on the token, and
the next claim raises it.
"""

from collections.abc import Collection, Mapping
from typing import Any

import sqlalchemy as sa

from app.calculations.core.problems import Problem
from app.domain.errors import BusyError, RefusalError
from app.execution.jobs import files
from app.execution.jobs.limits import Limits
from app.execution.jobs.records import UNFINISHED, Lease
from app.execution.jobs.table import JobTable
from app.execution.metrics import JOBS_FINISHED
from app.settings import Settings

MAX_ATTEMPTS = 3
"""Leases in a row that may run out with no task finished."""


class Leases:
    """Like the store's, its methods block, and may raise a `BusyError`."""

    def __init__(self, settings: Settings, table: JobTable) -> None:
        self._settings = settings
        self._table = table

    def claim(self, running: Collection[str] = (), only_new: bool = False) -> Lease | None:
        """Take the oldest job that nobody holds, and make its folders. Jobs wait while there is no room for results.

        The caller's `running` jobs are left alone, since it renews their leases, even if those ran out in an outage.
        """
        jobs = self._table.jobs
        seconds, volume = self._settings.job_lease_s, self._table.volume()
        with self._table.database.transaction() as (connection, now):
            free = jobs.select().where(
                jobs.c.status.in_(UNFINISHED),
                jobs.c.volume == volume,
                jobs.c.held_until <= now,
                jobs.c.token == 0 if only_new else jobs.c.id.not_in(running),
            )
            oldest = free.order_by(jobs.c.created).limit(1)
            if not connection.execute(oldest).first():
                return None
            without_room = Limits(self._settings, self._table, connection, now).owners_without_room()
            if not (row := connection.execute(oldest.where(jobs.c.owner.not_in(without_room))).first()):
                return None
            taken = {"token": row.token + 1, "attempts": row.attempts + 1, "held_until": now + seconds}
            connection.execute(
                jobs.update().filter_by(id=row.id).values(status="running", started=row.started or now, **taken)
            )
            lease = Lease(self._table.read(connection, row.id), seconds)
        if row.attempts >= MAX_ATTEMPTS:
            refusal = RefusalError(
                f"The service stopped {MAX_ATTEMPTS} times at the same point of this job, perhaps for lack of memory. "
                "Split the request, or ask the operator.",
                code="job_abandoned",
            )
        elif not self._prepare(lease):
            refusal = RefusalError("The job's request is gone from the state folder. Submit it again.", code="job_lost")
        else:
            return lease
        self.fail(lease, Problem.of(refusal, 500).model_dump(mode="json"))
        return self.claim(running, only_new)

    def renew(self, lease: Lease, done: int = 0, total: int = 0) -> bool:
        """Extend the lease and record progress. False once the job is dismissed or taken over: stop work then."""
        columns = self._table.jobs.c
        advanced = columns.done < done
        return self._change(
            lease,
            {"held_until": lease.seconds},
            done=sa.case((advanced, done), else_=columns.done),
            attempts=sa.case((advanced, 1), else_=columns.attempts),
            total=total or columns.total,
        )

    def release(self, lease: Lease, delay_s: float = 0) -> bool:
        """Give the job back, as at a shutdown or on a full disk, to be claimed after the delay. It is no attempt."""
        attempts = self._table.jobs.c.attempts - 1
        # The holder may not know that `succeed` has been committed, and the folder is then the job's result.
        if released := self._change(lease, {"held_until": delay_s}, status="accepted", attempts=attempts):
            files.remove(lease.job.results_folder)
        return released

    def succeed(self, lease: Lease, outcome: Mapping[str, Any] | None = None) -> bool:
        """Publish the files in the lease's `results_folder`, with any JSON about them. False if the lease is lost."""
        job = lease.job
        if not self.renew(lease):
            return False
        with files.disk_errors():
            results = list(job.results_folder.rglob("*"))
            files.sync(*results, job.results_folder, job.folder)
            size = sum(path.stat().st_size for path in (job.request_file, *results))
        total = self._table.jobs.c.total
        return self._end(lease, status="successful", outcome=dict(outcome or {}), bytes=size, done=total)

    def fail(self, lease: Lease, problem: Mapping[str, Any]) -> bool:
        """End the job with a problem. False if the lease is lost."""
        return self._end(lease, status="failed", problem=dict(problem), bytes=0)

    def _prepare(self, lease: Lease) -> bool:
        """Make the lease's folders. False if the job has no request."""
        job = lease.job
        try:
            with files.disk_errors():
                if not job.request_file.exists():
                    return False
                job.tasks_folder.mkdir(mode=0o700, exist_ok=True)
                job.results_folder.mkdir(mode=0o700, exist_ok=True)
        except BusyError:
            self.release(lease, lease.seconds)
            raise
        return True

    def _change(self, lease: Lease, from_now: Mapping[str, float], **values: Any) -> bool:
        """Change a job only if the lease is still its last."""
        jobs = self._table.jobs
        with self._table.database.transaction() as (connection, now):
            held = jobs.update().filter_by(id=lease.job.id, token=lease.job.token, status="running")
            times = {name: now + seconds for name, seconds in from_now.items()}
            return connection.execute(held.values(**values, **times)).rowcount == 1

    def _end(self, lease: Lease, **values: Any) -> bool:
        if ended := self._change(lease, {"finished": 0, "expires": self._settings.job_retention_s}, **values):
            JOBS_FINISHED.labels(values["status"]).inc()
            files.tidy(lease.job, keeps_result=values["status"] == "successful")
        return ended
