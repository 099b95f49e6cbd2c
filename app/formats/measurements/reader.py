"""Reads series of measurements and lists of telex errors."""

import math
import re
from collections.abc import Callable
from datetime import datetime
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from app.domain.availability.interruptions import WORST_BER, bad_samples
from app.formats.document import Document
from app.formats.logs.columns import SOURCE_HEADING
from app.formats.measurements.states import LOCKED, LOST, SignalStates, field_of
from app.formats.tables.options import AmbiguousError, TableOptions
from app.formats.tables.reading import read_sheet
from app.formats.tables.sheet import Cell, some_of
from app.formats.tables.table import Table, key_of
from app.formats.tables.times import NO_VALUE, Times, field_among, says

_TIME_HEADINGS = {"time": "(error_)?times?|time_?stamp|date_?time", "time_date": "date|time_date"}
_SAMPLE_HEADINGS = _TIME_HEADINGS | {
    "ber": "ber|bit_error_(ratio|rate)",
    "noise_pw0p": "noise_pw0p",
}
_COUNTS = re.compile(r"(error_)?count|(character_|number_of_)?errors")
_BOUND = re.compile(r"(?P<sign>[<>≤≥])=?\s*(?P<ratio>.+)")


def _times(table: Table) -> list[str]:
    return [instant.isoformat() for instant in Times(table, "time").instants("time")]


def _if_measured(parse: Callable[[Cell], Any]) -> Callable[[Cell], Any]:
    return lambda cell: None if says(cell, NO_VALUE) else parse(cell)


def _ber(table: Table, cell: Cell) -> float:
    """A modem writes a ratio beyond its range as a bound, such as <1E-9. That is enough if it tells good from bad."""
    if not isinstance(cell, str) or not (bound := _BOUND.fullmatch(cell)):
        return table.style.number(cell)
    ratio = table.style.number(bound["ratio"])
    if bound["sign"] in "<≤" and ratio <= WORST_BER:
        return ratio
    if bound["sign"] in ">≥" and ratio >= WORST_BER:
        return math.nextafter(ratio, 1)
    raise AmbiguousError(f"{cell[:60]!r} does not say whether the BER is worse than {WORST_BER:g}. Give a number.")


def _refuse_several_devices(table: Table, times: list[str]) -> None:
    """Where the rows of several devices take turns, each good sample would end or fill in for another device's."""
    for column, heading in enumerate(table.headings):
        if table.fields[column] is None and re.fullmatch(SOURCE_HEADING, key_of(heading)):
            named = zip(map(datetime.fromisoformat, times), (str(row[column]) for _, row in table.rows), strict=True)
            names = [name for _, name in sorted(named) if name]
            # A switch to a standby modem and back changes the name only now and then.
            if sum(one != other for one, other in pairwise(names)) > max(len(names) / 10, 2):
                problem = (
                    f"The rows come from several devices ({some_of(sorted(set(names)))}), but a series must come from "
                    "one."
                )
                advice = "Give each device its own file. If they are one channel, map this column to ignore"
                raise table.ambiguous_column(column, f"{problem} {advice}")


def read_samples(data: bytes, options: TableOptions) -> Document:
    """A series of measurements. A row without a value is a gap."""
    needed = [["time", "time_date"], ["ber", LOST, LOCKED, "noise_pw0p"]]
    sheet = read_sheet(data, options)
    table = Table(sheet, options, partial(field_among, _SAMPLE_HEADINGS), needed, second_choices=field_of)
    states = SignalStates(table)
    times = _times(table)
    lost = states.lost()
    _refuse_several_devices(table, times)
    readings = {
        "ber": table.read("ber", _if_measured(partial(_ber, table))),
        "noise_pw0p": table.read("noise_pw0p", _if_measured(table.style.number)),
    }
    readings["ber"] = states.without_false_zeros(readings["ber"], lost)
    # NumPy turns None into False, or into NaN.
    ber, noise_pw0p = (np.array(values, dtype=float) for values in readings.values())
    states.reject_unmapped_states((~bad_samples(np.array(lost, dtype=bool), ber, noise_pw0p)).tolist())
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
            problem = "Error counts are not supported, because they do not say when each error occurred."
            raise table.ambiguous_column(column, f"{problem} Give a row for each error, or map this column to ignore")
    table.note_unused_columns()
    times = _times(table)
    if not times:
        table.notes.append("The table has no rows, so the period counts as fully available.")
    return table.document(times)
