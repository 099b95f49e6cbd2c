"""A table: header detection, column mapping, and errors that name their cell."""

import re
import unicodedata
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, TypeVar

from app.domain.errors import Location, UnreadableError
from app.formats.document import Document, Position
from app.formats.tables.headerless import numbered_heading, numbered_headings
from app.formats.tables.merges import Header, possible_headers, spread_merged_cells
from app.formats.tables.numbers import NumberStyle
from app.formats.tables.options import AmbiguousError, TableOptions
from app.formats.tables.sheet import (
    MISQUOTED,
    UNCALCULATED,
    Cell,
    Merge,
    Row,
    Sheet,
    Uncalculated,
    allow_cells,
    cell_name,
    some_of,
    text_of,
)

T = TypeVar("T")
IGNORE = "ignore"
BOOLEANS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
_ERRORS = frozenset(("#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"))


def key_of(text: Cell) -> str:
    """A heading or a label without its case, spaces and brackets: `Start (UTC)` is `start_utc`."""
    plain = unicodedata.normalize("NFKC", f"{text:.15g}" if isinstance(text, float) else str(text)).casefold()
    return re.sub(r"[\W_]+", "_", plain.replace("%", " percent ")).strip("_")


def cell_label(row: int, column: int) -> str:
    """What `cell_fault` puts before the cause."""
    return f"Cell {cell_name(row, column)}: "


def cell_fault(cause: str | ValueError, row: int, column: int) -> UnreadableError:
    """The refusal of a cell. Its code is `ambiguous` if the cause is an `AmbiguousError`."""
    code = "ambiguous" if isinstance(cause, AmbiguousError) else "invalid_cell"
    return UnreadableError(f"{cell_label(row, column)}{cause}", code=code, line=row, column=column + 1)


@dataclass(frozen=True)
class _HeadingReader:
    """Finds a table's header, and the field that each of its headings stands for. `Table` explains the functions."""

    renamed: Mapping[str, str]
    """The option columns, by the key of the user's heading."""
    field_of: Callable[[str], str | None]
    second_choices: Callable[[str], Iterable[str]]
    last_choices: Callable[[str], Iterable[str]]
    is_known: Callable[[str], bool]
    needed: Sequence[Sequence[str]]

    def fields_in(self, headings: Sequence[Cell]) -> list[str | None]:
        names = [self.renamed.get(key_of(cell), str(cell)) for cell in headings]
        fields = [self._first_choice(name) for name in names]
        for choices in (self.second_choices, self.last_choices):
            for column, name in enumerate(names):
                if name and not fields[column]:
                    fields[column] = next((guess for guess in choices(name) if guess not in fields), None)
        return fields

    def _first_choice(self, name: str) -> str | None:
        if name == IGNORE:
            return IGNORE
        return self.field_of(name) if name else None

    def missing_fields(self, header: Header) -> list[Sequence[str]]:
        """The groups of needed fields of which a header has none."""
        found = set(self.fields_in(header.headings))
        return [group for group in self.needed if found.isdisjoint(group)]

    def best_header(self, sheet: Sheet) -> Header:
        """The first of the headers with the fewest missing fields."""
        headers = list(possible_headers(sheet, self._is_heading))
        whole = next((header for header in headers if not self.missing_fields(header)), None)
        return whole or min(headers, key=lambda header: len(self.missing_fields(header)))

    def _is_heading(self, text: str) -> bool:
        [name] = self.fields_in([text])
        return name is not None and (name == IGNORE or self.is_known(name))


class Table:
    """The rows under a header. `fields` has, for each column, the field that it holds, or None."""

    def __init__(
        self,
        sheet: Sheet,
        options: TableOptions,
        field_of: Callable[[str], str | None],
        needed: Sequence[Sequence[str]],
        *,
        second_choices: Callable[[str], Iterable[str]] = lambda _: (),
        last_choices: Callable[[str], Iterable[str]] = lambda _: (),
        is_known: Callable[[str], bool] = lambda _: True,
        optional: Container[str] = (),
        unique: Container[str] = (),
        keeps_invalid_rows: bool = False,
    ) -> None:
        """The header is the first row that has one field of each group in `needed`.

        - `field_of` gives the field that a heading stands for, or None.
        - `second_choices` gives the fields that a heading stands for only if no other column holds them.
        - `last_choices` does the same, after every column has had its second choice.
        - `is_known` tells whether a field exists. It is for a `field_of` that makes a field of any heading.
        - `optional` fields may go unread, so a formula without its value is not refused in them.
        - `unique` fields take the value of a merged cell only in its first row.
        - With `keeps_invalid_rows`, the caller deals with formulas without values and with `misaligned_rows`.
        """
        if not sheet.rows:
            raise UnreadableError("The table is empty.")
        self.options = options
        self.notes = list(sheet.notes)
        self.misaligned_rows: dict[int, tuple[int, str]] = {}
        """The rows whose cells may be out of their columns, by number: a column to point at, and a message."""
        self._keeps_invalid_rows = keeps_invalid_rows
        self._delimiter = sheet.delimiter

        self._has_header = options.header != "none"
        self._renamed = renamed = {self._key(heading): name for heading, name in options.columns.items()}
        reader = _HeadingReader(renamed, field_of, second_choices, last_choices, is_known, needed)
        if self._has_header:
            header = reader.best_header(sheet)
            self.header_row, _ = sheet.rows[header.last]
        else:
            header = Header(-1, -1, numbered_headings(sheet, options.columns))
            self.header_row = 0
            renamed |= {key: IGNORE for key in map(key_of, header.headings) if key not in renamed}
        self.headings = header.headings
        self.fields = reader.fields_in(self.headings)
        self._require_values([(self.header_row, self.headings)], range(len(self.headings)))
        if missing := reader.missing_fields(header):
            raise self._missing_columns(missing)
        if header.first > 0:
            self.notes.append(f"The rows above the header in row {self.header_row} were skipped as a title.")
        self._check_headings(renamed)

        rows = sheet.rows[header.last + 1 :]
        self._check_merged_headings(sheet.merges, rows)
        self.rows = self._body(rows)
        self._check_quotes(sheet.misquoted)
        shared = [
            heading != "" and str(name) not in unique for heading, name in zip(self.headings, self.fields, strict=True)
        ]
        if covered := spread_merged_cells(self.rows, sheet.merges, shared):
            self.notes.append(f"Merged cells hide other values in {some_of(covered)}. What the sheet shows was used.")
        for heading, values in options.only.items():
            self._keep_only(heading, values)
        used = [column for column, name in enumerate(self.fields) if name and name != IGNORE]
        if not keeps_invalid_rows:
            self._require_values(self.rows, [column for column in used if self.fields[column] not in optional])
        self._note_errors(used)

    def _key(self, heading: str) -> str:
        """The key of a column that an option names."""
        return key_of(heading if self._has_header else numbered_heading(heading))

    def _keep_only(self, heading: str, values: str) -> None:
        """Apply the option only. A misaligned row stays, since its cell may be another column's."""
        keys = list(map(key_of, self.headings))
        if self._key(heading) not in keys:
            raise UnreadableError(f"The option only names {heading[:60]!r}, but the table has no such column.")
        column = keys.index(self._key(heading))
        self.fields[column] = self.fields[column] or IGNORE
        wanted = {value.strip().casefold() for value in values.split("|")}
        is_wanted = [text_of(cells[column]).casefold() in wanted for _, cells in self.rows]
        if not any(is_wanted):
            raise UnreadableError(f"No row has {values[:60]!r} in {self.headings[column]}. Check the option only.")
        kept = [row for row, it_is in zip(self.rows, is_wanted, strict=True) if it_is or row[0] in self.misaligned_rows]
        if skipped := len(self.rows) - len(kept):
            self.notes.append(f"Rows whose {self.headings[column]} is not {values[:60]} were skipped: {skipped:,}.")
        self.rows = kept

    def _missing_columns(self, missing: Sequence[Sequence[str]]) -> UnreadableError:
        wanted = ", ".join(f"{first} (or {', '.join(others)})" if others else first for first, *others in missing)
        if not self._has_header:
            return UnreadableError(f"The option columns maps no column to {wanted}.", code="missing_column")
        seen = ", ".join(str(cell)[:40] for cell in self.headings[:20])
        message = (
            f"The header has no column for {wanted}. It has: {seen}. Map your headings with the option columns, "
            f"such as 'My heading={missing[0][0]}'."
        )
        return UnreadableError(message, code="missing_column", line=self.header_row)

    @staticmethod
    def _require_values(rows: list[Row], columns: Sequence[int]) -> None:
        for number, cells in rows:
            for column in columns:
                if isinstance(cells[column], Uncalculated):
                    raise cell_fault(UNCALCULATED, number, column)

    def _note_errors(self, columns: list[int]) -> None:
        failed = [cell_name(number, at) for number, cells in self.rows for at in columns if cells[at] in _ERRORS]
        if failed:
            self.notes.append(f"These cells hold a spreadsheet's error in place of a value: {some_of(failed)}.")

    def _check_merged_headings(self, merges: list[Merge], rows: list[Row]) -> None:
        """A heading may span columns, as long as only the first has values."""
        for merge in merges:
            if self.header_row not in merge.rows or not merge.columns:
                continue
            first, *others = merge.columns
            if first >= len(self.fields) or self.fields[first] in (None, IGNORE):
                continue
            for column in others:
                is_unnamed = column >= len(self.headings) or self.headings[column] == ""
                if is_unnamed and any(cells[column] != "" for _, cells in rows if column < len(cells)):
                    message = "This heading is merged over several columns with values. Give each its own heading."
                    raise cell_fault(message, self.header_row, first)

    def _check_headings(self, renamed: Mapping[str, str]) -> None:
        if absent := renamed.keys() - set(map(key_of, self.headings)):
            raise UnreadableError(
                f"The option columns names {min(absent)!r}, but the table has no such heading.", line=self.header_row
            )
        for column, name in enumerate(self.fields):
            if name and name != IGNORE and (first := self.fields.index(name)) != column:
                other = cell_name(self.header_row, first) if self._has_header else self.headings[first]
                raise self.ambiguous_column(column, f"This column and {other} are both {name}. Map one to ignore")

    def mapped_heading(self, column: int) -> str:
        """A column's heading, or what the option columns puts in its place."""
        return self._renamed.get(key_of(self.headings[column]), str(self.headings[column]))

    def ambiguous_column(self, column: int, advice: str) -> UnreadableError:
        """The refusal of a column until it is mapped. `advice` ends with the mapping to make."""
        if not self._has_header:
            return UnreadableError(f"Column {column + 1}: {advice} with the option columns.", code="ambiguous")
        return cell_fault(AmbiguousError(f"{advice} with the option columns."), self.header_row, column)

    def _body(self, rows: list[Row]) -> list[Row]:
        """Rows of the header's width. A value beyond the header means that its row is misaligned."""
        width = max(column for column, heading in enumerate(self.headings) if heading != "") + 1
        allow_cells(width * len(rows))
        body = [(number, cells) for number, cells in rows if cells != self.headings]
        if len(body) < len(rows):
            self.notes.append("Repeated header rows were skipped.")
        for number, cells in body:
            if len(cells) != width:
                if beyond := [column for column in range(width, len(cells)) if cells[column] != ""]:
                    advice = "A cell with the delimiter in it needs quotes."
                    if not self._keeps_invalid_rows:
                        raise cell_fault(f"This value has no heading. {advice}", number, beyond[0])
                    self.misaligned_rows[number] = width - 1, f"The row has more cells than the header. {advice}"
                elif len(cells) < width and self._delimiter and not self._has_header:
                    problem = f"The row has {len(cells)} cells, and most rows have {width}."
                    if not self._keeps_invalid_rows:
                        raise cell_fault(problem, number, len(cells) - 1)
                    self.misaligned_rows[number] = len(cells) - 1, problem
                cells[:] = [*cells, *[""] * width][:width]
        self.fields = self.fields[:width]
        self.headings = self.headings[:width]
        return body

    def _check_quotes(self, misquoted: Mapping[int, int | None]) -> None:
        """A quote that is left open does no harm in the last column, if that is not read."""
        last = len(self.fields) - 1
        for number, column in misquoted.items():
            if column == last and self.fields[last] in (None, IGNORE) and number > self.header_row:
                continue
            if not self._keeps_invalid_rows or number <= self.header_row:
                raise UnreadableError(MISQUOTED, line=number)
            self.misaligned_rows[number] = min(column or 0, last), MISQUOTED

    def note_unused_columns(self) -> None:
        """Say which columns were not read."""
        unused = []
        for column, (heading, name) in enumerate(zip(self.headings, self.fields, strict=True)):
            if not name and self.column_has_values(column):
                unused.append(cell_name(self.header_row, column) if heading == "" else str(heading))
        if unused:
            self.notes.append(f"These columns were not used: {', '.join(unused)}.")

    def column_has_values(self, column: int) -> bool:
        """Whether any row has a value there."""
        return any(cells[column] != "" for _, cells in self.rows)

    @cached_property
    def style(self) -> NumberStyle:
        """How the table writes numbers."""
        used = [
            column for column, name in enumerate(self.fields) if name not in (None, IGNORE, "id", "name", "description")
        ]
        return self.style_of(cells[column] for _, cells in self.rows for column in used)

    def style_of(self, cells: Iterable[Cell]) -> NumberStyle:
        """How the table writes numbers, judged by some of its cells only."""
        return NumberStyle.of(cells, self.options.decimal, self._delimiter)

    def read(self, name: str, parse: Callable[[Cell], T], required: bool = False) -> list[T | None]:
        """The values of a field's column; None for an empty cell, and for all if there is no such column."""
        if name not in self.fields:
            return [None] * len(self.rows)
        column = self.fields.index(name)
        values: list[T | None] = []
        for number, cells in self.rows:
            try:
                if required and cells[column] == "":
                    raise ValueError(f"The cell is empty, but {name} is required.")
                values.append(None if cells[column] == "" else parse(cells[column]))
            except ValueError as error:
                raise cell_fault(error, number, column) from None
        return values

    def document(self, values: list[Any]) -> Document:
        """A value for each row, with the positions of its cells."""
        # The document keeps these two lists alive, and not the cells.
        rows = [number for number, _ in self.rows]
        fields = self.fields

        def position(location: Location) -> Position:
            if not location or not isinstance(location[0], int):
                return None, None
            name = ".".join(map(str, location[1:]))
            column = fields.index(name) + 1 if name in fields else None
            return rows[location[0]], column

        return Document(values, position, notes=self.notes)

    def label(self, known: Mapping[str, T]) -> Callable[[Cell], T]:
        """A parser for a column of set words, which the option labels extends."""
        own = {key_of(word): key_of(meaning) for word, meaning in self.options.labels.items()}

        @lru_cache(maxsize=1024, typed=True)
        def parse(cell: Cell) -> T:
            key = own.get(key_of(cell), key_of(cell))
            if key not in known:
                names = ", ".join(dict.fromkeys(map(str, known.values())))
                raise AmbiguousError(f"{str(cell)[:60]!r} is not one of: {names}. Map it with the option labels.")
            return known[key]

        return parse
