"""Reads outage logs, series of measurements and lists of telex errors."""

import re
from collections.abc import Callable, Mapping
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any

from app.domain.availability.outage_log import CAUSES, COMPONENTS
from app.formats.document import Document
from app.formats.tables.durations import SECONDS_IN, UNIT_NAMES, duration
from app.formats.tables.instants import InstantStyle
from app.formats.tables.options import TableOptions
from app.formats.tables.sheet import Cell, read_sheet
from app.formats.tables.table import TRUTHS, Table, cell_fault, key_of
from app.settings import settings

_WHEN = r"(_?(date_?(and_)?time|time(stamp)?|at|on))?"
_LOG_HEADINGS = {
    "start": rf"(outage_|event_|alarm_)?(start(ed)?|begin|began|from|raised|opened|down){_WHEN}",
    "end": rf"(outage_|event_|alarm_)?(end(ed)?|stop|to|until|clear(ed)?|closed|restored){_WHEN}",
    "start_date": "(start_)?date",
    "end_date": "end_date",
    "component": "component",
    "cause": "(root_)?cause",
    "call_processing_only": "call_processing(_only)?",
}
_SERIES_HEADINGS = {
    "time": "(error_)?times?|time_?stamp|date_?time",
    "time_date": "date|time_date",
    "signal_lost": "signal_lost|loss_of_signal|los",
    "ber": "ber|bit_error_(ratio|rate)",
    "noise_pw0p": "noise_pw0p",
}
_DURATIONS = {"duration": None} | {f"duration_{unit}": unit for unit in SECONDS_IN}
_COMPONENTS = {name: name for name in COMPONENTS} | {"les": "land_earth_station", "mes": "mobile_earth_station"}
_NO_VALUE = frozenset(("", "n_a", "na", "nan", "null", "none"))
_STILL_OPEN = _NO_VALUE | {"open", "ongoing", "active"}
_IN_UTC = re.compile(r"_(utc|gmt|z)$")


def _field_of(headings: Mapping[str, str], heading: str) -> str | None:
    # An offset would lose its sign in the key, so such a heading has to be mapped, and its zone set.
    key = _IN_UTC.sub("", key_of(heading))
    if "end" in headings and (found := re.fullmatch(r"(?:outage_)?duration(?:_in)?(?:_(.+))?", key)):
        if found[1] in (None, "hh_mm_ss", "h_mm_ss"):
            return "duration"
        return f"duration_{UNIT_NAMES[found[1]]}" if found[1] in UNIT_NAMES else None
    return next((name for name, spellings in headings.items() if re.fullmatch(spellings, key)), None)


def _unless(words: frozenset[str], parse: Callable[[Cell], Any]) -> Callable[[Cell], Any]:
    return lambda cell: (
        None if isinstance(cell, str) and not cell[-1].isdigit() and key_of(cell) in words else parse(cell)
    )


class _Times:
    """The instants of a table, whose dates may have columns of their own."""

    def __init__(self, table: Table, *names: str) -> None:
        settings().allow("log_events", len(table.rows))
        self._table = table
        used = [index for index, name in enumerate(table.fields) if name and name.removesuffix("_date") in names]
        self._style = InstantStyle((cells[column] for _, cells in table.rows for column in used), table.options)

    def read(self, name: str, *dates: str, required: bool = False) -> list[datetime | None]:
        fields = self._table.fields
        own = [fields.index(one) for one in (name, f"{name}_date") if one in fields]
        if not own:
            return [None] * len(self._table.rows)
        day = next((fields.index(one) for one in (f"{name}_date", *dates) if one in fields), own[0])
        zone = UTC if any(_IN_UTC.search(key_of(self._table.headings[column])) for column in own) else None
        values: list[datetime | None] = []
        for number, cells in self._table.rows:
            cell = cells[own[0]]
            try:
                if isinstance(cell, str) and not cell[:1].isdigit() and key_of(cell) in _STILL_OPEN:
                    if required:
                        raise ValueError(f"It has no value, and {name} is required.")
                    values.append(None)
                else:
                    values.append(self._style.instant(cell, cells[day], zone))
            except ValueError as error:
                raise cell_fault(str(error), number, own[0]) from None
        return values


def read_log(data: bytes, options: TableOptions) -> Document:
    """The events of an outage log."""
    needed = [["start", "start_date"], ["end", "end_date", *_DURATIONS], ["component"], ["cause"]]
    table = Table(read_sheet(data, options), options, partial(_field_of, _LOG_HEADINGS), needed)
    table.note_unused_columns()
    table.notes += ["The log has no events, so nothing was interrupted."] * (not table.rows)
    times = _Times(table, "start", "end")
    starts = times.read("start", required=True)
    columns = zip(
        table.read("component", table.label(_COMPONENTS), required=True),
        table.read("cause", table.label({name: name for name in CAUSES}), required=True),
        starts,
        _ends(table, starts, times.read("end", "start_date")),
        table.read("call_processing_only", table.label(TRUTHS)),
        strict=True,
    )
    events = [
        {"component": part, "cause": cause, "start": _text(start), "end": _text(end)}
        | ({"call_processing_only": True} if brief else {})
        for part, cause, start, end, brief in columns
    ]
    return table.document(events)


def _ends(table: Table, starts: list[datetime | None], ends: list[datetime | None]) -> list[datetime | None]:
    """A duration stands in for a missing end. Where a row has both, the end counts."""
    name = next((name for name in table.fields if name in _DURATIONS), None)
    if name is None:
        return ends
    lengths = table.read(name, _unless(_STILL_OPEN, partial(duration, unit=_DURATIONS[name], style=table.style)))
    differing, slack = [], timedelta(seconds=SECONDS_IN[_DURATIONS[name] or "s"])
    for index, (start, end, length) in enumerate(zip(starts, ends, lengths, strict=True)):
        if start is None or length is None:
            continue
        if end is None:
            ends[index] = start + length if start.year < 9000 else start
        elif abs(end - start - length) > slack:
            differing.append(table.rows[index][0])
    if differing:
        table.notes.append(
            f"Duration and end disagree in {len(differing)} rows, first in row {differing[0]}. The end was used."
        )
    return ends


def _text(instant: datetime | None) -> str | None:
    return instant.isoformat() if instant else None


def _series(
    data: bytes, options: TableOptions, headings: Mapping[str, str], *needed: list[str]
) -> tuple[Table, list[Any]]:
    table = Table(read_sheet(data, options), options, partial(_field_of, headings), [["time", "time_date"], *needed])
    table.note_unused_columns()
    return table, list(map(_text, _Times(table, "time").read("time", required=True)))


def read_samples(data: bytes, options: TableOptions) -> Document:
    """A series of measurements. A row without a value is a gap."""
    table, times = _series(data, options, _SERIES_HEADINGS, ["ber", "signal_lost", "noise_pw0p"])
    columns = {"time": times, "signal_lost": table.read("signal_lost", _unless(_NO_VALUE, table.label(TRUTHS)))}
    columns |= {name: table.read(name, _unless(_NO_VALUE, table.style.number)) for name in ("ber", "noise_pw0p")}
    given = {name: values for name, values in columns.items() if name == "time" or name in table.fields}
    return table.document([dict(zip(given, row, strict=True)) for row in zip(*given.values(), strict=True)])


def read_instants(data: bytes, options: TableOptions) -> Document:
    """The times of a table's rows."""
    table, times = _series(data, options, {name: _SERIES_HEADINGS[name] for name in ("time", "time_date")})
    return table.document(times)
