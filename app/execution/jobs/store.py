"""The durable queue of jobs. Its methods block, so call them in a thread; any of them may raise a `BusyError`.

Files reach the disk before the row that speaks of them.
"""

import hashlib
import json
import re
import secrets
import shutil
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

import sqlalchemy as sa

from app.domain.errors import BusyError, InputError
from app.execution.jobs import files
from app.execution.jobs.leases import Leases
from app.execution.jobs.limits import Limits
from app.execution.jobs.records import STATUSES, UNFINISHED, Job, Status
from app.execution.jobs.table import JobTable
from app.execution.metrics import JOBS_FINISHED
from app.settings import Settings

GRACE_S = 3600
"""How long a dismissed job is still shown, and a folder may wait for its row."""
_ID = re.compile("[0-9a-f]{32}")


class JobStore:
    """Opens its database at first use, and tries again at each use until that works."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    @cached_property
    def table(self) -> JobTable:
        """The opened database and folder."""
        return JobTable(self._settings)

    @property
    def leases(self) -> Leases:
        """For those who run the jobs."""
        return Leases(self._settings, self.table)

    def submit(
        self,
        owner: str,
        calculation: str,
        body: bytes,
        content_type: str = "",
        query: Mapping[str, str] | None = None,
        idempotency_key: str | None = None,
    ) -> Job:
        """Accept a job durably, or give the one that the owner has already submitted with this key."""
        jobs, root = self.table.jobs, self.table.folder
        query = dict(query or {})
        new = {
            "id": secrets.token_hex(16),
            "owner": owner,
            "idempotency_key": _digest(idempotency_key) if idempotency_key else None,
            "request_digest": _request_digest(calculation, body, content_type, query),
            "volume": self.table.volume(),
            "calculation": calculation,
            "content_type": content_type,
            "query": query,
            "status": "accepted",
            "bytes": len(body),
        }
        with self.table.database.transaction(writes=False) as (connection, now):
            row = self._admit(connection, now, new)
        if row:
            return self.table.job_of(row)
        folder = root / str(new["id"])
        with files.disk_errors():
            if shutil.disk_usage(root).free < len(body) + files.RESERVE_BYTES:
                raise files.disk_full()
            files.write_folder(folder, "request", body)
        try:
            with self.table.database.transaction() as (connection, now):
                row = self._admit(connection, now, new)
                if not row:
                    connection.execute(jobs.delete().where(jobs.c.owner == owner, jobs.c.expires <= now))
                    connection.execute(jobs.insert().values(**new, created=now, held_until=0))
                    row = connection.execute(jobs.select().where(jobs.c.id == new["id"])).one()
        finally:
            if not row or row.id != new["id"]:  # A commit that reports an error may yet have been made.
                files.remove(folder)
        return self.table.job_of(row)

    def get(self, owner: str, job_id: str) -> Job | None:
        """The job, unless it is unknown, expired or another's."""
        with self.table.database.transaction(writes=False) as (connection, now):
            row = self._find(connection, now, owner, job_id)
        if row and row.status != "dismissed" and row.volume != self.table.volume():
            raise BusyError(
                "The job's files are in another state folder. Replicas that share a database must share "
                "RADIOREL_STATE_DIR too. If that folder is lost, delete the job and submit it again.",
                code="state_not_shared",
            )
        return self.table.job_of(row) if row else None

    def jobs_of(self, owner: str) -> list[Job]:
        """The owner's jobs, newest first."""
        jobs = self.table.jobs
        with self.table.database.transaction(writes=False) as (connection, now):
            found = jobs.select().where(self.table.kept(now), jobs.c.owner == owner).order_by(jobs.c.created.desc())
            return [self.table.job_of(row) for row in connection.execute(found)]

    def dismiss(self, owner: str, job_id: str) -> Job | None:
        """Cancel a job if it is unfinished, and delete its files."""
        jobs = self.table.jobs
        with self.table.database.transaction() as (connection, now):
            if not (row := self._find(connection, now, owner, job_id)):
                return None
            if row.status != "dismissed":
                expires = now + min(GRACE_S, self._settings.job_retention_s)
                ended = {"finished": row.finished or now, "expires": expires, "problem": None, "outcome": None}
                connection.execute(jobs.update().filter_by(id=job_id).values(status="dismissed", bytes=0, **ended))
            job = self.table.read(connection, job_id)
        if row.status in UNFINISHED:
            JOBS_FINISHED.labels("dismissed").inc()
        files.remove(job.folder)
        return job

    def sweep(self) -> None:
        """Delete expired jobs, folders that have no job, and what stalled or killed holders have left."""
        jobs, root = self.table.jobs, self.table.folder
        with self.table.database.transaction(writes=False) as (connection, now):
            rows = {row.id: row for row in connection.execute(jobs.select())}
        with files.disk_errors():
            folders = [path for path in root.glob("*") if _ID.fullmatch(path.name)]
        for folder in folders:  # Before the rows, since a full disk may have no room to delete those.
            with suppress(OSError):
                if not (row := rows.get(folder.name)):
                    if folder.stat().st_mtime < now - GRACE_S:
                        files.remove(folder)
                elif row.expires is not None:
                    files.tidy(self.table.job_of(row), keeps_result=row.status == "successful" and row.expires > now)
        volume = self.table.volume()
        with self.table.database.transaction() as (connection, now):
            # No process may be left that sees the folder of such a job.
            idle_since = sa.case((jobs.c.held_until > jobs.c.created, jobs.c.held_until), else_=jobs.c.created)
            stranded = sa.and_(
                jobs.c.status.in_(UNFINISHED),
                jobs.c.volume != volume,
                idle_since < now - self._settings.job_retention_s,
            )
            connection.execute(jobs.delete().where((jobs.c.expires <= now) | stranded))

    def counts(self) -> dict[Status, int]:
        """The number of jobs in each status, of all owners."""
        jobs = self.table.jobs
        with self.table.database.transaction(writes=False) as (connection, now):
            counted = sa.select(jobs.c.status, sa.func.count()).where(self.table.kept(now)).group_by(jobs.c.status)
            return dict.fromkeys(STATUSES, 0) | {row[0]: row[1] for row in connection.execute(counted)}

    def backlog(self) -> tuple[int, float]:
        """The bytes of all jobs, and the age in seconds of the oldest one that waits for a process to take it."""
        jobs = self.table.jobs
        with self.table.database.transaction(writes=False) as (connection, now):
            waits = sa.or_(jobs.c.status == "accepted", sa.and_(jobs.c.status == "running", jobs.c.held_until <= now))
            totals = sa.select(sa.func.sum(jobs.c.bytes), sa.func.min(sa.case((waits, jobs.c.created))))
            size, oldest = connection.execute(totals.where(self.table.kept(now))).one()
        return int(size or 0), now - (oldest or now)

    def _find(self, connection: sa.Connection, now: float, owner: str, job_id: str) -> sa.Row[Any] | None:
        found = self.table.jobs.select().where(self.table.kept(now)).filter_by(owner=owner, id=job_id)
        return connection.execute(found).first() if _ID.fullmatch(job_id) else None

    def _admit(self, connection: sa.Connection, now: float, new: Mapping[str, Any]) -> sa.Row[Any] | None:
        """The job that this one repeats, if any. Otherwise it must be within the limits."""
        kept = self.table.jobs.select().where(self.table.kept(now))
        same = kept.filter_by(owner=new["owner"], idempotency_key=new["idempotency_key"])
        if new["idempotency_key"] and (row := connection.execute(same).first()):
            if row.request_digest != new["request_digest"]:
                raise InputError(
                    f"This Idempotency-Key belongs to job {row.id}, which has a different request. Use a new key.",
                    code="idempotency_key_reused",
                )
            return row
        Limits(self._settings, self.table, connection, now).admit(new["owner"], new["bytes"])
        return None


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _request_digest(calculation: str, body: bytes, content_type: str, query: Mapping[str, str]) -> str:
    """Leaves out the boundary of a multipart body, which a client draws anew for each retry."""
    if boundary := re.search(r'(?i)boundary="?([^";]+)', content_type):
        body = body.replace(b"--" + boundary[1].strip().encode(), b"--")
    return _digest([calculation, hashlib.sha256(body).hexdigest(), content_type.partition(";")[0].lower(), query])
