"""The data directory: what is in it, reading from it, and installing into it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import IO, TypeAlias

import numpy as np

from app.datasets import directory, registers, transaction
from app.datasets.archives import Member, gunzipped, is_zip, members
from app.datasets.broadcasting import SEASON_TABLES, SeasonTable, table_of, text_of
from app.datasets.digests import digests_of
from app.datasets.kinds import KINDS, Kind
from app.datasets.maps import layer_files
from app.datasets.maps.layers import FAMILIES, LAYERS
from app.datasets.sunspot_files import SUNSPOT_KINDS
from app.datasets.terrain import converted, rasters, srtm, zones
from app.datasets.terrain.height_grids import VOIDS
from app.domain.arrays import Array
from app.domain.errors import MissingDataError, RefusalError, UnreadableError

ALL_KINDS = (*KINDS, *SUNSPOT_KINDS)

_Wanted: TypeAlias = tuple[Member, Kind | SeasonTable | None]
"""A file to install and its kind; None for terrain or zones."""
_TableReader: TypeAlias = Callable[[SeasonTable, str], object]


def is_installed(kind: Kind) -> bool:
    """Whether the operator has added a file of this kind."""
    return directory.once((is_installed, kind.name), lambda: directory.peek(kind.name).is_file())


def load(kind: Kind, otherwise: str = "") -> Array:
    """The values of an installed file. A file that is replaced is read anew."""
    return directory.once((load, kind.name), lambda: _load(kind, otherwise))


def _load(kind: Kind, otherwise: str) -> Array:
    path = directory.path(kind.name)
    remedy = f"Get {kind.source}, and run: radiorel data add FILE.{otherwise}"
    try:
        return _parsed(kind, path, directory.version_read(kind.name))
    except FileNotFoundError:
        raise MissingDataError(f"Missing data: {kind.title} ({kind.name}) is not installed. {remedy}") from None
    except (OSError, UnreadableError):
        raise MissingDataError(f"The service's {kind.name} is damaged or unreadable. {remedy}") from None


@lru_cache(maxsize=len(ALL_KINDS) + len(LAYERS))
def _parsed(kind: Kind, path: Path, version: directory.Version) -> Array:
    return kind.parse(path.read_bytes())


def _file_names() -> list[str]:
    """The files that a calculation may read, of which some may be missing."""
    names = [kind.name for kind in (*ALL_KINDS, *SEASON_TABLES)] + [layer.kind.name for layer in LAYERS]
    return sorted(
        [*names, zones.NAME, *srtm.installed_names(), *converted.installed_names(), *registers.installed_names()]
    )


def versions() -> directory.Versions:
    """The present version of all that a calculation may read."""
    return directory.versions_of(converted.FOLDER, *_file_names())


def digests() -> dict[str, str]:
    """The SHA-256 of each installed file, by its name in the directory. A file is read again only if it has changed."""
    with directory.recorded_reads():  # As they are now, whatever the caller has read before.
        return digests_of(_file_names())


@dataclass(frozen=True)
class _Verified:
    stored_as: str
    title: str
    label: str
    content: bytes


def install(name: str, data: bytes | IO[bytes], read_table: _TableReader | None = None) -> list[tuple[str, str]]:
    """Verify a file, or all that is useful in a zip, and only then install it. Returns each stored name and title.

    Only a zip may come as an open file.
    The readers of a season's tables are a layer above, so the caller brings the one that verifies them.
    """
    if isinstance(data, bytes) and not is_zip(data):
        member = gunzipped(name, data, is_trusted=True)
        layer = layer_files.converted(member)
        wanted, verb = [layer] if layer else _wanted_by_content(member), "is"
    else:
        wanted, verb = _wanted_in_zip(name, data), "holds"
    found: dict[str, _Verified] = {}
    for member, kind in wanted:
        one = _verified(member, kind, read_table)
        first = found.setdefault(one.stored_as, one)
        if not _hold_the_same(first, one, kind):
            message = f"{first.label} and {one.label} differ, and both look like {one.title}. Add one by itself."
            raise UnreadableError(message, code="ambiguous")
    if not found:
        known = "; ".join(kind.title for kind in (*ALL_KINDS, *FAMILIES, *SEASON_TABLES))
        message = f"{name} {verb} none of: {known}; {zones.TITLE}; terrain as SRTM .hgt, GeoTIFF or DTED."
        raise UnreadableError(message, code="unknown_data")
    transaction.write_all({one.stored_as: one.content for one in found.values()})
    return [(one.stored_as, one.title) for one in found.values()]


def _wanted_in_zip(name: str, data: bytes | IO[bytes]) -> list[_Wanted]:
    """A member with the ITU's name for a file is that file, however damaged, and members that resemble it are not.

    Beside other data, an illustration or another map is skipped. Alone it is what was meant, and is refused.
    """
    named: list[_Wanted] = []
    others: list[_Wanted] = []
    first_of_no_use: list[_Wanted] = []
    other_maps: dict[Kind | None, RefusalError] = {}
    for member in members(name, data, is_trusted=True):
        if kind := next((kind for kind in ALL_KINDS if re.fullmatch(kind.published_as, member.name, re.I)), None):
            named.append((member, kind))
            continue
        try:
            layer = layer_files.converted(member)
        except layer_files.OtherMapError as error:
            other_maps.setdefault(layer_files.kind_named(member), error.with_traceback(None))
            continue
        if layer:
            named.append(layer)
        elif not rasters.is_companion(member.name):
            for one in _wanted_by_content(member):
                if not _is_of_no_use(*one):
                    others.append(one)
                elif not first_of_no_use:
                    first_of_no_use.append(one)
    named_kinds = {kind for _, kind in named}
    wanted = named + [(member, kind) for member, kind in others if kind not in named_kinds]
    # A month's map may have the name of the year's, so it is skipped only if the year's is there too.
    for kind, refusal in other_maps.items():
        if not wanted or (kind is not None and kind not in named_kinds):
            raise refusal
    return wanted or first_of_no_use


def _is_of_no_use(member: Member, kind: Kind | SeasonTable | None) -> bool:
    return rasters.is_picture(member.content) or _mismatch(member, kind) is not None


def _mismatch(member: Member, kind: Kind | SeasonTable | None) -> str | None:
    if not isinstance(kind, Kind) or member.content is None:
        return None
    return kind.mismatch(member.saved_as, member.content)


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
