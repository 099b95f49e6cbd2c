"""Reads the test points of the CIRAF zones: the ITU's ciraf.txt, NTIA's cirafp.911, or a table with headings."""

import re
from functools import partial
from typing import Any

from app.domain.broadcasting.requirements import ZonePoint
from app.domain.errors import UnreadableError
from app.formats.broadcasting.lines import numbered_lines, rows
from app.formats.broadcasting.schedule import LAST_ZONE
from app.formats.tables.coordinates import bounded_coordinate, place_fields, read_places, refuse_stray_parts
from app.formats.tables.headings import grid_fields, meanings_of
from app.formats.tables.numbers import is_number
from app.formats.tables.options import TableOptions
from app.formats.tables.reading import read_sheet
from app.formats.tables.sheet import Cell, Row, Sheet, text_of
from app.formats.tables.table import Table, key_of

_COLUMNS = ("point", "zone", "quadrant", "latitude_deg", "longitude_deg")
_ZONE = "(?P<zone>[0-9]{1,2})"
_QUADRANT = "(?P<quadrant>[NS]?[EW]?)"
_PLACE = r"(?P<latitude_deg>[0-9]{1,2}[NS])\s*(?P<longitude_deg>[0-9]{1,3}[EW])"
# Each has the point's number within its quadrant too, which is not needed.
_LAYOUTS = {
    "cirafp.911 is like: 85NW45S 90E1 909": re.compile(
        rf"{_ZONE} ?{_QUADRANT} *{_PLACE}[0-9 ]\s*(?P<point>[0-9]{{1,6}})"
    ),
    "the ITU's ciraf.txt is like: 909 85 NW 1 45S 90E": re.compile(
        rf"(?P<point>[0-9]{{1,6}}) {_ZONE} (?:(?=[NSEW]){_QUADRANT} )?[0-9]{{1,2}} {_PLACE}"
    ),
}


def read_points(text: str, options: TableOptions | None = None) -> list[ZonePoint]:
    """The test points in a text."""
    options = options or TableOptions()
    lines = [(line, " ".join(row.split())) for line, row in rows(text) if not _is_comment(row)]
    for example, layout in _LAYOUTS.items():
        if lines and layout.fullmatch(lines[0][1]):
            body = [_fixed_row(line, layout.fullmatch(row), example) for line, row in lines if row.strip('," ;')]
            return points_of(Sheet([(0, list(_COLUMNS)), *body]), TableOptions())
    # Comments become empty lines, so that the others keep their numbers.
    table = "\n".join("" if _is_comment(row) else row for _, row in numbered_lines(text))
    return points_of(read_sheet(table.encode(errors="replace"), options.model_copy(update={"encoding": None})), options)


def _is_comment(row: str) -> bool:
    """A row of a table with semicolons starts with one too, if its first cell is empty."""
    return row.startswith("#") or (row.lstrip().startswith(";") and row.count(";") < 3) or not row.strip('," ;\t')


def _fixed_row(line: int, fields: re.Match[str] | None, example: str) -> Row:
    if fields is None:
        raise UnreadableError(f"Invalid row. A row of {example}", line=line)
    return line, [fields[name] or "" for name in _COLUMNS]


def points_of(sheet: Sheet, options: TableOptions) -> list[ZonePoint]:
    """The test points of a table. One invalid row rejects the table, since a missing point would bias its zone."""
    if len(sheet.rows) < 2:
        raise UnreadableError("The file has no test points.")
    needed = [["zone"], ["latitude_deg", "locator"], ["longitude_deg", "locator"]]
    table = Table(sheet, options, _own_field, needed, second_choices=_fields_meant, last_choices=grid_fields)
    for line, cells in sheet.rows:
        if line < table.header_row and sum(map(is_number, cells)) >= 2:
            raise UnreadableError("Found a test point above the header. Move the header to the top.", line=line)
    read_places(table)
    refuse_stray_parts(table)
    numbers = table.read("point", _whole, required=True) if "point" in table.fields else range(1, len(table.rows) + 1)
    columns: list[Any] = [
        numbers,
        table.read("zone", _zone, required=True),
        [quadrant or "" for quadrant in table.read("quadrant", _quadrant)],
        table.read("latitude_deg", partial(bounded_coordinate, hemispheres="NS", most=90), required=True),
        table.read("longitude_deg", partial(bounded_coordinate, hemispheres="EW", most=180), required=True),
    ]
    points = list(map(ZonePoint, *columns))
    seen: dict[int, int] = {}
    for (line, _), point in zip(table.rows, points, strict=True):
        if seen.setdefault(point.point, line) != line:
            raise UnreadableError(f"Duplicate test point {point.point}, also on line {seen[point.point]}.", line=line)
    if not points:
        raise UnreadableError("The file has no test points.")
    return points


def _own_field(text: str) -> str | None:
    """These headings count before `ID` and `Zone`."""
    return {"point": "point", "ciraf": "zone"}.get(key_of(text))


def _fields_meant(text: str) -> list[str]:
    plain = re.sub(r"(?<=[A-Za-z]{3})[ _]?[0-9]$", "", text)  # Lat1
    named = [one.field for one in meanings_of(plain) if one.quantity in ("point", "zone", "ciraf_zone", "quadrant")]
    return named + place_fields(plain)


def _whole(cell: Cell) -> int:
    digits = re.fullmatch(r"([0-9]{1,6})([.,]0+)?", text_of(cell))
    if digits is None:
        raise ValueError(f"Expected a whole number, got {text_of(cell)[:30]!r}.")
    return int(digits[1])


def _zone(cell: Cell) -> int:
    if not 1 <= (zone := _whole(cell)) <= LAST_ZONE:
        raise ValueError(f"The zone is {zone}, but CIRAF zones run from 1 to {LAST_ZONE}.")
    return zone


def _quadrant(cell: Cell) -> str:
    if not re.fullmatch("[NS]?[EW]?", quadrant := text_of(cell).upper()):
        raise ValueError(f"The quadrant must be such as NW or N, not {quadrant[:30]!r}.")
    return quadrant
