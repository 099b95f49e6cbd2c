"""The files of a broadcasting season in a request: each by itself, or out of HFCC's zip."""

import re
from dataclasses import dataclass, field
from typing import Any

from app.calculations.core.shapes import Shape
from app.datasets.archives import Member, gunzipped, is_zip, members
from app.datasets.broadcasting import ANTENNAS, SITES, TEST_POINTS, SeasonTable, table_of, text_of
from app.domain.broadcasting.requirements import ZonePoint
from app.domain.errors import LimitError, UnreadableError
from app.formats.broadcasting.points import points_of, read_points
from app.formats.document import Document
from app.formats.files import in_file
from app.formats.tables.options import TableOptions
from app.formats.tables.reading import read_sheet
from app.formats.text import decode_leniently

TABLES = {"sites": SITES, "antennas": ANTENNAS, "test_points": TEST_POINTS}
_MAX_UNPACKED_BYTES = 64 * 2**20
# A frequency, two times and, further on, two dates, each in its columns.
_SCHEDULE_ROW = re.compile(r"^[ \d]{5} [ \d]{4} [ \d]{4} .{63} [ \d]\d{5} [ \d]\d{5} ", re.M)


@dataclass
class SeasonFile(Document):
    """One file's data, with the tables that came in the same zip, by their fields."""

    tables: dict[str, Document] = field(default_factory=dict)


def takes_season(shape: Shape) -> bool:
    """Whether a request is that of a season."""
    return shape.child("schedule").takes(str) and bool(shape.child("test_points"))


def is_workbook(data: bytes) -> bool:
    """Whether a file is a spreadsheet's, which may be a zip too."""
    return data.startswith(b"\xd0\xcf\x11\xe0") or (is_zip(data) and b"xl/workbook." in data)


def read_season_file(name: str, label: str, data: bytes, options: TableOptions) -> SeasonFile:
    """The data for the field of that name: one of the tables, or else a schedule."""
    if is_workbook(data) and name == "test_points":
        return SeasonFile(_records(points_of(read_sheet(data, options), options)), name=label)
    if is_workbook(data):
        raise UnreadableError("This is a workbook. Give the text file, in the ITU's fixed columns, or HFCC's zip.")
    if not is_zip(data):
        return _read(name, Member(label, gunzipped(label, data).content), options)
    found = _by_kind(label, data)
    mounted = _read(name, _only(found, TABLES.get(name.removesuffix("_file"))), options)
    if name == "schedule":
        for other, table in TABLES.items():
            if table in found:
                mounted.tables[other] = _read(other, _only(found, table), options)
    return mounted


def _by_kind(label: str, data: bytes) -> dict[SeasonTable | None, list[Member]]:
    """The members of a zip that are of use. The key of the schedules is None."""
    found: dict[SeasonTable | None, list[Member]] = {}
    unpacked_bytes = 0
    for member in members(label, data):
        content = member.content or b""
        unpacked_bytes += len(content)
        if unpacked_bytes > _MAX_UNPACKED_BYTES:
            raise LimitError(f"The zip unpacks to more than {_MAX_UNPACKED_BYTES // 2**20} MiB.")
        if _SCHEDULE_ROW.search(text_of(content[:8000]).replace("\r", "\n")):
            found.setdefault(None, []).append(member)
        elif table := table_of(member):
            found.setdefault(table, []).append(member)
    return found


def _only(found: dict[SeasonTable | None, list[Member]], table: SeasonTable | None) -> Member:
    """The one member that is a table, or for None the schedule. Copies of it do no harm."""
    title = "a schedule in the ITU's columns" if table is None else table.title
    if table not in found:
        raise UnreadableError(f"No file in the zip is {title}.")
    first, *others = found[table]
    for other in others:
        if other.content != first.content:
            message = f"{first.label} and {other.label} differ, and both look like {title}. Give one by itself."
            raise UnreadableError(message, code="ambiguous")
    return first


def _read(name: str, member: Member, options: TableOptions) -> SeasonFile:
    with in_file(member.label):
        if member.content is None:
            raise LimitError(f"The file unpacks to more than {_MAX_UNPACKED_BYTES // 2**20} MiB.")
        # NUL bytes are the sign of UTF-16 without a byte order mark.
        if options.encoding is not None or b"\0" in member.content[:200]:
            text = decode_leniently(member.content, options.encoding)[0]
        else:
            text = text_of(member.content)
        return SeasonFile(_records(read_points(text, options)) if name == "test_points" else text, name=member.label)


def _records(points: list[ZonePoint]) -> list[dict[str, Any]]:
    return [vars(point) | {"quadrant": point.quadrant or None} for point in points]
