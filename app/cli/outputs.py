"""Writes a result piece by piece. A file gets its name only when it is complete."""

import glob
import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

from app.domain.errors import InputError

Write = Callable[[bytes], None]
PARTIAL_SUFFIX = ".partial"
"""Ends the name of a result's file while that is still being written."""


def is_standard_output(path: Path | None) -> bool:
    """Whether that is where a result for this path goes."""
    return path is None or str(path) == "-"


@contextmanager
def writing(path: Path | None) -> Iterator[Write]:
    """Yields a function that takes the pieces. If the block fails, an earlier file stays as it was."""
    if path is None or is_standard_output(path):
        yield partial(_write_and_flush, sys.stdout.buffer)
        return
    with _as_input_error(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        temporary = None if _is_device(path) else _new_temporary_file(path.resolve())
        file = (temporary or path).open("wb")

    def write(piece: bytes) -> None:
        with _as_input_error(path):
            _write_and_flush(file, piece)

    try:
        yield write
        if temporary:
            with _as_input_error(path):
                os.fsync(file.fileno())
                file.close()
                _put_in_place(temporary, path.resolve())
    finally:
        with suppress(OSError):
            file.close()
        if temporary:
            temporary.unlink(missing_ok=True)


def _write_and_flush(file: BinaryIO, piece: bytes) -> None:
    file.write(piece)
    file.flush()


def _is_device(path: Path) -> bool:
    """Such as a pipe or /dev/stdout, which cannot be replaced."""
    return path.parent.as_posix() in ("/dev", "/dev/fd", "/proc/self/fd") or (path.exists() and not path.is_file())


def _new_temporary_file(target: Path) -> Path:
    """An empty file beside the target, in place of any that a killed run has left."""
    if target.exists():
        target.open("ab").close()  # A file that is protected against writing is not replaced either.
    stem = target.name[:100]  # The temporary's name must not become too long.
    for left in target.parent.glob(f"{glob.escape(stem)}.{'[0-9a-f]' * 8}{PARTIAL_SUFFIX}"):
        with suppress(OSError):
            left.unlink()
    temporary = target.with_name(f"{stem}.{secrets.token_hex(4)}{PARTIAL_SUFFIX}")
    try:
        temporary.touch(exist_ok=False)
    except OSError:
        if not target.exists():
            raise
        # The file may be written though its folder may not.
        with tempfile.NamedTemporaryFile(suffix=PARTIAL_SUFFIX, delete=False) as elsewhere:
            temporary = Path(elsewhere.name)
    with suppress(OSError):
        shutil.copymode(target, temporary)
    return temporary


def _put_in_place(temporary: Path, target: Path) -> None:
    try:
        temporary.replace(target)
    except OSError:  # A file that is mounted into a container by itself can only be written over.
        shutil.copyfile(temporary, target)


@contextmanager
def _as_input_error(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
