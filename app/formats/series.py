"""Reads series of measurements and lists of telex errors."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from app.domain.availability.interruptions import bad_samples
from app.formats import series_states
from app.formats.document import Document
from app.formats.tables.options import TableOptions
from app.formats.tables.sheet import Cell, read_sheet
from app.formats.tables.table import Table, key_of
from app.formats.tables.times import NO_VALUE, Times, field_among, says

_TIME_HEADINGS = {"time": "(error_)?times?|time_?stamp|date_?time", "time_date": "date|time_date"}
_SAMPLE_HEADINGS = _TIME_HEADINGS | {
    "ber": "ber|bit_error_(ratio|rate)",
    "noise_pw0p": "noise_pw0p",
}
_COUNTS = re.compile(r"(error_)?count|(character_|number_of_)?errors")


def _times(table: Table) -> list[str]:
    return [instant.isoformat() for instant in Times(table, "time").instants("time")]


def _if_measured(parse: Callable[[Cell], Any]) -> Callable[[Cell], Any]:
    return lambda cell: None if says(cell, NO_VALUE) else parse(cell)


def read_samples(data: bytes, options: TableOptions) -> Document:
    """A series of measurements. A row without a value is a gap."""
    needed = [["time", "time_date"], ["ber", series_states.LOST, series_states.LOCKED, "noise_pw0p"]]
    sheet = read_sheet(data, options)
    table = Table(sheet, options, partial(field_among, _SAMPLE_HEADINGS), needed, second_choices=series_states.field_of)
    states = series_states.SignalStates(table)
    times = _times(table)
    lost = states.lost()
    readings = {name: table.read(name, _if_measured(table.style.number)) for name in ("ber", "noise_pw0p")}
    # NumPy turns None into False, or into NaN.
    ber, noise_pw0p = (np.array(values, dtype=float) for values in readings.values())
    states.refuse_unread((~bad_samples(np.array(lost, dtype=bool), ber, noise_pw0p)).tolist())
    table.note_unused_columns()

    given: dict[str, list[Any]] = {"time": times}
    if states.columns:
        given["signal_lost"] = lost
    given |= {name: values for name, values in readings.items() if name in table.fields}
    return table.document([dict(zip(given, row, strict=True)) for row in zip(*given.values(), strict=True)])


def read_instants(data: bytes, options: TableOptions) -> Document:
    """The times of a table's rows, each of which is one error."""
    table = Table(read_sheet(data, options), options, partial(field_among, _TIME_HEADINGS), [["time", "time_date"]])
    for column, heading in enumerate(table.headings):
        is_count = table.fields[column] is None and _COUNTS.fullmatch(key_of(heading))
        if is_count and any(key_of(cells[column]) not in ("", "0", "1") for _, cells in table.rows):
            problem = "A row is one character error, and counts do not say when each occurred."
            raise table.ambiguous_column(column, f"{problem} Give a row for each error, or map this column to ignore")
    table.note_unused_columns()
    times = _times(table)
    if not times:
        table.notes.append("The table has no rows, so nothing was interrupted.")
    return table.document(times)
