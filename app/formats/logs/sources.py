"""Finds the columns that name a log's devices, since one device's up row must not end another's outage."""

import re
from collections.abc import Sequence
from datetime import datetime
from functools import cache

from app.formats.logs.polls import Timeline, are_polled_side_by_side, timelines
from app.formats.logs.states import recoveries
from app.formats.tables.sheet import Cell
from app.formats.tables.table import BOOLEANS, Table, key_of

_MAX_COLUMNS_TRIED = 20
_NAMES_A_NUMBER = re.compile(r"(.*_)?(no|nr|number|unit|port|index|channel)|.*id")


class Sources:
    """The rows of a log by their sources. `rows`, `times` and `is_up` have a value for each row."""

    def __init__(self, rows: Sequence[list[Cell]], times: Sequence[datetime], is_up: Sequence[bool]) -> None:
        self._rows = rows
        self._times = times
        self._is_up = is_up
        self._key = cache(key_of)

    def timelines(self, columns: list[int]) -> list[Timeline]:
        """The rows of each source, if these columns name it."""
        return timelines(self._times, self._is_up, self._names(columns))

    def _names(self, columns: list[int]) -> list[tuple[str, ...]]:
        return [tuple(self._key(cells[at]) for at in columns) for cells in self._rows]

    def further_columns(self, table: Table, known: list[int]) -> list[int]:
        """The columns without a field that name the device too.

        In a polled log, their values are polled side by side. In any other, they leave fewer up rows that end nothing.
        """
        found: list[int] = []
        whole = self.timelines(known)
        is_polled = any(one.poll_interval() for one in whole)
        unread = [column for column, name in enumerate(table.fields) if name is None and column not in known]
        for column in unread[:_MAX_COLUMNS_TRIED]:
            values = set(map(self._key, {cells[column] for cells in self._rows}))
            if not 1 < len(values) < len(self._rows) or values <= BOOLEANS.keys() - {"0", "1"}:
                continue
            holds_names = self._holds_names(table, column, values)
            if is_polled and not holds_names:
                continue
            parts = self.timelines([*known, *found, column])
            is_source = holds_names and are_polled_side_by_side(parts, whole)
            if not is_source and not is_polled:
                is_source = len(recoveries(parts).unpaired) < len(recoveries(whole).unpaired)
            if is_source:
                found.append(column)
                whole = parts
                is_polled = any(one.poll_interval() for one in whole)
        return found

    @staticmethod
    def _holds_names(table: Table, column: int, values: set[str]) -> bool:
        """Whether a column has names, and no readings such as a round-trip time. An address has three dots."""
        are_numbers = all(re.fullmatch(r"(\d+(_\d+)?)?", value) for value in values)
        return not are_numbers or bool(_NAMES_A_NUMBER.fullmatch(key_of(table.headings[column])))
