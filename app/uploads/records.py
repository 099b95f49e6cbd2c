"""Reads a table with an object on each row, such as test points or interferers."""

import difflib
import math
import re
from collections.abc import Sequence
from contextlib import suppress

from app.calculations.core.shapes import Shape
from app.formats.document import Document
from app.formats.tables.coordinates import read_places, refuse_stray_parts
from app.formats.tables.headings import fields_meant, grid_fields
from app.formats.tables.options import TableOptions
from app.formats.tables.reading import read_sheet
from app.formats.tables.sheet import some_of
from app.formats.tables.table import IGNORE, Table, key_of
from app.uploads.cells import COMMENT_HEADINGS, Cells, field_named, path_of, shape_at
from app.uploads.placemarks import place_prefix

_TOTALS = frozenset(("total", "totals", "sum", "grand_total"))
_WATTS = "tx_power_w"
_DBW = "tx_power_dbw"
_QUANTITY_OF_UNIT = {
    unit: quantity
    for quantity, units in {
        "level": "db dbi dbd dbw dbm w kw",
        "frequency": "hz khz mhz ghz",
        "length": "m km ft mi",
        "angle": "deg",
        "share": "percent",
    }.items()
    for unit in units.split()
}
_VAGUE_WORDS = frozenset(("tx", "rx", "name", "of", "to", "in", "per", *_QUANTITY_OF_UNIT))


def read_records(data: bytes, options: TableOptions, shape: Shape) -> Document:
    """Objects of some shape. Other columns are ignored, unless one may be a field under a wrong name."""
    prefix = place_prefix(shape)
    place = [] if prefix is None else [f"{prefix}latitude_deg", f"{prefix}longitude_deg"]
    locator = f"{prefix}locator"

    def takes(name: str) -> bool:
        is_of_place = prefix is not None and re.fullmatch(rf"{prefix}(l(at|ong)itude_[a-z]+|locator)", name)
        return bool(is_of_place or shape.child(name))

    def field_of(heading: str) -> str | None:
        named = field_named(heading)
        return named if named and (shape_at(shape, path_of(named)) or named == locator) else None

    def second_choices(heading: str) -> list[str]:
        meant = fields_meant(heading, prefix or "")
        return list(filter(takes, [*meant, locator] if "tx_locator" in meant else meant))

    def last_choices(heading: str) -> list[str]:
        meant = ["name"] if "id" in fields_meant(heading) else [f"{prefix}{name}" for name in grid_fields(heading)]
        return list(filter(takes, meant))

    choices = _choices(shape, place, locator)
    needed = choices + [[name] for name in shape.required() if name not in place]
    if not needed:
        needed = [shape.names()]  # Where no field is required, any one of them shows which row is the header.
    sheet = read_sheet(data, options)
    table = Table(sheet, options, field_of, needed, second_choices=second_choices, last_choices=last_choices)
    if _DBW in table.fields and _WATTS in table.fields:
        loose = [at for at in map(table.fields.index, (_WATTS, _DBW)) if field_of(table.mapped_heading(at)) is None]
        if loose:
            table.fields[loose[0]] = None  # A loosely named column may be some other power.
    _drop_totals(table)
    read_places(table, prefix or "")
    if place:
        refuse_stray_parts(table)
    _refuse_near_misses(table, shape, choices)
    table.note_unused_columns()
    columns = [
        (column, path_of(name))
        for column, name in enumerate(table.fields)
        if name and name != IGNORE and shape_at(shape, path_of(name))
    ]
    cells = Cells(table, ((row[column], shape_at(shape, path)) for _, row in table.rows for column, path in columns))
    records = [cells.fields(row, columns, shape) for row in table.rows]
    unweighted = [number for (number, _), record in zip(table.rows, records, strict=True) if "weight" not in record]
    if 0 < len(unweighted) < len(records):
        table.notes.append(f"These rows have no weight, so their weight is 1: {some_of(unweighted)}.")
    return table.document(records)


def _drop_totals(table: Table) -> None:
    """Leave out a last row of totals, whose sums of coordinates could pass for a place."""
    if len(table.rows) < 3 or _TOTALS.isdisjoint(map(key_of, table.rows[-1][1])):
        return
    for column in zip(*(cells for _, cells in table.rows), strict=True):
        with suppress(ValueError):
            *values, last = map(table.style.number, column)
            if last != 0 and math.isclose(sum(values), last, rel_tol=1e-3):
                number, _ = table.rows.pop()
                table.notes.append(f"Row {number} holds totals, and was skipped.")
                return


def _choices(shape: Shape, place: Sequence[str], locator: str) -> list[list[str]]:
    """The fields that an object needs unless an alternative column is given, each with that column."""
    takes_locator = locator in shape.names()
    choices = [[name, locator] for name in place if takes_locator or name in shape.required()]
    if shape.child(_WATTS) and shape.child(_DBW):
        choices.append([name for name in (_DBW, _WATTS, "eirp_dbw") if shape.child(name)])
    return choices


def _refuse_near_misses(table: Table, shape: Shape, choices: list[list[str]]) -> None:
    """Ignoring such a column would put a default in place of the user's value."""
    given = {name.partition(".")[0] for name in table.fields if name} | {"name"}
    # The header has one of each choice, so the other is not missed.
    given |= {name for choice in choices for name in choice}
    absent = [name for name in shape.names() if name not in given and not name.endswith("locator")]
    for column, name in enumerate(table.fields):
        key = key_of(table.headings[column])
        if name is not None or key in COMMENT_HEADINGS or not table.column_has_values(column):
            continue
        parent = field_named(str(table.headings[column])).partition(".")[0]
        nearest = parent if shape.child(parent) else _resembled_field(key, absent)
        if nearest is not None:
            problem = f"Unknown column. Did you mean {nearest!r}? Map it to a field, or to ignore,"
            raise table.ambiguous_column(column, problem)


def _resembled_field(key: str, names: Sequence[str]) -> str | None:
    """A field that is spelt nearly so, that shares a word with the heading, or that has the same kind of unit."""
    words = [word for word in key[:100].split("_") if word not in _VAGUE_WORDS]
    for name in names:
        own_words = [word for word in name.split("_") if word not in _VAGUE_WORDS]
        # Many lists have a height, which is not a misspelling of weight.
        candidates = (word for word in words if word != "height" or word in own_words)
        if any(difflib.get_close_matches(word, own_words, cutoff=0.75) for word in candidates):
            return name
    quantity = _quantity_of(key)
    if quantity is None:
        return None
    return next((name for name in names if _quantity_of(name) == quantity), None)


def _quantity_of(name: str) -> str | None:
    """The kind of quantity that the unit at the end of a name measures."""
    return _QUANTITY_OF_UNIT.get(name.rpartition("_")[2])
