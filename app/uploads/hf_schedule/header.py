"""What the columns of a schedule's table mean."""

import re
from collections.abc import Container
from contextlib import suppress
from typing import NamedTuple

from app.domain.errors import UnreadableError
from app.formats.tables.headings import meanings_of, words_of
from app.formats.tables.options import AmbiguousError, TableOptions
from app.formats.tables.reading import read_sheet
from app.formats.tables.schedule_cells import (
    Span,
    minute_of_day,
    says_utc,
    span_in,
)
from app.formats.tables.sheet import Cell
from app.formats.tables.table import IGNORE, Table, cell_fault, key_of
from app.uploads.cells import COMMENT_HEADINGS

_ZONES = {"utc": "utc", "gmt": "utc", "z": "utc", "zulu": "utc", "local": "local", "lt": "local"}
UNITS = ("khz", "mhz")
_HEADINGS = {
    "station": "(from )?station( (a|1))?|terminal (a|1)|a|base|hub",
    "other_station": "(other|to|remote) station|(station|terminal) (b|2)|b|outstation|correspondent",
    "circuit": "circuit|link|path|stations|terminals",
    "circuit_name": "(circuit|link) name",
    "net": "net( name)?",
    "months": "months?",
    "solar_level": "solar level",
    "second_frequency": "(second|2nd|secondary|alternate|alternative|alt|backup)( choice| frequency)?|frequency 2",
    "frequency": "(first choice|primary|main)( frequency)?|frequency( 1)?|qrg",
    "start": "(start|begin)( time| hour)?|time (start|from|on)|from time",
    "end": "(end|stop|until)( time| hour)?|time (end|to|off)|to time",
    "span": "times?|hours?|span|period|time slot|slot",
    "from": "from",
    "to": "to",
    # What our own tables add.
    IGNORE: "channel|service|wave|(second )?status|meets target|keeps constraints|(other )?scan list|tx power w"
    "|(worst )?reliability percent|(least )?mode availability percent",
}
TIMES = ("start", "end", "span")
_GRID = ("a grid's first hour", "columns of hours")
NAMES = ("circuit", "station", "other_station", "circuit_name", "net")
_NEEDED = [
    ["start_utc", "start_local", "start", "span_utc", "span_local", "span", "from", _GRID[1]],
    ["frequency", *NAMES, "from", "months"],
]
_DAYS = "days?|weekdays?|dow"
_DAILY = ("", "daily", "all", "all_days", "every_day", "everyday", "mon_sun", "monday_sunday", "1_7", "1234567")
_UNJUDGED = {
    _DAYS: "A schedule is judged as the same on every day",
    "dates?|valid|validity|effective|expires|expiry|seasons?|years?": "A row's period can be given only as Months",
    "rx|tx|receive|receiving|transmit|listen|duplex|split|offset|khz|mhz|frequency|frequencies": "A row is judged "
    "on one frequency for both directions, and one second choice",
    "power|watts?|antenna|aerial": "Powers and antennas are those of the request's stations and circuits",
    "zone|timezone|tz": "A zone is read only from a time's heading or the option timezone",
}
"""The words in the headings of unread columns that would change what a row means."""


def stated(heading: str, known: Container[str]) -> str | None:
    """The zone or the unit that a heading states."""
    return next((word for word in words_of(heading) if word in known), None)


def _zone_in(heading: str) -> str | None:
    return _ZONES.get(stated(heading, _ZONES) or "")


def _field_of(heading: str) -> str | None:
    """A time's field ends in its zone, if it states one. `UTC+2` is no zone here, so such a column must be mapped."""
    zone = _zone_in(heading)
    words = " ".join(word for word in words_of(heading) if word not in _ZONES and word not in UNITS)
    if any(one.quantity == "frequency" for one in meanings_of(heading)) or (
        words in ("", "channel") and stated(heading, UNITS)
    ):
        return "frequency"
    if zone:
        words = words.removesuffix(" time")  # as in Circuit (local time)
        words = {"from": "start", "to": "end", "": "span"}.get(words, words)
    name = next((name for name, pattern in _HEADINGS.items() if re.fullmatch(pattern, words)), None)
    return f"{name}_{zone}" if zone and name in TIMES else name


def _heading_span(heading: Cell) -> Span | int | None:
    """The span of a grid's column, or the minute at which its hour starts."""
    with suppress(ValueError):
        return span_in(heading)
    with suppress(ValueError):
        return minute_of_day(heading)
    return None


def _grid_fields(heading: str) -> list[str]:
    """A grid has at least two columns of hours, which tells its header from a title with a number in it."""
    is_workbook_time = re.fullmatch(r"\d{1,4}\.0|1 day, 0:00:00", heading)
    return [*_GRID, f"hours {heading}"] if is_workbook_time or _heading_span(heading) is not None else []


def schedule_table(data: bytes, options: TableOptions) -> Table:
    """The table in a file, with its headings read as a schedule's."""
    return Table(read_sheet(data, options), options, _field_of, _NEEDED, second_choices=_grid_fields)


class Slot(NamedTuple):
    """A span of one row, on each clock that the table gives, and the column of its frequency."""

    spans: dict[str | None, Span]
    column: int


class Header:
    """The column of each field, and the columns of hours if the table is a grid. It refuses an ambiguous table."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self.columns = {name: column for column, name in enumerate(table.fields) if name and name != IGNORE}
        self.grid = self._grid_slots() if _GRID[1] in self.columns else []
        if self.grid and "frequency" in self.columns:
            problem = "The columns of hours hold the frequencies too. Delete them, or map this column to ignore"
            raise table.ambiguous_column(self.columns["frequency"], problem)
        self._name_from_and_to()
        if not self.grid and "frequency" not in self.columns:
            message = "The header has no column for frequency. Map it with the option columns: 'My heading=frequency'."
            raise UnreadableError(message, code="missing_column", line=table.header_row)
        for name, other in [("station", "other_station"), *((f"start{z}", f"end{z}") for z in ("", "_utc", "_local"))]:
            self._need_both(name, other)
        self._refuse_unjudged_columns()
        self._refuse_unknown_circuits()

    def _name_from_and_to(self) -> None:
        """`From` and `To` are stations if other columns give the time, and otherwise they are the time."""
        has_time = self.grid or any(name.startswith(TIMES) for name in self.columns)
        for name, as_station, as_time in (("from", "station", "start"), ("to", "other_station", "end")):
            if name in self.columns:
                column = self.columns.pop(name)
                zones = [one.removeprefix("start") for one in self.columns if one.startswith("start")]
                lacks_end = name == "to" and zones and f"end{zones[0]}" not in self.columns
                field = f"end{zones[0]}" if lacks_end else as_station if has_time else as_time
                if self.columns.setdefault(field, column) != column:
                    raise self._table.ambiguous_column(column, f"Another column is {field} too. Map one to ignore")

    def _need_both(self, first: str, second: str) -> None:
        for given, other in ((first, second), (second, first)):
            if given in self.columns and other not in self.columns:
                advice = f"This column is {given}, but none is {other}. Add one, or map it"
                raise self._table.ambiguous_column(self.columns[given], advice)

    def _refuse_unjudged_columns(self) -> None:
        """Without such a column the rows would say something else. One of days that are all daily says nothing."""
        table = self._table
        for column, name in enumerate(table.fields):
            if name is None and table.column_has_values(column):
                heading = table.mapped_heading(column)
                words = [*words_of(heading), *key_of(heading).split("_")]
                kinds = [kind for kind in _UNJUDGED if any(re.fullmatch(kind, word) for word in words)]
                if kinds == [_DAYS] and all(key_of(cells[column]) in _DAILY for _, cells in table.rows):
                    table.fields[column] = IGNORE
                elif kinds:
                    problem = f"{_UNJUDGED[kinds[-1]]}. To check the rows without {heading[:60]!r}, map it to ignore"
                    raise table.ambiguous_column(column, problem)

    def _refuse_unknown_circuits(self) -> None:
        """Rows that name no circuit are for every circuit, which would be wrong if an unread column names theirs."""
        table = self._table
        if self.columns.keys().isdisjoint(NAMES):
            for column, name in enumerate(table.fields):
                is_comment = key_of(table.headings[column]) in COMMENT_HEADINGS
                if name is None and not is_comment and table.column_has_values(column):
                    problem = "Unknown column, and no other names the circuit. Map it to circuit, or to ignore,"
                    raise table.ambiguous_column(column, problem)

    def _grid_slots(self) -> list[Slot]:
        """The columns of a grid. Any heading may state the zone of them all."""
        table = self._table
        named = [table.mapped_heading(column) for column in self.columns.values()]
        zones = {_zone_in(one) for one in named if _field_of(one)} | {"utc" for one in named if says_utc(one)}
        zones.discard(None)
        zone = zones.pop() if len(zones) == 1 else None
        slots = []
        last_hour_min = None
        for name, column in self.columns.items():
            if name not in _GRID and not name.startswith("hours "):
                continue
            is_mapped = table.mapped_heading(column) != str(table.headings[column])
            span = _heading_span(table.mapped_heading(column) if is_mapped else table.headings[column])
            if span is None:
                raise cell_fault("Expected an hour or a span such as 0600-1200.", table.header_row, column)
            if isinstance(span, int):
                if last_hour_min is not None and (span - last_hour_min) % (24 * 60) != 60:
                    problem = "This hour does not follow the one before. Write each heading as a span: 0600-0900."
                    raise cell_fault(AmbiguousError(problem), table.header_row, column)
                last_hour_min = span
                span = Span(span, span + 60)
            slots.append(Slot({zone: span}, column))
        return slots
