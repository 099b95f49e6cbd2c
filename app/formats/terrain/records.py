"""Lays out the JSON of an elevation service as a table, with a row for each point."""

from typing import Any

from app.formats.tables.coordinates import place_fields
from app.formats.tables.headings import grid_fields
from app.formats.tables.sheet import Cell, Sheet
from app.formats.terrain.headings import meaning_of

_LISTS_IN_METRES = ("results", "elevations")
"""Where Google, Open Topo Data, Open-Elevation and IGN put their points. All of them give metres."""


def sheet_of_records(value: Any) -> Sheet | None:
    """The rows of a list of objects with heights, numbered from 1; None if the value has no such list, or several."""
    lists = value if isinstance(value, dict) else {"": value}
    found = [sheet for name, records in lists.items() if (sheet := _sheet(records, name in _LISTS_IN_METRES))]
    return found[0] if len(found) == 1 else None


def _sheet(records: Any, is_in_metres: bool) -> Sheet | None:
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        return None
    points = [_flattened(record) for record in records]
    keys = dict.fromkeys(key for point in points for key in point)
    meanings = {key: meaning for key in keys if (meaning := meaning_of(key))}
    heights = [key for key, meaning in meanings.items() if meaning.quantity == "height"]
    if not heights:
        return None
    headings: list[Cell] = [
        f"{key} (m)" if is_in_metres and key in heights and meaning.unit is None else key
        for key, meaning in meanings.items()
    ]
    places = [key for key in keys if place_fields(key) or grid_fields(key)]
    rows = [(number, [_cell(point.get(key)) for key in (*meanings, *places)]) for number, point in enumerate(points, 1)]
    return Sheet([(0, [*headings, *places]), *rows])


def _flattened(record: dict[Any, Any]) -> dict[str, Any]:
    """A point's members, with those of its `location`, where Google and Open Topo Data keep its place."""
    place = record.get("location")
    members = record | place if isinstance(place, dict) else record
    return {str(key): value for key, value in members.items()}


def _cell(value: Any) -> Cell:
    return "" if value is None else str(value)
