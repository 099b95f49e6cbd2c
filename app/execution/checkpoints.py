"""Saves the results of a command's or a job's finished tasks on disk, so that an interrupted run can resume.

Each request has a folder, named by a digest of all that its results depend on, with a file for each task. A file begins
with a checksum of that name, the task's number and its content, so a damaged or misplaced one is never used.
"""

import hashlib
import os
import pickle
import shutil
import stat
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import cloudpickle
import numpy as np
import pydantic

import app
from app.datasets.directory import Versions
from app.domain.errors import BusyError, InputError
from app.execution.installation import code_digest
from app.settings import settings

RETENTION_DAYS = 7
_PREFIX = "radiorel-run-"
_FOLDERS = _PREFIX + "[0-9a-f]" * 32
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class Checkpoint:
    """The finished tasks of one request."""

    def __init__(self, folder: Path, task_count: int) -> None:
        self.folder = folder
        self.task_count = task_count
        self.saved_count = 0
        self.is_finished = False

    def saved(self) -> set[int]:
        """The numbers of the tasks whose results are intact."""
        numbers = {number for number in range(self.task_count) if self._intact(number) is not None}
        self.saved_count = len(numbers)
        return numbers

    def read(self, number: int) -> Any:
        """A saved result. They are read one at a time, since together they may not fit in memory."""
        if (pickled := self._intact(number)) is None:
            raise BusyError("A checkpoint was changed during the run. Run it again.", code="checkpoint_changed")
        return pickle.loads(pickled)

    def write(self, number: int, value: Any) -> None:
        """Save a task's result."""
        pickled = pickle.dumps(value)
        path = self._path(number)
        path.unlink(missing_ok=True)
        path.touch(mode=0o600, exist_ok=False)
        with path.open("wb") as file:
            file.write(self._checksum(number, pickled))
            file.write(pickled)
        self.saved_count += 1

    def _intact(self, number: int) -> bytes | None:
        with suppress(OSError), self._path(number).open("rb") as file:
            if _is_private(os.fstat(file.fileno())):
                checksum = file.read(_CHECKSUM_BYTES)
                pickled = file.read()
                if checksum == self._checksum(number, pickled):
                    return pickled
        return None

    def _path(self, number: int) -> Path:
        return self.folder / f"{number}.task"

    def _checksum(self, number: int, pickled: bytes) -> bytes:
        digest = hashlib.sha256(f"{self.folder.name} {number} ".encode())
        digest.update(pickled)
        return digest.digest()


class Checkpoints:
    """The checkpoints of one command or job.

    `label` stays the same when the command is given again, even if its input has changed. By it an outdated checkpoint
    is recognised, and removed.
    """

    def __init__(self, root: Path, label: str, say: Callable[[str], None]) -> None:
        self.root = root
        self.say = say
        self.opened: list[Checkpoint] = []
        self._label = label
        self._outdated: list[Path] = []

    def prepare(self) -> None:
        """Create their folder, and remove expired checkpoints."""
        _make_private(self.root)
        for folder in self.root.glob(_FOLDERS):
            with suppress(OSError):
                if time.time() - folder.lstat().st_mtime > RETENTION_DAYS * 86_400:
                    shutil.rmtree(folder)

    def open(self, request: object, task_count: int, data: Versions) -> Checkpoint:
        """The checkpoint of a request, which is empty unless the same request was started before."""
        self.prepare()
        folder = self.root / (_PREFIX + _fingerprint(request, task_count, data))
        mark = "command-" + _digest((self._label, len(self.opened)))
        others = [path.parent for path in self.root.glob(f"{_FOLDERS}/{mark}") if path.parent != folder]
        if others and not folder.exists():
            self.say(
                "The request, its files, the format, the installed data, the limits, the month or radiorel itself "
                "has changed since the unfinished run, so this run starts from the beginning."
            )
        self._outdated += others
        _make_private(folder)
        (folder / mark).touch(mode=0o600)
        self.opened.append(Checkpoint(folder, task_count))
        return self.opened[-1]

    def discard(self) -> None:
        """Remove the finished and outdated checkpoints once the command has written its results."""
        finished = [one.folder for one in self.opened if one.is_finished]
        in_use = [one.folder for one in self.opened]
        for folder in [*finished, *(folder for folder in self._outdated if folder not in in_use)]:
            shutil.rmtree(folder, ignore_errors=True)


def save_as_ours(folder: Path, value: object) -> None:
    """Pickle a value, under a name that no other program looks for."""
    _our_pickle(folder).touch(mode=0o600)
    with _our_pickle(folder).open("wb") as file:
        cloudpickle.dump(value, file)


def load_if_ours(folder: Path) -> Any:
    """The value that this same program has saved; None if there is none, or it is damaged."""
    with suppress(OSError, EOFError, pickle.UnpicklingError), _our_pickle(folder).open("rb") as file:
        if _is_private(os.fstat(file.fileno())):
            return pickle.load(file)
    return None


def _our_pickle(folder: Path) -> Path:
    return folder / f"{_digest(_program())}.pickle"


def _make_private(folder: Path) -> None:
    """To read a pickle is to run its code, so nobody else may be able to put one there."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
    except OSError as error:
        raise InputError(f"Cannot save checkpoints in {folder}: {error.strerror}.") from None
    if not _is_private(status) or not os.access(folder, os.W_OK):
        raise InputError(f"Cannot save checkpoints in {folder}: it must be owned by you, and writable by you alone.")


def _is_private(status: os.stat_result) -> bool:
    if sys.platform == "win32":
        return True  # Its access lists keep a user's cache private, and `stat` does not show them.
    return status.st_uid == os.geteuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


def _fingerprint(request: object, task_count: int, data: Versions) -> str:
    """A digest of all that the values depend on."""
    # A check that is beyond a limit has the error as its result.
    limits = {name: value for name, value in settings() if name.startswith("max_") and name != "max_queue"}
    month = f"{datetime.now(UTC):%Y-%m}"  # Some defaults and warnings depend on it.
    return _digest((request, task_count, limits, month, _program(), data))


def _program() -> tuple[str, ...]:
    """The code counts as well as its version, which stays the same between releases."""
    return app.__version__, code_digest(), sys.version, np.__version__, pydantic.VERSION


def _digest(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:32]
