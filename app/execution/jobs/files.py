"""Durable writes in the state folder, and its failures as refusals."""

import errno
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from app.domain.errors import BusyError
from app.execution.jobs.records import Job

RESERVE_BYTES = 16 * 2**20
"""New jobs leave this much of the disk to the database and to the jobs that are already accepted."""


def disk_full() -> BusyError:
    """The refusal for a full disk, be it the database's or the state folder's."""
    return BusyError(
        "The disk of the job store is full. Accepted jobs are kept. Delete jobs that you no longer need, or ask the "
        "operator for more space.",
        code="disk_full",
    )


def unavailable(reason: str) -> BusyError:
    """The refusal for any other fault of the store."""
    return BusyError(f"Jobs are unavailable: {reason}", code="jobs_unavailable")


@contextmanager
def disk_errors() -> Iterator[None]:
    """Turn a failure of the state folder into a refusal."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise disk_full() from None
        raise unavailable(
            f"the state folder cannot be used ({error.strerror}). Set RADIOREL_STATE_DIR to a writable folder."
        ) from None


def sync(*paths: Path) -> None:
    """Flush files and folders to the disk."""
    for path in paths:
        if sys.platform == "win32" and path.is_dir():
            continue  # Windows cannot open a folder.
        descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_folder(folder: Path, name: str, content: bytes) -> None:
    """Make a folder that holds one file, whole or not at all. It fails if the folder has been made already."""
    draft = folder.with_name(secrets.token_hex(16))
    try:
        draft.mkdir(mode=0o700)
        (draft / name).write_bytes(content)
        sync(draft / name, draft)
        draft.rename(folder)
        sync(folder.parent)
    finally:
        remove(draft)


def identity(folder: Path) -> str:
    """A random name that all processes which see this folder agree on. The first of them makes both."""
    file = folder / "id"
    if not file.exists():
        try:
            write_folder(folder, file.name, secrets.token_hex(16).encode())
        except OSError:
            if not file.exists():
                raise
    return file.read_text("ascii")


def remove(*paths: Path) -> None:
    """Delete files and folders, as far as possible."""
    for path in paths:
        shutil.rmtree(path, ignore_errors=True)
        with suppress(OSError):
            path.unlink()


def tidy(job: Job, keeps_result: bool) -> None:
    """Delete what a job that has ended no longer needs."""
    if keeps_result:
        remove(*set(job.folder.glob("*")) - {job.request_file, job.results_folder})
    else:
        remove(job.folder)
