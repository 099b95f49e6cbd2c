"""Reads a table with a link or a station on each row: a register, or some proposed links."""

from collections.abc import Sequence

from app.calculations.core.shapes import Shape
from app.calculations.interference.registers.links import LinkFields
from app.domain.errors import InputError
from app.formats.document import Document
from app.formats.tables.joins import Lookup, join
from app.formats.tables.options import TableOptions
from app.formats.tables.reading import read_sheet
from app.uploads.registers.columns import RETURN_FIELDS, register_table
from app.uploads.registers.reading import Reading
from app.uploads.registers.station_columns import has_station_rows
from app.uploads.registers.stations import read_stations


def takes_link(shape: Shape) -> bool:
    """Whether this part of the request takes a link."""
    return any(isinstance(kind, type) and issubclass(kind, LinkFields) for kind in shape.kinds)


def read_links(data: bytes, options: TableOptions, link: Shape, lookups: Sequence[Lookup] = ()) -> Document:
    """A link for each row. A faulty row is marked `unreadable` where a link has that field, and else is refused."""
    sheet = read_sheet(data, options)
    for lookup in lookups:
        join(sheet, lookup, options)
    if has_station_rows(options):
        return read_stations(sheet, options, link)
    table = register_table(sheet, options, link)
    reading = Reading(table, link)
    reading.read_columns()
    reading.finish_rows()
    if not set(RETURN_FIELDS).isdisjoint(table.fields):
        reading.add_returns()
    return table.document(reading.records)


def read_one_link(data: bytes, options: TableOptions, link: Shape) -> Document:
    """The link in a table of one row."""
    rows = read_links(data, options, link)
    if len(rows.value) != 1:
        raise InputError(f"This field takes one link, and the table has {len(rows.value):,}.")
    return Document(rows.value[0], lambda location: rows.position((0, *location)), notes=rows.notes)
