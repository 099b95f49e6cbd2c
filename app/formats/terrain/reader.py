"""Detects the format of a terrain profile, and reads those whose columns have a fixed order.

These are tables without a header, Radio Mobile's export and the databank files of ITU-R Study Group 3. Each is given
headings and then read as any other table, by `table.py`. Lines with heights are read by `tracks.py`.
"""

import math
from typing import Any

import numpy as np

from app.domain.errors import UnreadableError
from app.formats.document import Document, HeightUnitGuess
from app.formats.geojson import is_geojson
from app.formats.tables.numbers import NumberStyle, is_number
from app.formats.tables.options import TableOptions
from app.formats.tables.reading import read_sheet
from app.formats.tables.sheet import Cell, Row, Sheet, cell_name
from app.formats.tables.table import cell_fault, cell_label, key_of
from app.formats.terrain.headings import meaning_of
from app.formats.terrain.places import Points
from app.formats.terrain.records import sheet_of_records
from app.formats.terrain.table import HEADER_ROWS, ZONES, ProfileTable, leave_unit_to_stations
from app.formats.terrain.tracks import geojson_track, read_track

_DATABANK_ZONES = {"4": "inland", "3": "coastal_land", "1": "sea"}
_DATABANK_COLUMNS = ["distance_km", "height_m", "ignore", "clutter_height_m", "zone"]
_RADIO_MOBILE_COLUMNS = ["distance_km", "height_m", "ignore", "clutter_height_m", "ignore", "latitude", "longitude"]
# P.452-18 Table 3, by coverage code, for points that state no height of their own.
_DEFAULT_CLUTTER_M = {"3": 10.0, "4": 15.0, "5": 20.0}
_COVERAGE_COLUMN = 2
_CLUTTER_COLUMN = _DATABANK_COLUMNS.index("clutter_height_m")


def read_profile(data: bytes, options: TableOptions) -> Document:
    """The fields of a profile, from a file whose kind its content shows."""
    if track := read_track(data, options.encoding):
        return track.document()
    sheet = read_sheet(data, options)
    if options.header == "none":
        if options.columns:
            return ProfileTable(sheet, options).points().document()
        options = options.model_copy(update={"header": None})  # A table of numbers alone is known as such below.
    # Study Group 3 heads its sections with {Begin of Profile}, and Radio Mobile with **** Path profile ****.
    marks = {
        key_of(cells[0]): index for index, (_, cells) in enumerate(sheet.rows) if str(cells[0]).startswith(("{", "**"))
    }
    if "begin_of_profile" in marks:
        return _databank(sheet, marks, options).document()
    if "path_profile" in marks and "left_site_data" in marks:
        return _radio_mobile(sheet, marks["path_profile"], options).document()
    if sheet.rows and _is_a_point(sheet.rows[0][1]) and not _has_header(sheet):
        return _without_header(sheet, options).document()
    return ProfileTable(sheet, options).points().document()


def read_json_profile(value: Any, options: TableOptions) -> Document | None:
    """The profile in GeoJSON or in an elevation service's reply; None for any other data."""
    geometry = value.get("geometry") if isinstance(value, dict) else None
    if is_geojson(value) or is_geojson(geometry):
        return geojson_track(value).document()
    if (sheet := sheet_of_records(value)) is None:
        return None
    try:
        points = ProfileTable(sheet, options.model_copy(update={"decimal": "point"})).points()
    except UnreadableError as error:
        raise _by_point(error) from None
    points.lines = [None] * len(points.lines)
    return points.document()


def _by_point(error: UnreadableError) -> UnreadableError:
    """The refusal with the number of a point in place of a cell and a line, which JSON does not have."""
    [fault] = error.faults
    message = fault.message
    if fault.line is not None and fault.column is not None:
        cause = message.removeprefix(cell_label(fault.line, fault.column - 1))
        message = f"Point {fault.line}: {cause}" if fault.line else cause
    return UnreadableError(message, code=fault.code)


def _has_header(sheet: Sheet) -> bool:
    """Whether a heading for heights is near the top, perhaps below numbers such as the stations' places."""
    texts = (cell for _, cells in sheet.rows[:HEADER_ROWS] for cell in cells if isinstance(cell, str))
    meanings = (meaning_of(text) for text in texts if text[:1].isalpha())
    return any(meaning and meaning.quantity == "height" for meaning in meanings)


def _is_a_point(cells: list[Cell]) -> bool:
    """Whether a first row holds values, and not headings."""
    values = [cell for cell in cells if cell != ""]
    return sum(map(is_number, values)) >= 2 and all(is_number(cell) or key_of(cell) in ZONES for cell in values)


def _without_header(sheet: Sheet, options: TableOptions) -> Points:
    """A table of numbers alone. The options name its columns by their letters, or else its width shows them."""
    first_line, first = sheet.rows[0]
    width = max(index for index, cell in enumerate(first) if cell != "") + 1
    letters = [cell_name(0, column).removesuffix("0") for column in range(width)]
    named = {key_of(letter): name for letter, name in options.columns.items()}
    if not named.keys().isdisjoint(map(key_of, letters)):
        headings = [named.get(key_of(letter), "ignore") for letter in letters]
        return ProfileTable(_under(headings, sheet.rows, sheet), options.model_copy(update={"columns": {}})).points()
    if width == 4 and _is_distance_x_y_height(sheet, options):
        points = ProfileTable(_under(["distance", "x", "y", "height"], sheet.rows, sheet), options).points()
        points.notes.append("The table has no header. Its columns were taken as distance, x, y and height.")
        return points
    has_zones = width == 3 and not is_number(first[2])
    if width > 2 and not has_zones:
        raise UnreadableError(
            f"The table has {width} columns and no header. Add one, or name them by their letters with the option "
            "columns, as in A=longitude; B=latitude; C=height_m or A=distance_km; B=height_m.",
            code="ambiguous",
            line=first_line,
        )
    sheet.rows.insert(0, (0, ["distance_km", "height_m", "zone"] if has_zones else ["distance_km", "height_m"]))
    points = ProfileTable(sheet, options).points()
    mapped = set(map(key_of, options.columns))
    if "height_m" not in mapped:
        points.notes.append("The table has no header. Its columns were taken as distance and height.")
        points.notes.append(HeightUnitGuess("The heights have no unit, and were taken as m. A header can state it."))
    if "distance_km" not in mapped:
        leave_unit_to_stations(points)
    return points


def _is_distance_x_y_height(sheet: Sheet, options: TableOptions) -> bool:
    """Whether the columns are those of the QGIS Profile Tool: the first grows from 0 in step with the next two."""
    style = NumberStyle.of((cell for _, cells in sheet.rows for cell in cells), options.decimal, sheet.delimiter)
    try:
        distance, x, y = np.array([[style.number(cell) for cell in cells[:3]] for _, cells in sheet.rows]).T
    except ValueError:
        return False
    if len(distance) < 3 or distance[0] != 0 or distance[-1] <= 0:
        return False
    share = distance / distance[-1]
    astray = np.hypot(x - x[0] - share * (x[-1] - x[0]), y - y[0] - share * (y[-1] - y[0]))
    return bool(astray.max() < 0.02 * math.hypot(x[-1] - x[0], y[-1] - y[0]))


def _under(headings: list[str], rows: list[Row], sheet: Sheet) -> Sheet:
    """A sheet with these headings above the rows."""
    misquoted = {number: sheet.misquoted[number] for number, _ in rows if number in sheet.misquoted}
    return Sheet([(0, list(headings)), *rows], sheet.delimiter, sheet.notes, misquoted=misquoted)


def _radio_mobile(sheet: Sheet, start: int, options: TableOptions) -> Points:
    """Radio Mobile's profile.txt, from the row `start` on. The column that it calls Height is the land cover's."""
    rows = sheet.rows[start + 1 :]
    first = next((index for index, (_, cells) in enumerate(rows) if is_number(cells[0])), len(rows))
    width = len(_RADIO_MOBILE_COLUMNS)
    rows = [(number, cells[:width]) for number, cells in rows[first:] if key_of(cells[0]) != "end"]
    points = ProfileTable(_under(_RADIO_MOBILE_COLUMNS, rows, sheet), options).points()
    if any(points.columns["clutter_height_m"]):
        points.notes.append("Radio Mobile's heights of the land cover were taken as clutter.")
    return points


def _databank(sheet: Sheet, marks: dict[str, int], options: TableOptions) -> Points:
    """A databank file of Study Group 3. One that starts at the receiver is reversed."""
    if "end_of_profile" not in marks:
        raise UnreadableError("The file is truncated: it has no {End of Profile}.", line=sheet.rows[-1][0])
    rows = sheet.rows[marks["begin_of_profile"] + 1 : marks["end_of_profile"]]
    if rows and key_of(rows[0][1][0]) == "number_of_points":
        number, cells = rows.pop(0)
        if [key_of(cell) for cell in cells[1:2]] != [str(len(rows))]:
            raise cell_fault(f"The profile has {len(rows)} points, not the number stated here.", number, 1)
    columns = ProfileTable(_under(_DATABANK_COLUMNS, rows, sheet), options, _DATABANK_ZONES)
    without_clutter = [cells for _, cells in columns.table.rows if cells[_CLUTTER_COLUMN] == ""]
    for cells in without_clutter:
        cells[_CLUTTER_COLUMN] = _DEFAULT_CLUTTER_M.get(key_of(cells[_COVERAGE_COLUMN]), 0.0)
    points = columns.points()
    if any(cells[_CLUTTER_COLUMN] for cells in without_clutter):
        points.notes.append("Points without a clutter height were given that of their coverage code (P.452 Table 3).")
    openings = ([key_of(cell) for cell in cells[:2]] for _, cells in sheet.rows)
    starts_at_receiver = ["first_point_tx_or_rx", "r"] in openings
    if starts_at_receiver and rows:
        points.keep(range(len(points.lines))[::-1])
        distances = points.columns["distance_km"]
        points.columns["distance_km"] = [distances[0] - distance for distance in distances]
        points.notes.append("The file's profile starts at the receiver, and was reversed.")
    return points
