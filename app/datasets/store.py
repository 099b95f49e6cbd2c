"""The data directory: what is in it, reading from it, and installing into it."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path, PureWindowsPath
from typing import TypeAlias

import numpy as np

from app.datasets import converted, directory, rasters, srtm, transaction, zones
from app.datasets.archives import Member, gunzipped, is_zip, members
from app.datasets.broadcasting import SEASON_TABLES, SeasonTable, table_of, text_of
from app.datasets.height_grids import VOIDS
from app.datasets.kinds import KINDS, Kind
from app.datasets.sunspot_files import SUNSPOT_KINDS
from app.domain.arrays import Array
from app.domain.errors import MissingDataError, RefusalError, UnreadableError

ALL_KINDS = (*KINDS, *SUNSPOT_KINDS)

_Wanted: TypeAlias = tuple[Member, Kind | SeasonTable | None]
"""A file to install and its kind; None for terrain or zones."""
_TableReader: TypeAlias = Callable[[SeasonTable, str], object]


def is_installed(kind: Kind) -> bool:
    """Whether the operator has added a file of this kind."""
    return directory.path(kind.name).is_file()


def load(kind: Kind, otherwise: str = "") -> Array:
    """The values of an installed file. A file that is replaced is read anew."""
    path = directory.path(kind.name)
    remedy = f"Get {kind.source}, and run: radiorel data add FILE.{otherwise}"
    try:
        status = path.stat()
        return _parsed(kind, path, status.st_mtime_ns, status.st_size)
    except FileNotFoundError:
        raise MissingDataError(f"Missing data: {kind.title} ({kind.name}) is not installed. {remedy}") from None
    except (OSError, UnreadableError):
        raise MissingDataError(f"The service's {kind.name} is damaged or unreadable. {remedy}") from None


@lru_cache(maxsize=len(ALL_KINDS))
def _parsed(kind: Kind, path: Path, modified_ns: int, size: int) -> Array:
    return kind.parse(path.read_bytes())


def _file_names() -> list[str]:
    """The files that a calculation may read, of which some may be missing."""
    names = [kind.name for kind in (*ALL_KINDS, *SEASON_TABLES)]
    return sorted([*names, zones.NAME, *srtm.installed_names(), *converted.installed_names()])


def versions() -> directory.Versions:
    """The present version of all that a calculation may read."""
    return directory.versions_of(converted.FOLDER, *_file_names())


def digests() -> dict[str, str]:
    """The SHA-256 of each installed file, by its name in the directory. A file is read again only if it has changed."""
    found = {}
    for name in _file_names():
        path = directory.path(name)
        try:
            status = path.stat()
            found[name] = _digest(path, status.st_mtime_ns, status.st_size)
        except FileNotFoundError:
            continue
        except OSError:
            found[name] = "unreadable"
    return found


@cache
def _digest(path: Path, modified_ns: int, size: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass(frozen=True)
class _Verified:
    stored_as: str
    title: str
    label: str
    content: bytes


def install(name: str, data: bytes, read_table: _TableReader | None = None) -> list[tuple[str, str]]:
    """Verify a file, or all that is useful in a zip, and only then install it. Returns each stored name and title.

    The readers of a season's tables are a layer above, so the caller brings the one that verifies them.
    """
    wanted = _wanted_in_zip(name, data) if is_zip(data) else _wanted_by_content(gunzipped(name, data))
    found: dict[str, _Verified] = {}
    for member, kind in wanted:
        one = _verified(member, kind, read_table)
        first = found.setdefault(one.stored_as, one)
        if not _hold_the_same(first, one, kind):
            message = f"{first.label} and {one.label} differ, and both look like {one.title}. Add one by itself."
            raise UnreadableError(message, code="ambiguous")
    if not found:
        known = "; ".join(kind.title for kind in (*ALL_KINDS, *SEASON_TABLES))
        verb = "holds" if is_zip(data) else "is"
        message = f"{name} {verb} none of: {known}; {zones.TITLE}; terrain as SRTM .hgt, GeoTIFF or DTED."
        raise UnreadableError(message, code="unknown_data")
    transaction.write_all({one.stored_as: one.content for one in found.values()})
    return [(one.stored_as, one.title) for one in found.values()]


def _wanted_in_zip(name: str, data: bytes) -> list[_Wanted]:
    """A member with the ITU's name for a file is that file, however damaged, and members that resemble it are not."""
    named: list[_Wanted] = []
    others: list[_Wanted] = []
    for member in members(name, data, is_trusted=True):
        if kind := next((kind for kind in ALL_KINDS if re.fullmatch(kind.published_as, member.name, re.I)), None):
            named.append((member, kind))
        elif not rasters.is_companion(member.name):
            others += _wanted_by_content(member)
    named_kinds = {kind for _, kind in named}
    unnamed = [(member, kind) for member, kind in others if kind not in named_kinds]
    # Beside other data, an illustration or another map is skipped. Alone it is what was meant, and is refused.
    return named + [one for one in unnamed if not _is_of_no_use(*one)] or unnamed


def _is_of_no_use(member: Member, kind: Kind | SeasonTable | None) -> bool:
    return rasters.is_picture(member.content) or _mismatch(member, kind) is not None


def _mismatch(member: Member, kind: Kind | SeasonTable | None) -> str | None:
    if not isinstance(kind, Kind) or member.content is None:
        return None
    # The array in an .npz has no name of its own.
    name = PureWindowsPath(member.label).parent.name if member.name == "arr_0.npy" else member.name
    return kind.mismatch(name, member.content)


def _wanted_by_content(member: Member) -> list[_Wanted]:
    if srtm.is_tile(member.name) or rasters.is_raster(member.name, member.content):
        return [(member, None)]
    for kind in ALL_KINDS:
        if member.content and kind.recognises(member.content):
            return [(member, kind)]
    if table := table_of(member):
        return [(member, table)]
    return []


def _verified(member: Member, kind: Kind | SeasonTable | None, read_table: _TableReader | None) -> _Verified:
    try:
        if member.content is None:
            raise UnreadableError("The file is damaged: it is far too large.", code="damaged_data")
        if kind is None and not srtm.is_tile(member.name):
            return _verified_raster(member, member.content)
        if kind is None:
            stored_as = f"{srtm.FOLDER}/{srtm.verified_name(member.name, member.content)}"
            return _Verified(stored_as, "an SRTM terrain tile", member.label, member.content)
        if reason := _mismatch(member, kind):
            message = f"The file has the layout of {kind.title}, but {reason}. Get {kind.source}."
            raise UnreadableError(message, code="unknown_data")
        if isinstance(kind, Kind):
            kind.parse(member.content)
        elif read_table is not None:
            read_table(kind, text_of(member.content))
        return _Verified(kind.name, kind.title, member.label, member.content)
    except RefusalError as error:
        raise error.amend(lambda fault: replace(fault, file=member.label)) from None


def _verified_raster(member: Member, content: bytes) -> _Verified:
    if rasters.is_companion(member.name):
        raise rasters.unusable(
            "By its name this is a mask, an error map or a preview. Add the heights that came with it."
        )
    with rasters.opened(content) as raster:
        if raster.dtypes[0] == "uint8":
            zones.verify(raster)
            return _Verified(zones.NAME, zones.TITLE, member.label, content)
        layout = rasters.layout_of(raster)
        heights_m = rasters.heights_m(raster)
        title = "a terrain tile" if raster.units[0] else "a terrain tile (it states no unit: heights taken as metres)"
    if heights_m.max() == 4 and set(np.unique(heights_m).tolist()) - {0, VOIDS[0]} == {1, 3, 4}:
        raise rasters.unusable(f"The raster seems to hold zones, not heights. Save it as {zones.SOURCE}.")
    stored_as, grid = converted.stored(member.name, layout, heights_m)
    return _Verified(stored_as, title, member.label, grid)


def _hold_the_same(first: _Verified, second: _Verified, kind: Kind | SeasonTable | None) -> bool:
    if first.content == second.content:
        return True
    if first.stored_as.startswith(f"{converted.FOLDER}/"):
        return converted.have_the_same_heights(first.content, second.content)
    if not isinstance(kind, Kind):
        return False
    values, others = kind.parse(first.content), kind.parse(second.content)
    # The curves may come both as a workbook and as CSV, which round the fourth decimal differently.
    return values.shape == others.shape and np.allclose(values, others, rtol=0, atol=2e-4, equal_nan=True)
