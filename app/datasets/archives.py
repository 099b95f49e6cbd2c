"""The members of a zip, of the zips inside it, and of gzipped files: downloads come that way."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PureWindowsPath

from app.domain.errors import UnreadableError

_LARGEST_MEMBER = 64 * 2**20
_LARGEST_RASTER = 600 * 2**20
_MAX_LEVELS = 5
_DOCUMENTS = (".doc", ".docx", ".pdf", ".rtf", ".odt", ".ppt", ".pptx", ".htm", ".html", ".png", ".jpg")


@dataclass(frozen=True)
class Member:
    """A file, with its path through zips and folders."""

    label: str
    content: bytes | None
    """None if it is too large to be any of our files, and was not unpacked."""

    @property
    def name(self) -> str:
        """Without folders, whichever slash the zip's maker used."""
        return PureWindowsPath(self.label).name


def is_zip(data: bytes) -> bool:
    """Whether a file starts as a zip does."""
    return data.startswith(b"PK\3\4")


def gunzipped(label: str, data: bytes | None) -> Member:
    """A file as it is, or if it is gzipped, its content under its name without `.gz`."""
    inner = re.sub(r"\.gz$", "", label, flags=re.I)  # Browsers unpack some downloads and keep their names.
    if data is None or not data.startswith(b"\x1f\x8b"):
        return Member(inner, data)
    largest = _largest(inner)
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            content = file.read(largest + 1)
    except (OSError, EOFError, zlib.error):
        raise _unreadable(label, "is a damaged gzip file") from None
    return Member(inner, content if len(content) <= largest else None)


def _largest(label: str) -> int:
    return _LARGEST_RASTER if label.lower().endswith((".tif", ".tiff", ".tif.gz", ".tiff.gz")) else _LARGEST_MEMBER


def members(label: str, data: bytes, is_trusted: bool = False, level: int = 1) -> Iterator[Member]:
    """The files that may hold data. One that cannot be unpacked is refused, since it may be one that is wanted.

    zipfile unpacks bzip2 and LZMA without a bound, whatever size is stated. Only a trusted zip may use them.
    """
    if level > _MAX_LEVELS:
        raise _unreadable(label, f"lies inside {_MAX_LEVELS} other zips. Unpack them, and add it by itself")
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except Exception:  # zipfile raises whatever its parser trips on
        raise _unreadable(label, "is a damaged zip") from None
    with archive:
        for entry in filter(_may_hold_data, archive.infolist()):
            inner = f"{label}/{entry.filename}"
            if not is_trusted and entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise _unreadable(inner, "is not compressed with deflate. Unpack it, and give it by itself")
            content = _unpack(archive, entry, inner)
            if content is not None and (is_zip(content) or inner.lower().endswith(".zip")):
                yield from members(inner, content, is_trusted, level + 1)
            elif inner.lower().endswith(".zip"):
                raise _unreadable(inner, "is too large to open inside another zip. Unpack it, and add it by itself")
            else:
                yield gunzipped(inner, content)


def _may_hold_data(entry: zipfile.ZipInfo) -> bool:
    path = PureWindowsPath(entry.filename.lower())
    is_mac_metadata = "__macosx" in path.parts or path.name.startswith("._")
    is_folder = entry.filename.endswith(("/", "\\"))
    return not (is_mac_metadata or is_folder or path.suffix in _DOCUMENTS)


def _unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, label: str) -> bytes | None:
    if entry.file_size > _largest(label):
        return None
    try:
        with archive.open(entry) as packed:
            return packed.read(entry.file_size + 1)  # The byte beyond the end makes zipfile test the checksum.
    except Exception:  # zipfile passes on the errors of each decompressor
        raise _unreadable(label, "is damaged, encrypted or packed by an unknown method") from None


def _unreadable(label: str, problem: str) -> UnreadableError:
    return UnreadableError(f"{label} {problem}.", code="damaged_data")
