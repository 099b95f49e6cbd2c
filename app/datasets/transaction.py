"""Writes files into the data directory: all of them or none, wherever the process is killed.

Each is first written beside its place under a temporary name. The journal then commits them, and from that moment
`directory.path` finds them, whether or not they have been renamed yet.
"""

import json
import os
import secrets
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from app.datasets import digests, registers
from app.datasets.directory import JOURNAL, read_journal
from app.datasets.terrain import converted, srtm
from app.domain.errors import InputError
from app.settings import settings

_TEMPORARY = ".adding-"


def write_all(contents: Mapping[str, bytes]) -> None:
    """Install some files, by their names within the directory."""
    root = settings().data_dir
    with _writing(root):
        root.mkdir(parents=True, exist_ok=True)
        with _locked(root, wait=True):
            _finish(root)
            try:
                journal = {name: _write_temporary(root, name, content) for name, content in contents.items()}
                record = digests.record_with({name: (root / journal[name], contents[name]) for name in contents})
                journal[digests.RECORD] = _write_temporary(root, digests.RECORD, record)
                for temporary in journal.values():
                    (root / temporary).stat()  # Without a lock, another command may have taken it for a leftover.
                (root / _write_temporary(root, JOURNAL, json.dumps(journal).encode())).replace(root / JOURNAL)
            finally:
                _finish(root)


def remove(name: str) -> None:
    """Delete an installed file."""
    root = settings().data_dir
    with _writing(root / name), _locked(root, wait=True):
        _finish(root)
        (root / name).unlink(missing_ok=True)


def clean_up() -> None:
    """Tidy up after a killed installation, unless another is running or the directory is read-only."""
    with suppress(OSError, InputError), _locked(settings().data_dir, wait=False):
        _finish(settings().data_dir)


def _write_temporary(root: Path, name: str, content: bytes) -> str:
    target = root / name
    if target.is_dir():
        raise InputError(f"Cannot write {target}: it is a folder. Remove it.")
    temporary = target.with_name(_TEMPORARY + secrets.token_hex(8))
    with _writing(target):
        target.parent.mkdir(exist_ok=True)
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
    return temporary.relative_to(root).as_posix()


def _finish(root: Path) -> None:
    """Rename the files that are committed, and delete those that are not."""
    for name, temporary in read_journal().items():
        advice = "The new file is used from its temporary name until a later `radiorel data` can rename it."
        with _writing(root / name, advice), suppress(FileNotFoundError):
            (root / temporary).replace(root / name)
    (root / JOURNAL).unlink(missing_ok=True)
    for folder in (root, root / srtm.FOLDER, root / converted.FOLDER, root / registers.FOLDER):
        for leftover in folder.glob(f"{_TEMPORARY}*"):
            if leftover.is_dir():  # as version 0.2.0 left them
                shutil.rmtree(leftover, ignore_errors=True)
            else:
                leftover.unlink(missing_ok=True)


@contextmanager
def _locked(root: Path, wait: bool) -> Iterator[None]:
    """Keep other installations out. The system releases the lock of a killed process, and it leaves no file."""
    if sys.platform == "win32":  # It cannot lock a folder.
        yield
        return
    import fcntl

    descriptor = os.open(root, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX if wait else fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            if not wait:  # Otherwise the file system has no locks, which must not stop an installation.
                raise
        yield
    finally:
        os.close(descriptor)


@contextmanager
def _writing(path: Path, advice: str = "See RADIOREL_DATA_DIR.") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. {advice}") from None
