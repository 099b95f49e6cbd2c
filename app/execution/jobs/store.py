"""The durable queue of jobs. Its methods block, so call them in a thread; any of them may raise a `BusyError`.

Files reach the disk before the row that speaks of them. A lease is a time by the database's clock and a fencing token:
each change by a holder is conditional on the token, and the next claim raises it.
"""

import hashlib
import json
import re
import secrets
import shutil
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import fields
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import sqlalchemy as sa

from app.calculations.core.problems import Problem
from app.domain.errors import BusyError, InputError, RefusalError
from app.execution.jobs import files
from app.execution.jobs.database import Database
from app.execution.jobs.limits import Limits
from app.execution.jobs.records import STATUSES, Job, Lease, Status
from app.execution.metrics import JOBS_FINISHED
from app.settings import Settings

MAX_ATTEMPTS = 3
"""Leases in a row that may run out with no task finished."""
GRACE_S = 3600
"""How long a dismissed job is still shown, and a folder may wait for its row."""
_UNFINISHED = ("accepted", "running")
_ID = re.compile("[0-9a-f]{32}")


class _Opened(NamedTuple):
    database: Database
    jobs: sa.Table
    folder: Path
    """It is named after the database, so a process with another database never takes its jobs for orphans."""


class JobStore:
    """Opens its database at first use, and tries again at each use until that works."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings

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
        database, jobs, root = self._opened
        query = dict(query or {})
        new = {
            "id": secrets.token_hex(16),
            "owner": owner,
            "idempotency_key": _digest(idempotency_key) if idempotency_key else None,
            "request_digest": _request_digest(calculation, body, content_type, query),
            "volume": self._volume(),
            "calculation": calculation,
            "content_type": content_type,
            "query": query,
            "status": "accepted",
            "bytes": len(body),
        }
        with database.transaction(writes=False) as (connection, now):
            row = self._admit(connection, now, new)
        if row:
            return self._job(row)
        folder = root / str(new["id"])
        with files.disk_errors():
            if shutil.disk_usage(root).free < len(body) + files.RESERVE_BYTES:
                raise files.disk_full()
            files.write_folder(folder, "request", body)
        try:
            with database.transaction() as (connection, now):
                row = self._admit(connection, now, new)
                if not row:
                    connection.execute(jobs.delete().where(jobs.c.owner == owner, jobs.c.expires <= now))
                    connection.execute(jobs.insert().values(**new, created=now, held_until=0))
                    row = connection.execute(jobs.select().where(jobs.c.id == new["id"])).one()
        finally:
            if not row or row.id != new["id"]:  # A commit that reports an error may yet have been made.
                files.remove(folder)
        return self._job(row)

    def get(self, owner: str, job_id: str) -> Job | None:
        """The job, unless it is unknown, expired or another's."""
        with self._opened.database.transaction(writes=False) as (connection, now):
            row = self._find(connection, now, owner, job_id)
        if row and row.status != "dismissed" and row.volume != self._volume():
            raise BusyError(
                "The job's files are in another state folder. Replicas that share a database must share "
                "RADIOREL_STATE_DIR too. If that folder is lost, delete the job and submit it again.",
                code="state_not_shared",
            )
        return self._job(row) if row else None

    def jobs_of(self, owner: str) -> list[Job]:
        """The owner's jobs, newest first."""
        database, jobs, _ = self._opened
        with database.transaction(writes=False) as (connection, now):
            found = jobs.select().where(self._kept(now), jobs.c.owner == owner).order_by(jobs.c.created.desc())
            return [self._job(row) for row in connection.execute(found)]

    def dismiss(self, owner: str, job_id: str) -> Job | None:
        """Cancel a job if it is unfinished, and delete its files."""
        database, jobs, _ = self._opened
        with database.transaction() as (connection, now):
            if not (row := self._find(connection, now, owner, job_id)):
                return None
            if row.status != "dismissed":
                expires = now + min(GRACE_S, self._settings.job_retention_s)
                ended = {"finished": row.finished or now, "expires": expires, "problem": None, "outcome": None}
                connection.execute(jobs.update().filter_by(id=job_id).values(status="dismissed", bytes=0, **ended))
            job = self._job(connection.execute(jobs.select().filter_by(id=job_id)).one())
        if row.status in _UNFINISHED:
            JOBS_FINISHED.labels("dismissed").inc()
        files.remove(job.folder)
        return job

    def claim(self, running: Collection[str] = (), only_new: bool = False) -> Lease | None:
        """Take the oldest job that nobody holds, and make its folders. Jobs wait while there is no room for results.

        The caller's `running` jobs are left alone, since it renews their leases, even if those ran out in an outage.
        """
        database, jobs, _ = self._opened
        seconds, volume = self._settings.job_lease_s, self._volume()
        with database.transaction() as (connection, now):
            free = jobs.select().where(
                jobs.c.status.in_(_UNFINISHED),
                jobs.c.volume == volume,
                jobs.c.held_until <= now,
                jobs.c.token == 0 if only_new else jobs.c.id.not_in(running),
            )
            oldest = free.order_by(jobs.c.created).limit(1)
            if not connection.execute(oldest).first():
                return None
            without_room = self._limits(connection, now).owners_without_room()
            if not (row := connection.execute(oldest.where(jobs.c.owner.not_in(without_room))).first()):
                return None
            taken = {"token": row.token + 1, "attempts": row.attempts + 1, "held_until": now + seconds}
            connection.execute(
                jobs.update().filter_by(id=row.id).values(status="running", started=row.started or now, **taken)
            )
            lease = Lease(self._job(connection.execute(jobs.select().filter_by(id=row.id)).one()), seconds)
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
        columns = self._opened.jobs.c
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
        attempts = self._opened.jobs.c.attempts - 1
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
        total = self._opened.jobs.c.total
        return self._end(lease, status="successful", outcome=dict(outcome or {}), bytes=size, done=total)

    def fail(self, lease: Lease, problem: Mapping[str, Any]) -> bool:
        """End the job with a problem. False if the lease is lost."""
        return self._end(lease, status="failed", problem=dict(problem), bytes=0)

    def sweep(self) -> None:
        """Delete expired jobs, folders that have no job, and what stalled or killed holders have left."""
        database, jobs, root = self._opened
        with database.transaction(writes=False) as (connection, now):
            rows = {row.id: row for row in connection.execute(jobs.select())}
        with files.disk_errors():
            folders = [path for path in root.glob("*") if _ID.fullmatch(path.name)]
        for folder in folders:  # Before the rows, since a full disk may have no room to delete those.
            with suppress(OSError):
                if not (row := rows.get(folder.name)):
                    if folder.stat().st_mtime < now - GRACE_S:
                        files.remove(folder)
                elif row.expires is not None:
                    _tidy(self._job(row), keeps_result=row.status == "successful" and row.expires > now)
        volume = self._volume()
        with database.transaction() as (connection, now):
            # No process may be left that sees the folder of such a job.
            idle_since = sa.case((jobs.c.held_until > jobs.c.created, jobs.c.held_until), else_=jobs.c.created)
            stranded = sa.and_(
                jobs.c.status.in_(_UNFINISHED),
                jobs.c.volume != volume,
                idle_since < now - self._settings.job_retention_s,
            )
            connection.execute(jobs.delete().where((jobs.c.expires <= now) | stranded))

    def counts(self) -> dict[Status, int]:
        """The number of jobs in each status, of all owners."""
        database, jobs, _ = self._opened
        with database.transaction(writes=False) as (connection, now):
            counted = sa.select(jobs.c.status, sa.func.count()).where(self._kept(now)).group_by(jobs.c.status)
            return dict.fromkeys(STATUSES, 0) | {row[0]: row[1] for row in connection.execute(counted)}

    def backlog(self) -> tuple[int, float]:
        """The bytes of all jobs, and the age in seconds of the oldest one that waits for a process to take it."""
        database, jobs, _ = self._opened
        with database.transaction(writes=False) as (connection, now):
            waits = sa.or_(jobs.c.status == "accepted", sa.and_(jobs.c.status == "running", jobs.c.held_until <= now))
            totals = sa.select(sa.func.sum(jobs.c.bytes), sa.func.min(sa.case((waits, jobs.c.created))))
            size, oldest = connection.execute(totals.where(self._kept(now))).one()
        return int(size or 0), now - (oldest or now)

    @cached_property
    def _opened(self) -> _Opened:
        root = self._settings.state_dir.absolute() / "jobs"
        url = self._settings.database_url
        with files.disk_errors():
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
        database = Database(url.get_secret_value() if url else None, root / "jobs.sqlite")
        name, jobs = database.migrate()
        return _Opened(database, jobs, root / name)

    def _volume(self) -> str:
        """Tells this state folder from that of a replica which shares only the database."""
        folder = self._opened.folder
        with files.disk_errors():
            folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            return files.identity(folder)

    def _kept(self, now: float) -> sa.ColumnElement[bool]:
        expires = self._opened.jobs.c.expires
        return expires.is_(None) | (expires > now)

    def _find(self, connection: sa.Connection, now: float, owner: str, job_id: str) -> sa.Row[Any] | None:
        found = self._opened.jobs.select().where(self._kept(now)).filter_by(owner=owner, id=job_id)
        return connection.execute(found).first() if _ID.fullmatch(job_id) else None

    def _admit(self, connection: sa.Connection, now: float, new: Mapping[str, Any]) -> sa.Row[Any] | None:
        """The job that this one repeats, if any. Otherwise it must be within the limits."""
        jobs = self._opened.jobs
        same = (
            jobs.select().where(self._kept(now)).filter_by(owner=new["owner"], idempotency_key=new["idempotency_key"])
        )
        if new["idempotency_key"] and (row := connection.execute(same).first()):
            if row.request_digest != new["request_digest"]:
                raise InputError(
                    f"This Idempotency-Key belongs to job {row.id}, which has a different request. Use a new key.",
                    code="idempotency_key_reused",
                )
            return row
        self._limits(connection, now).admit(new["owner"], new["bytes"])
        return None

    def _limits(self, connection: sa.Connection, now: float) -> Limits:
        return Limits(self._settings, connection, self._opened.jobs, self._kept(now))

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
        database, jobs, _ = self._opened
        with database.transaction() as (connection, now):
            held = jobs.update().filter_by(id=lease.job.id, token=lease.job.token, status="running")
            times = {name: now + seconds for name, seconds in from_now.items()}
            return connection.execute(held.values(**values, **times)).rowcount == 1

    def _end(self, lease: Lease, **values: Any) -> bool:
        if ended := self._change(lease, {"finished": 0, "expires": self._settings.job_retention_s}, **values):
            JOBS_FINISHED.labels(values["status"]).inc()
            _tidy(lease.job, keeps_result=values["status"] == "successful")
        return ended

    def _job(self, row: sa.Row[Any]) -> Job:
        values = row._asdict() | {"folder": self._opened.folder / row.id, "done": min(row.done, row.total)}
        for name in ("created", "started", "finished", "expires"):
            values[name] = values[name] and datetime.fromtimestamp(values[name], UTC)
        return Job(**{field.name: values[field.name] for field in fields(Job)})


def _tidy(job: Job, keeps_result: bool) -> None:
    """Delete what a job that has ended no longer needs."""
    if keeps_result:
        files.remove(*set(job.folder.glob("*")) - {job.request_file, job.results_folder})
    else:
        files.remove(job.folder)


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _request_digest(calculation: str, body: bytes, content_type: str, query: Mapping[str, str]) -> str:
    """Leaves out the boundary of a multipart body, which a client draws anew for each retry."""
    if boundary := re.search(r'(?i)boundary="?([^";]+)', content_type):
        body = body.replace(b"--" + boundary[1].strip().encode(), b"--")
    return _digest([calculation, hashlib.sha256(body).hexdigest(), content_type.partition(";")[0].lower(), query])
