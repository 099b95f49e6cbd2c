"""The data directory: what is in it, reading from it, and installing into it."""

import io
import os
import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from pathlib import Path, PurePath

from app.datasets import srtm
from app.datasets.kinds import KINDS, Kind
from app.domain.arrays import Array
from app.domain.errors import InputError, MissingDataError, RefusalError, UnreadableError
from app.settings import settings

_LARGEST_MEMBER = 64 * 2**20


def is_installed(kind: Kind) -> bool:
    """Whether the operator has added a file of this kind."""
    return (settings().data_dir / kind.name).is_file()


def load(kind: Kind, otherwise: str = "") -> Array:
    """The values of an installed file. A file that is replaced is read anew."""
    path = settings().data_dir / kind.name
    remedy = f"Get {kind.source}, and run: radiorel data add FILE.{otherwise}"
    try:
        status = path.stat()
        return _parsed(kind, path, status.st_mtime_ns, status.st_size)
    except FileNotFoundError:
        raise MissingDataError(f"The service lacks {kind.title} ({kind.name}). {remedy}") from None
    except (OSError, UnreadableError):
        raise MissingDataError(f"The service's {kind.name} is damaged or unreadable. {remedy}") from None


@lru_cache(maxsize=8)
def _parsed(kind: Kind, path: Path, modified_ns: int, size: int) -> Array:
    return kind.parse(path.read_bytes())


def install(name: str, data: bytes) -> list[tuple[str, str]]:
    """Verify a file, or all that is useful in a zip, and only then install it. Returns each stored name and title."""
    found = []
    for member, content in _members(name, data):
        try:
            if tile := srtm.recognise(PurePath(member).name, content):
                found.append((f"{srtm.FOLDER}/{tile}", "an SRTM terrain tile", content))
            elif kind := next((kind for kind in KINDS if kind.recognises(content)), None):
                kind.parse(content)
                found.append((kind.name, kind.title, content))
        except RefusalError as error:
            label = name if member == name else f"{name}/{member}"
            error.faults = [replace(fault, file=label) for fault in error.faults]
            raise
    if not found:
        known = "; ".join(kind.title for kind in KINDS)
        raise UnreadableError(f"{name} is none of: {known}; an SRTM .hgt tile.", code="unknown_data")
    for stored, _, content in found:
        _write_atomically(settings().data_dir / stored, content)
    return [(stored, title) for stored, title, _ in found]


def _members(name: str, data: bytes, depth: int = 0) -> Iterator[tuple[str, bytes]]:
    """The ITU's downloads are zips, some with a zip inside."""
    if not data.startswith(b"PK\3\4") or depth > 1:
        yield name, data
        return
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for member in archive.infolist():
                if member.file_size <= _LARGEST_MEMBER and not member.filename.startswith("__MACOSX"):
                    yield from _members(member.filename, archive.read(member), depth + 1)
    except UnreadableError:
        raise
    except Exception:  # zipfile passes on the errors of each decompressor
        raise UnreadableError(f"{name} is a damaged or encrypted zip.", code="damaged_data") from None


def _write_atomically(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".adding-") as scratch:
            with (Path(scratch) / path.name).open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            Path(file.name).replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. See RADIOREL_DATA_DIR.") from None
