"""Reads outage logs: a row for each outage, for each up or down period, for each change of state, or for each poll."""

import re
from collections.abc import Mapping
from datetime import datetime, time, timedelta
from itertools import pairwise
from typing import Any

from app.domain.availability.outage_log import CAUSES, COMPONENTS, UNKNOWN
from app.formats.document import Document
from app.formats.logs.columns import LogColumns, log_table
from app.formats.logs.ends import OutageFinder
from app.formats.logs.entry import Entry
from app.formats.logs.polls import Gap
from app.formats.logs.states import State, state_of
from app.formats.tables.options import AmbiguousError, TableOptions
from app.formats.tables.sheet import Cell, some_of
from app.formats.tables.table import BOOLEANS, IGNORE, Table, key_of
from app.formats.tables.times import Times

_COMPONENTS = {name: name for name in COMPONENTS} | {"les": "land_earth_station", "mes": "mobile_earth_station"}
_CAUSES: dict[str, str] = {name: name for name in CAUSES}
_TOTAL = re.compile(r"(grand_)?(totals?|sum)(_.*)?")


def read_log(data: bytes, options: TableOptions) -> Document:
    """The events of an outage log, with notes on how they were found."""
    table = log_table(data, options)
    columns = LogColumns(table)
    _drop_totals(table, columns)
    if not table.rows:
        table.notes.append("The log has no events, so the period counts as fully available.")
    finder = OutageFinder(table, columns)
    entries = _entries(table, columns)
    outages = _without_ignored(table, columns, finder.outages(entries))
    _spread_undated(table, columns, outages)
    gaps = [
        gap for gap in finder.gaps if not any(columns.ignores(entries[gap.row].cells[at]) for at in columns.sources)
    ]
    for column in columns.sources:
        if table.fields[column] != "component":
            table.fields[column] = "source" if finder.has_paired_rows else None
    table.note_unused_columns()
    # From here on the table has a row for each event, so that an error in an event leads back to its cell.
    table.rows = [(outage.number, outage.cells) for outage in outages]
    events = _events(table, columns, outages)
    table.rows += [(entries[gap.row].number, entries[gap.row].cells) for gap in gaps]
    return table.document([*events, *map(_gap_event, gaps)])


def _drop_totals(table: Table, columns: LogColumns) -> None:
    start = columns.first("start", "start_date")
    if not table.rows or start is None:
        return
    number, cells = table.rows[-1]
    first = next(cell for cell in cells if cell != "")
    if _TOTAL.fullmatch(key_of(first)) and cells[start] in ("", first):
        table.rows.pop()
        table.notes.append(f"Row {number} was skipped as a totals row.")


def _entries(table: Table, columns: LogColumns) -> list[Entry]:
    times = Times(table, "start", "end")
    starts = times.instants("start")
    entries = []
    for (number, cells), start, end in zip(table.rows, starts, times.ends(starts), strict=True):
        state = State.OTHER if columns.state is None else columns.state_of(cells[columns.state])
        entries.append(Entry(number=number, cells=cells, start=start, end=end, state=state))
    return entries


def _without_ignored(table: Table, columns: LogColumns, outages: list[Entry]) -> list[Entry]:
    """Leave out each row whose cause, state, component or source the option labels maps to ignore."""
    if IGNORE not in map(key_of, table.options.labels.values()):
        return outages
    searched = [column for column, name in enumerate(table.fields) if name in ("cause", "state")] + columns.sources
    ignored = {one.number for one in outages if any(columns.ignores(one.cells[column]) for column in searched)}
    if ignored:
        table.notes.append(f"Skipped rows with a label that is mapped to ignore: {some_of(sorted(ignored))}.")
    return [one for one in outages if one.number not in ignored]


def _spread_undated(table: Table, columns: LogColumns, outages: list[Entry]) -> None:
    """Outages with a date and a duration but no time of day would all begin at midnight, and hide each other."""
    column = columns.first("start", "start_date")
    assert column is not None
    for outage in outages:
        cell = outage.cells[column]
        if outage.start.time() != time() or (isinstance(cell, str) and ":" in cell):
            return
    timed = [one for one in outages if one.length is not None and one.end == one.end_by(one.length)]
    moved = []
    for earlier, later in pairwise(sorted(timed, key=lambda outage: outage.start)):
        assert earlier.end is not None
        assert later.length is not None
        if later.start < earlier.end and earlier.end.year < 2200:
            later.start = earlier.end + timedelta(minutes=1)  # So that they stay two interruptions.
            later.end = later.end_by(later.length)
            moved.append(later.number)
    if moved:
        table.notes.append(
            f"These outages have no time of day, so each was placed after the previous one: {some_of(moved)}."
        )


def _written(instant: datetime | None) -> str | None:
    return None if instant is None else instant.isoformat()


def _gap_event(gap: Gap) -> dict[str, Any]:
    event: dict[str, Any] = {"gap": True, "start": _written(gap.start), "end": _written(gap.end)}
    if gap.poll_interval is not None:
        event["poll_interval_s"] = gap.poll_interval.total_seconds()
    return event


def _events(table: Table, columns: LogColumns, outages: list[Entry]) -> list[dict[str, Any]]:
    components = _words(table, columns, "component", _COMPONENTS)
    causes = _words(table, columns, "cause", _CAUSES)
    call_processing_only = table.read("call_processing_only", table.label(BOOLEANS))
    events = []
    for index, outage in enumerate(outages):
        event: dict[str, Any] = {
            "component": components[index],
            "cause": causes[index],
            "start": outage.start.isoformat(),
            "end": _written(outage.end),
        }
        if call_processing_only[index]:
            event["call_processing_only"] = True
        events.append(event)
    return events


def _words(table: Table, columns: LogColumns, name: str, known: Mapping[str, Any]) -> list[str]:
    """Each row's component or cause. A value that M.828 does not define is unknown, which always counts."""
    unknown_values: set[str] = set()

    def parse(cell: Cell) -> str:
        meaning = columns.meaning(cell)
        if meaning in known:
            return str(known[meaning])
        # The same labels serve the column of states, so a word that is mapped to a state is not an error here.
        if meaning != key_of(cell) and state_of(meaning) == State.OTHER:
            names = ", ".join(dict.fromkeys(known.values()))
            raise AmbiguousError(
                f"The option labels maps {str(cell)[:60]!r} to an unknown {name}. Use one of: {names}."
            )
        unknown_values.add(repr(str(cell)))
        return UNKNOWN

    words = [UNKNOWN if word is None else word for word in table.read(name, parse)]
    if unknown_values:
        table.notes.append(
            f"These values are not a {name} in M.828 and were read as unknown: {some_of(sorted(unknown_values))}. Map "
            "them with the option labels."
        )
    return words
