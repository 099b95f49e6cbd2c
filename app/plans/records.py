"""Reads a table with an object on each row, such as test points or interferers."""

from app.calculations.core.shapes import Shape
from app.calculations.core.validation import suggestion
from app.formats.document import Document
from app.formats.tables.options import TableOptions
from app.formats.tables.sheet import read_sheet
from app.formats.tables.table import IGNORE, Table, cell_fault, key_of
from app.plans.cells import REMARKS, Cells, field_named, path_of, shape_at

_ALSO_CALLED = {
    "latitude_deg": ("lat", "latitude", "lat_deg"),
    "longitude_deg": ("lon", "lng", "long", "longitude", "lon_deg"),
    "name": ("id", "site", "point", "label"),
}
_SPELLINGS = {spelling: name for name, spellings in _ALSO_CALLED.items() for spelling in spellings}


def read_records(data: bytes, options: TableOptions, shape: Shape) -> Document:
    """Objects of some shape. A column that is none of its fields is refused, since it may be one misspelt."""

    def field_of(heading: str) -> str | None:
        named = field_named(heading)
        return next((name for name in (named, _SPELLINGS.get(named)) if name and shape_at(shape, path_of(name))), None)

    needed = [[name] for name in shape.required()] or [shape.names()]
    table = Table(read_sheet(data, options), options, field_of, needed)
    for column, name in enumerate(table.fields):
        if name is None and table.column_has_values(column) and key_of(table.headings[column]) not in REMARKS:
            hint = suggestion(field_named(str(table.headings[column])), shape.names())
            message = f"This heading is no field.{hint} Map it to a field, or to ignore, with the option columns."
            raise cell_fault(message, table.header_row, column)
    table.note_unused_columns()
    columns = [(column, path_of(name)) for column, name in enumerate(table.fields) if name and name != IGNORE]
    cells = Cells(table, ((row[column], shape_at(shape, path)) for _, row in table.rows for column, path in columns))
    return table.document([cells.fields(row, columns, shape) for row in table.rows])
