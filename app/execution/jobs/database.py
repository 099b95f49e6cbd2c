"""The job store's database, SQLite or PostgreSQL: its connections, lock, clock and migrations."""

import logging
import sqlite3
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Lock
from typing import Any

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.util import CommandError

from app.domain.errors import BusyError
from app.execution.jobs.files import disk_full, unavailable

TIMEOUT_S = 10
_MIGRATING = Lock()  # Alembic's context is global.
_LOCK = {
    "sqlite": "BEGIN IMMEDIATE",
    # The server ends the session of a replica that stalls while it holds the lock. The number is "radiorel" in ASCII.
    "postgresql": "SELECT set_config('idle_in_transaction_session_timeout', '5s', true), "
    "pg_advisory_xact_lock(8241979218375632236)",
}
_CLOCK = {
    "sqlite": "SELECT (julianday('now') - 2440587.5) * 86400",
    "postgresql": "SELECT extract(epoch FROM clock_timestamp())",
}
_REASONS = {
    "28000": "refuses the user, or a connection of this kind",
    "28P01": "refuses the user or the password",
    "3D000": "does not exist",
    "42501": "does not let the user create or change its tables",
    "25006": "is read-only",
}
"""By SQLSTATE. The driver's own text is never shown, since it quotes parts of the URL."""


class Database:
    """PostgreSQL at the URL or, without one, SQLite in the file."""

    def __init__(self, url: str | None, file: Path) -> None:
        self.engine = _postgresql(url) if url else _sqlite(file)

    @contextmanager
    def transaction(self, writes: bool = True) -> Iterator[tuple[sa.Connection, float]]:
        """A connection and the database's time. Transactions that write run one at a time, across all processes."""
        dialect = self.engine.dialect.name
        try:
            with self.engine.begin() as connection:
                if writes:
                    connection.exec_driver_sql(_LOCK[dialect])
                yield connection, float(connection.exec_driver_sql(_CLOCK[dialect]).scalar_one())
        except (sa.exc.DBAPIError, sa.exc.TimeoutError, OSError) as error:
            if dialect == "postgresql":
                self.engine.dispose()  # pg8000 lets some errors of a socket through, and its connection is then dead.
            raise _refusal(getattr(error, "orig", error)) from None

    def migrate(self) -> tuple[str, sa.Table]:
        """Bring the tables to this release's format. Gives the store's random name, and the table of jobs."""
        with _MIGRATING, self.transaction() as (connection, _):
            config = Config(attributes={"connection": connection})
            config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
            try:
                command.upgrade(config, "head")
            except CommandError:
                raise unavailable("a newer release of radiorel wrote the job store. Upgrade this one.") from None
            name = connection.exec_driver_sql("SELECT id FROM radiorel_store").scalar_one()
            return name, sa.Table("radiorel_jobs", sa.MetaData(), autoload_with=connection)


def _refusal(error: BaseException) -> BusyError:
    if isinstance(error, sqlite3.Error):
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL:
            return disk_full()
        return unavailable(f"SQLite cannot use its file in RADIOREL_STATE_DIR ({error}).")
    state = next((fields.get("C", "") for fields in error.args if isinstance(fields, dict)), "")
    if state == "53100":
        return disk_full()
    reason = _REASONS.get(state, f"gave the error {state}" if state else "cannot be reached")
    if isinstance(error, ssl.SSLError) or error.args == ("Server refuses SSL",):
        reason = "offers no TLS, or no certificate that sslmode accepts"
    return unavailable(f"the database of RADIOREL_DATABASE_URL {reason}.")


def _sqlite(file: Path) -> sa.Engine:
    def connect() -> sqlite3.Connection:
        connection = sqlite3.connect(file, timeout=TIMEOUT_S, isolation_level=None)
        # A journal that keeps its blocks still works on a full disk, so that jobs can then be deleted.
        connection.execute("PRAGMA journal_mode = PERSIST")
        return connection

    return sa.create_engine("sqlite://", creator=connect, poolclass=sa.NullPool, hide_parameters=True)


def _postgresql(text: str) -> sa.Engine:
    """Takes libpq's URLs, of whose parameters pg8000 knows none."""
    try:
        url = sa.make_url(text.strip())
        options = {name: values[-1] for name, values in url.normalized_query.items()}
        host = options.pop("host", url.host or "localhost")
        port = int(options.pop("port", url.port or 5432))
        user = options.pop("user", url.username)
        if url.get_backend_name() not in ("postgres", "postgresql") or not user or "@" in host or not 0 < port < 2**16:
            raise ValueError
        arguments: dict[str, Any] = {
            "user": user,
            "password": options.pop("password", url.password or ""),  # pg8000 fails on None if it needs one.
            "timeout": float(options.pop("connect_timeout", 0)) or TIMEOUT_S,
            "application_name": options.pop("application_name", "radiorel"),
            **({"unix_sock": f"{host}/.s.PGSQL.{port}"} if host.startswith("/") else {"host": host, "port": port}),
        }
    except (sa.exc.ArgumentError, ValueError):
        raise unavailable(
            "RADIOREL_DATABASE_URL must read postgresql://USER:PASSWORD@HOST:PORT/DATABASE, with any @, / or % in the "
            "password percent-encoded."
        ) from None
    mode, *files = (options.pop(name, None) for name in ("sslmode", "sslrootcert", "sslcert", "sslkey"))
    if options:
        raise unavailable(
            "RADIOREL_DATABASE_URL may have only the parameters host, port, user, password, connect_timeout, "
            "application_name, sslmode, sslrootcert, sslcert and sslkey."
        )
    arguments["ssl_context"] = _tls(mode or ("verify-full" if files[0] == "system" else "prefer"), *files)
    logging.getLogger("sqlalchemy.pool").setLevel(logging.CRITICAL)  # It logs a stack for each dead connection.
    url = sa.URL.create("postgresql+pg8000", database=url.database)
    return sa.create_engine(
        url, connect_args=arguments, pool_pre_ping=True, pool_timeout=TIMEOUT_S, hide_parameters=True
    )


def _tls(mode: str, root: str | None, certificate: str | None, key: str | None) -> ssl.SSLContext | bool | None:
    if mode not in ("disable", "allow", "prefer", "require", "verify-ca", "verify-full"):
        raise unavailable("sslmode must be disable, allow, prefer, require, verify-ca or verify-full.")
    if mode == "disable":
        return False
    if mode in ("allow", "prefer") and not certificate:
        return None  # pg8000 then uses TLS if the server offers it.
    try:
        context = ssl.create_default_context(cafile=None if root == "system" else root)
        if certificate:
            context.load_cert_chain(certificate, key)
    except OSError:
        raise unavailable("the file of sslrootcert, sslcert or sslkey cannot be read as PEM.") from None
    context.check_hostname = mode == "verify-full"
    if not (root or mode.startswith("verify")):
        context.verify_mode = ssl.CERT_NONE
    return context
