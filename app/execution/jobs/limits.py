"""The limits on the number and bytes of jobs: those of the whole store, and each key's share of them."""

import math

import sqlalchemy as sa

from app.domain.errors import BusyError, LimitError
from app.execution.jobs.records import NO_KEY
from app.execution.jobs.table import JobTable
from app.settings import Settings


class Limits:
    """Checks them within a transaction."""

    def __init__(self, settings: Settings, table: JobTable, connection: sa.Connection, now: float) -> None:
        self._whole = {"count": settings.job_max_count, "bytes": settings.job_max_bytes}
        self._share = {name: math.ceil(limit * settings.job_key_share) for name, limit in self._whole.items()}
        self._connection = connection
        self._jobs = table.jobs.c
        self._kept = table.kept(now)

    def admit(self, owner: str, size: int) -> None:
        """Refuse a new job of so many bytes, if it is beyond a limit."""
        share = self._whole if owner == NO_KEY else self._share
        if size > share["bytes"]:
            raise LimitError(
                f"The request is larger than the {share['bytes']:,} bytes that your jobs may take. Split it, or raise "
                "RADIOREL_JOB_MAX_BYTES."
            )
        jobs = self._jobs
        held = sa.select(sa.func.count(), sa.func.sum(jobs.bytes)).where(self._kept, jobs.status != "dismissed")
        for counted, limits in ((held, self._whole), (held.where(jobs.owner == owner), share)):
            count, total = self._connection.execute(counted).one()
            for name, amount in (("count", count + 1), ("bytes", (total or 0) + size)):
                if amount > limits[name]:
                    raise self._full(name, limits[name])

    def owners_without_room(self) -> list[str]:
        """Those whose results fill their share, so that their jobs must wait. Refuses if results fill the store."""
        jobs = self._jobs
        results = sa.select(jobs.owner, sa.func.sum(jobs.bytes)).where(self._kept, jobs.status == "successful")
        sizes = {owner: int(size) for owner, size in self._connection.execute(results.group_by(jobs.owner))}
        if sum(sizes.values()) >= self._whole["bytes"]:
            raise self._full("bytes", self._whole["bytes"])
        return [owner for owner, size in sizes.items() if owner != NO_KEY and size >= self._share["bytes"]]

    def _full(self, name: str, limit: int) -> BusyError:
        what, setting = "The job store", f"RADIOREL_JOB_MAX_{name.upper()}"
        if limit < self._whole[name]:
            what, setting = "Your key's share of the job store", f"{setting} or RADIOREL_JOB_KEY_SHARE"
        return BusyError(
            f"{what} is at its limit of {limit:,} {name.replace('count', 'jobs')}. Delete jobs that you no longer "
            f"need, wait until some expire, or raise {setting}.",
            code="job_store_full",
        )
