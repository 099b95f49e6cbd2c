"""Completes a table's rows with the columns of other tables, as when sites and antennas have files of their own."""

from dataclasses import dataclass

from app.domain.errors import UnreadableError
from app.formats.files import in_file
from app.formats.tables.options import TableOptions
from app.formats.tables.reading import read_sheet
from app.formats.tables.sheet import Cell, Sheet, allow_cells, some_of, text_of
from app.formats.tables.table import key_of


@dataclass(frozen=True)
class Lookup:
    """A file with a row for each value of a key."""

    name: str
    data: bytes
    key: str
    """The heading of the key, in both tables."""


def join(sheet: Sheet, lookup: Lookup, options: TableOptions) -> None:
    """Append the lookup's columns. Both tables start with their header. A row without a match gets empty cells."""
    column = _key_column(sheet, lookup.key)
    with in_file(lookup.name):
        other = read_sheet(lookup.data, options.model_copy(update={"sheet": None}))
        headings, by_key = _by_key(other, _key_column(other, lookup.key))
    sheet.notes += [f"{lookup.name}: {note}" for note in other.notes]
    (_, header), *body = sheet.rows
    width = len(header)
    allow_cells((width + len(headings)) * len(body))
    unmatched = []
    for number, cells in body:
        cells += [""] * (width - len(cells))
        found = headings if cells == header else by_key.get(text_of(cells[column]))
        if found is None:
            unmatched.append(number)
        cells[width:width] = found or [""] * len(headings)
    header += headings
    if unmatched:
        sheet.notes.append(
            f"{lookup.name} has no readable row for the {lookup.key} of these lines: {some_of(unmatched)}."
        )


def _key_column(sheet: Sheet, key: str) -> int:
    keys = [key_of(cell) for _, cells in sheet.rows[:1] for cell in cells]
    if key_of(key) not in keys:
        message = f"The option join names the key {key[:60]!r}, but the first row has no such heading."
        raise UnreadableError(message, code="missing_column")
    return keys.index(key_of(key))


def _by_key(sheet: Sheet, column: int) -> tuple[list[Cell], dict[str, list[Cell]]]:
    """The headings and the rows, without the key's column. Rows whose cells may be misaligned are left out."""
    (_, header), *body = sheet.rows
    width = len(header)
    found: dict[str, list[Cell]] = {}
    for number, cells in body:
        if number in sheet.misquoted or any(cell != "" for cell in cells[width:]):
            continue
        values = [*cells, *[""] * width][:width]
        key = text_of(values.pop(column))
        if key and found.setdefault(key, values) != values:
            raise UnreadableError(f"Duplicate key {key[:60]!r} with other values. Keep one row.", line=number)
    return header[:column] + header[column + 1 :], found
