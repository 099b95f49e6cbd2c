"""Reads terrain profiles: plain tables, and the databank files of ITU-R Study Group 3."""

import re
from typing import Any

from app.domain.errors import Location, UnreadableError
from app.formats.document import Document, Position
from app.formats.tables.numbers import NumberStyle
from app.formats.tables.options import TableOptions
from app.formats.tables.sheet import Row, Sheet, read_sheet
from app.formats.tables.table import Table, cell_fault, key_of

_METRES = {"km": 1000.0, "m": 1.0, "ft": 0.3048, "mi": 1609.344}
_QUANTITIES = {
    "clutter_height": "clutter_height|clutter|ground_cover_height|ground_cover|r",
    "distance": "distance|dist|d|range",
    "height": "height|h|elevation|elev|altitude|ground_height|terrain_height|ground",
}
_ZONES = {name: name for name in ("inland", "coastal_land", "sea")}
_ZONES |= {"a2": "inland", "land": "inland", "a1": "coastal_land", "coastal": "coastal_land", "b": "sea"}
_DATABANK_ZONES = {"4": "inland", "3": "coastal_land", "1": "sea"}
_DATABANK_COLUMNS = ["distance_km", "height_m", "ignore", "clutter_height_m", "zone"]
# P.452-18 Table 3, by coverage code, for points that state no height of their own.
_DEFAULT_CLUTTER_M = {"3": 10.0, "4": 15.0, "5": 20.0}


def read_profile(data: bytes, options: TableOptions) -> Document:
    """The fields of a profile. A databank file that starts at the receiver is turned round."""
    sheet = read_sheet(data, options)
    marks = {key_of(cells[0]): index for index, (_, cells) in enumerate(sheet.rows) if str(cells[0]).startswith("{")}
    if "begin_of_profile" in marks:
        return _databank(sheet, marks, options)
    if sheet.rows and len(sheet.rows[0][1]) == 2 and all(map(_is_number, sheet.rows[0][1])):
        sheet.rows.insert(0, (0, ["distance_km", "height_m"]))
        sheet.notes.append("The table has no header. Its columns were taken as distance in km and height in m.")
    table = Table(
        sheet, options, _field_of, [[f"{name}_{unit}" for unit in _METRES] for name in ("distance", "height")]
    )
    table.note_unused_columns()
    return _document(table, _columns(table, _ZONES), table.rows)


def _is_number(cell: Any) -> bool:
    try:
        NumberStyle(frozenset(), stated=True).number(cell)
    except ValueError:
        return False
    return True


def _field_of(heading: str) -> str | None:
    key = key_of(heading)
    # Zones as bare numbers are not read: P.452 and P.1812 number them differently.
    if key in ("zone", "radio_climatic_zone") or key.startswith("zone_a1"):
        return "zone"
    for name, spellings in _QUANTITIES.items():
        if found := re.fullmatch(rf"(?:{spellings})_({'|'.join(_METRES)})(_amsl|_asl)?", key):
            return f"{name}_{found[1]}"
    if re.fullmatch(_QUANTITIES["clutter_height"], key):
        return "clutter_height_m"
    return None


def _columns(table: Table, zones: dict[str, str]) -> dict[str, list[Any]]:
    profile: dict[str, list[Any]] = {}
    for name, own_unit in (("distance", "km"), ("height", "m"), ("clutter_height", "m")):
        for unit in (unit for unit in _METRES if f"{name}_{unit}" in table.fields):
            values = table.read(f"{name}_{unit}", table.style.number, required=name != "clutter_height")
            scale = _METRES[unit] / _METRES[own_unit]
            profile.setdefault(
                f"{name}_{own_unit}", [round(scale * x, 12) if x and scale != 1 else x or 0.0 for x in values]
            )
    if "zone" in table.fields and table.column_has_values(table.fields.index("zone")):
        profile["zone"] = table.read("zone", table.label(zones), required=True)
    return profile


def _databank(sheet: Sheet, marks: dict[str, int], options: TableOptions) -> Document:
    if "end_of_profile" not in marks:
        raise UnreadableError("The file is cut short: it has no {End of Profile}.", line=sheet.rows[-1][0])
    points = sheet.rows[marks["begin_of_profile"] + 1 : marks["end_of_profile"]]
    if points and key_of(points[0][1][0]) == "number_of_points":
        number, cells = points.pop(0)
        if [key_of(cell) for cell in cells[1:2]] != [str(len(points))]:
            raise cell_fault(f"The profile has {len(points)} points, not the number stated here.", number, 1)
    table = Table(Sheet([(0, list(_DATABANK_COLUMNS)), *points], sheet.delimiter, sheet.notes), options, str, [])
    profile, rows = _columns(table, _DATABANK_ZONES), table.rows
    for index, (_, cells) in enumerate(rows):
        if cells[3] == "":
            profile["clutter_height_m"][index] = _DEFAULT_CLUTTER_M.get(key_of(cells[2]), 0.0)
    if any([key_of(cell) for cell in cells[:2]] == ["first_point_tx_or_rx", "r"] for _, cells in sheet.rows) and rows:
        profile, rows = {name: values[::-1] for name, values in profile.items()}, rows[::-1]
        profile["distance_km"] = [profile["distance_km"][0] - distance for distance in profile["distance_km"]]
        table.notes.append("The file's profile starts at the receiver, and was turned round.")
    return _document(table, profile, rows)


def _document(table: Table, profile: dict[str, list[Any]], rows: list[Row]) -> Document:
    def position(location: Location) -> Position:
        return (rows[location[1]][0], None) if len(location) > 1 and isinstance(location[1], int) else (None, None)

    return Document(profile, position, notes=table.notes)
