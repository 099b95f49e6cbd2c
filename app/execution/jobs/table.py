"""The table of jobs, and the folder that holds their files."""

from dataclasses import fields
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

from app.execution.jobs import files
from app.execution.jobs.database import Database
from app.execution.jobs.records import Job
from app.settings import Settings


class JobTable:
    """Opens the database, and brings it to this release's format."""

    def __init__(self, settings: Settings) -> None:
        root = settings.state_dir.absolute() / "jobs"
        url = settings.database_url
        with files.disk_errors():
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.database = Database(url.get_secret_value() if url else None, root / "jobs.sqlite")
        name, self.jobs = self.database.migrate()
        # It is named after the database, so a process with another database never takes its jobs for orphans.
        self.folder = root / name

    def volume(self) -> str:
        """Tells this state folder from that of a replica which shares only the database."""
        with files.disk_errors():
            self.folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            return files.identity(self.folder)

    def kept(self, now: float) -> sa.ColumnElement[bool]:
        """Selects the jobs that have not expired."""
        return self.jobs.c.expires.is_(None) | (self.jobs.c.expires > now)

    def read(self, connection: sa.Connection, job_id: str) -> Job:
        """A job that is known to exist."""
        return self.job_of(connection.execute(self.jobs.select().filter_by(id=job_id)).one())

    def job_of(self, row: sa.Row[Any]) -> Job:
        """The job in a row."""
        values = row._asdict() | {"folder": self.folder / row.id, "done": min(row.done, row.total)}
        for name in ("created", "started", "finished", "expires"):
            values[name] = values[name] and datetime.fromtimestamp(values[name], UTC)
        return Job(**{field.name: values[field.name] for field in fields(Job)})
