"""The entries of a schedule, from the rows of its table."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any, TypeVar

from app.calculations.hf.network_plan.clock import clock_time, offsets_h
from app.domain.errors import Location, UnreadableError
from app.formats.document import Document, Position
from app.formats.tables.options import TableOptions
from app.formats.tables.schedule_cells import (
    Span,
    frequency_mhz,
    minute_beside,
    months_in,
    says_utc,
    span_in,
)
from app.formats.tables.sheet import Cell, Row, text_of
from app.formats.tables.table import Table, cell_fault, key_of
from app.settings import settings
from app.uploads.hf_schedule.header import NAMES, TIMES, UNITS, Header, Slot, schedule_table, stated

T = TypeVar("T")
_BETWEEN_STATIONS = (r"\s*(?:<-+>|↔|[–—])\s*|\s+(?:[-/]|to)\s+", r"[-/]")
_NO_FREQUENCY = ("", "off", "none", "n_a", "closed", "qrt")
"""The keys of such cells. That of a dash is empty."""


class _Schedule:
    """A table whose rows give the entries of a schedule."""

    def __init__(self, table: Table) -> None:
        header = Header(table)
        self._table, self._columns, self._grid = table, header.columns, header.grid
        self._labels = {key_of(word): meaning for word, meaning in table.options.labels.items()}
        holders = [slot.column for slot in self._grid]
        holders += [column for name, column in self._columns.items() if name.endswith("frequency")]
        self._style = table.style_of(cells[column] for _, cells in table.rows for column in holders)

    def _read(self, row: Row, column: int, parse: Callable[[Cell], T]) -> T:
        number, cells = row
        try:
            return parse(cells[column])
        except ValueError as error:
            raise cell_fault(error, number, column) from None

    def _slots(self, row: Row) -> list[Slot]:
        if self._grid:
            return self._grid
        spans: dict[str | None, Span] = {}
        for zone, suffix in ((None, ""), ("utc", "_utc"), ("local", "_local")):
            start, end, whole = (self._columns.get(f"{name}{suffix}") for name in TIMES)
            if start is not None and end is not None:
                pairs = ((start, end), (end, start))
                span = Span(*(self._read(row, at, partial(minute_beside, other_end=row[1][to])) for at, to in pairs))
            elif whole is not None:
                span, end = self._read(row, whole, span_in), whole
            else:
                continue
            spans["utc" if says_utc(row[1][end]) else zone] = span
        return [Slot(spans, self._columns["frequency"])]

    def _whose(self, row: Row) -> dict[str, Any]:
        """The circuit or the net of a row. An empty cell may mean "as above", so it is not taken for every circuit."""
        names = [name for name in NAMES if name in self._columns]
        given = {name: _name(row[1][self._columns[name]]) for name in names}
        if given.get("station") or given.get("other_station"):
            names = ["station", "other_station"]
            if all(map(given.get, names)):
                return {"terminals": [given[name] for name in names]}
        elif circuit := given.get("circuit"):
            splits = (re.split(pattern, circuit) for pattern in _BETWEEN_STATIONS)
            ends = next((parts for parts in splits if len(parts) == 2 and all(parts)), None)
            return {"circuit": circuit} if ends is None else {"terminals": ends}
        elif given.get("circuit_name"):
            return {"circuit": given["circuit_name"]}
        elif given.get("net"):
            return {"net": given["net"]}
        if not names:
            return {}
        empty = next(name for name in names if not given[name])
        raise cell_fault(
            "The cell is empty. Name the stations or the circuit in each row.", row[0], self._columns[empty]
        )

    def _frequencies(self, row: Row, column: int) -> list[float]:
        """Those in a cell: none, one, or a first and a second choice as in `5120/6830`."""
        headings = [column, *self._columns.values()] if self._grid else [column]
        unit = next(filter(None, (stated(self._table.mapped_heading(one), UNITS) for one in headings)), None)

        def parse(cell: Cell) -> list[float]:
            if key_of(cell) in _NO_FREQUENCY and not re.search(r"[^\w\s/–—-]", str(cell)):
                return []
            parts: list[Cell] = [cell] if not isinstance(cell, str) else [one.strip() for one in cell.split("/")]
            return [frequency_mhz(self._labels.get(key_of(one), one), unit, self._style) for one in parts]

        return self._read(row, column, parse)

    def entries(self, row: Row) -> Iterator[tuple[dict[str, Any], int]]:
        """The entries of a row, each with the column of its frequency."""
        number, cells = row
        shared = self._whose(row)
        if "months" in self._columns and cells[self._columns["months"]] != "":
            shared["months"] = self._read(row, self._columns["months"], months_in)
        if "solar_level" in self._columns and (level := text_of(cells[self._columns["solar_level"]])):
            shared["solar_level"] = level
        for slot in self._slots(row):
            choices = self._frequencies(row, slot.column)
            if choices and "second_frequency" in self._columns:
                choices += self._frequencies(row, self._columns["second_frequency"])
            if len(choices) > 2:
                raise cell_fault("A span takes one frequency and one second choice.", number, slot.column)
            if choices:
                frequencies = dict(zip(("frequency_mhz", "second_frequency_mhz"), choices, strict=False))
                for times in self._times(slot.spans, shared.get("months")):
                    yield shared | times | frequencies, slot.column

    def _times(self, spans: dict[str | None, Span], months: list[int] | None) -> list[dict[str, Any]]:
        """The fields of a span. With the option timezone it is turned into UTC, for the months of each offset."""
        timezone = self._table.options.timezone
        if "utc" in spans or ("local" in spans and timezone is None):
            return [{key: time for zone, span in spans.items() if zone for key, time in _ends(span, zone).items()}]
        if timezone is None:
            message = "The times state no zone. Add (UTC) or (local) to a heading, or set the option timezone."
            raise UnreadableError(message, code="ambiguous", line=self._table.header_row)
        by_offset = defaultdict(list)
        for month in months or range(1, 13):
            by_offset[_offset_h(timezone, month)].append(month)
        span = spans.get("local") or spans[None]
        return [_ends(span, "utc", -offset_h) | {"months": some} for offset_h, some in by_offset.items()]


@lru_cache(maxsize=120)
def _offset_h(timezone: str, month: int) -> float:
    return offsets_h(timezone, None, month)[15 - 1]


def _ends(span: Span, zone: str, shift_h: float = 0) -> dict[str, str]:
    start, end = (clock_time(0, minute / 60 + shift_h) for minute in span)
    return {f"start_{zone}": start, f"end_{zone}": end}


def _name(cell: Cell) -> str:
    """Our CSV files put an apostrophe before a name that a spreadsheet would take for a formula."""
    return re.sub(r"^'(?=[=+\-@])", "", text_of(cell))


def read_schedule(data: bytes, options: TableOptions) -> Document:
    """The entries of `schedule`. One that is repeated, as on the sheets of both its stations, counts once."""
    table = schedule_table(data, options)
    schedule = _Schedule(table)
    table.note_unused_columns()
    found: dict[str, tuple[dict[str, Any], Position]] = {}
    for row in table.rows:
        for entry, column in schedule.entries(row):
            key = repr(entry | {"terminals": sorted(entry.get("terminals", ()))})
            found.setdefault(key, (entry, (row[0], column + 1)))
        settings().allow("items", len(found))
    if not found:
        raise UnreadableError("The table has no frequencies.", line=table.header_row)
    positions = [position for _, position in found.values()]

    def position(location: Location) -> Position:
        if not location or not isinstance(location[0], int):
            return None, None
        line, column = positions[location[0]]
        return line, column if "frequency" in str(location[-1]) else None

    return Document([entry for entry, _ in found.values()], position, notes=table.notes)
