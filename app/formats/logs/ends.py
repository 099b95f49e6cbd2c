"""Finds which rows of a log are outages, and when each ends: by its end, its duration, or a later row that is up."""

from collections.abc import Container
from itertools import pairwise

from app.domain.errors import UnreadableError
from app.formats.logs.columns import DURATIONS, LogColumns
from app.formats.logs.entry import Entry
from app.formats.logs.polls import Gap, Timeline, gaps_between_periods, gaps_in
from app.formats.logs.sources import Sources
from app.formats.logs.states import State, recoveries
from app.formats.tables.durations import Duration, duration
from app.formats.tables.options import AmbiguousError
from app.formats.tables.sheet import some_of
from app.formats.tables.table import Table, cell_fault
from app.formats.tables.times import NO_VALUE, STILL_OPEN, says

_EXPORT_TOLERANCE_S = 60
"""The ages of open outages are all counted to within this time of the export."""
_UP = (State.UP,)
_UP_OR_CLOSED = (State.UP, State.CLOSED)
_DOWN_OR_OPEN = (State.DOWN, State.OPEN)


def _is_polled_throughout(entries: list[Entry], timeline: Timeline) -> bool:
    """Whether the rows come at an interval, and their durations fill it or are 0, unlike those of resolved outages."""
    interval = timeline.poll_interval()
    if interval is None:
        return False
    lengths = [length.seconds for row in timeline.rows if (length := entries[row].length) is not None]
    return sum(0 < seconds < interval.total_seconds() / 2 for seconds in lengths) <= len(timeline.rows) / 2


def _end_at_next_up_row(entries: list[Entry], timelines: list[Timeline]) -> None:
    """End each outage at the next up row, which is exact where a duration is rounded. Without one it is open.

    A duration may also be the time since the previous row or poll, as Uptime Kuma's is. So it ends an outage before the
    next up row only where the log shows that its durations run from one change of state to the next.
    """
    ends = recoveries(timelines).ends
    for timeline in timelines:
        rows = [entries[row] for row in timeline.rows]
        changes = [pair for pair in pairwise(rows) if (pair[0].state == State.UP) != (pair[1].state == State.UP)]
        run_forward = all(_lasts(earlier.length, earlier, later) for earlier, later in changes)
        run_backward = not run_forward and all(_lasts(later.length, earlier, later) for earlier, later in changes)
        are_not_outage_lengths = run_backward or timeline.poll_interval() is not None
        for row, entry, following in zip(timeline.rows, rows, [*rows[1:], None], strict=True):
            if entry.state == State.UP:
                continue
            entry.end = ends[row]
            if are_not_outage_lengths:
                entry.length = None
            if entry.end is None:
                entry.state = State.OPEN
            elif run_forward and entry.length is not None and following is not None and following.state == entry.state:
                entry.end = entry.end_by(entry.length)  # The up row between two outages is missing.


def _lasts(length: Duration | None, earlier: Entry, later: Entry) -> bool:
    """Whether a duration is the time between two rows."""
    return length is not None and abs(earlier.overrun_s(length, later.start)) <= length.step_s


class OutageFinder:
    """Sets the end of each entry, and adds a note to the table for each interpretation that it had to choose."""

    def __init__(self, table: Table, columns: LogColumns) -> None:
        self._table = table
        self._columns = columns
        self.has_paired_rows = False
        """Whether down rows were paired with up rows, which is the only use of the columns of sources."""
        self.gaps: list[Gap] = []
        """The time that a log of states did not observe. Each gap's row is an index into the entries."""

    def outages(self, entries: list[Entry]) -> list[Entry]:
        """The entries that are outages."""
        if self._columns.end is None and self._columns.duration is None:
            return self._from_changes(entries)
        self._read_lengths(entries)
        entries = self._without_up_periods(entries)
        self._open_what_is_not_closed(entries)
        self._end_by_durations(entries)
        return entries

    def _timelines(self, entries: list[Entry], up_states: Container[State]) -> list[Timeline]:
        """The rows of each source."""
        self.has_paired_rows = True
        is_up = [entry.state in up_states for entry in entries]
        sources = Sources([entry.cells for entry in entries], [entry.start for entry in entries], is_up)
        for column in sources.further_columns(self._table, self._columns.sources):
            self._columns.sources.append(column)
            self._table.notes.append(
                f"The column {self._table.headings[column]} was read as the device name. If that is wrong, map it to "
                "ignore with the option columns."
            )
        return sources.timelines(self._columns.sources)

    def _find_gaps(self, timelines: list[Timeline]) -> None:
        self.gaps = [gap for timeline in timelines for gap in gaps_in(timeline)]
        if intervals := [gap.poll_interval for gap in self.gaps if gap.poll_interval is not None]:
            self._table.notes.append(
                f"The rows were read as polls, {max(intervals).total_seconds():g} s apart. A missing poll is a gap."
            )

    def _from_changes(self, entries: list[Entry]) -> list[Entry]:
        """In a log of changes of state, an outage lasts until the next row that says that its source is up."""
        if not entries:
            return []
        timelines = self._timelines(entries, _UP_OR_CLOSED)
        self._find_gaps(timelines)
        is_polled = any(gap.poll_interval for gap in self.gaps)
        if self._columns.state is None or not (is_polled or any(entry.state in _DOWN_OR_OPEN for entry in entries)):
            raise UnreadableError(
                "The log has no end or duration column, and no row whose state is down. Map your headings with the "
                "option columns, or your states with the option labels, such as 0=down; 1=up.",
                code="missing_column",
                line=self._table.header_row,
            )
        found = recoveries(timelines)
        for index in found.unpaired:
            if entries[index].state == State.CLOSED:
                message = (
                    "This row closes an outage that no earlier row opens. Add its start, or map the end column with "
                    "the option columns."
                )
                raise cell_fault(AmbiguousError(message), entries[index].number, self._columns.state)
        for entry, end in zip(entries, found.ends, strict=True):
            entry.end = end
        if not is_polled:
            self._table.notes.append(
                "The rows were read as changes of state: an outage lasts until its source is next up. "
                "The time before a first row that is down counts as available."
            )
        self._note_unknown_states(entries, self._columns.state)
        return [entry for entry in entries if entry.state not in _UP_OR_CLOSED]

    def _note_unknown_states(self, entries: list[Entry], column: int) -> None:
        unknown = (entry.cells[column] for entry in entries if entry.state == State.OTHER)
        if words := sorted({repr(str(cell)) for cell in unknown if not self._columns.ignores(cell)}):
            self._table.notes.append(
                f"Unknown states were counted as outages: {some_of(words)}. If they mean up, map them with the option "
                "labels."
            )

    def _read_lengths(self, entries: list[Entry]) -> None:
        """Read each row's duration. One that cannot be read is an error only where the row needs it."""
        column = self._columns.duration
        if column is None:
            return
        unit = DURATIONS[str(self._table.fields[column])]
        for entry in entries:
            cell = entry.cells[column]
            # Nagios marks a duration that is still growing with a plus.
            if says(cell, STILL_OPEN) or (isinstance(cell, str) and cell.endswith("+")):
                if entry.state != State.UP:
                    entry.state = State.OPEN
            elif not says(cell, NO_VALUE):
                try:
                    entry.length = duration(cell, unit, self._table.style)
                except ValueError as error:
                    if entry.end is None and entry.state != State.UP and not self._is_marked_open(entry):
                        raise cell_fault(error, entry.number, column) from None

    def _is_marked_open(self, entry: Entry) -> bool:
        if self._columns.end is not None and says(entry.cells[self._columns.end], STILL_OPEN):
            return True
        return entry.state == State.OPEN

    def _without_up_periods(self, entries: list[Entry]) -> list[Entry]:
        """Leave out the up rows, if they are the time between outages."""
        column = self._columns.state
        up = [entry for entry in entries if entry.state == State.UP]
        if not up or column is None:
            return entries
        if not self._are_up_periods(up, entries):
            for entry in entries:
                if self._columns.end is None and entry.state not in _UP_OR_CLOSED and entry.cells[column] != "":
                    entry.state = State.OPEN  # No row says that it is over.
            if counted := [entry.number for entry in up if not self._columns.ignores(entry.cells[column])]:
                self._table.notes.append(
                    f"Rows whose state is up were counted as resolved outages: {some_of(counted)}. "
                    "If they are time in service, map their state to ignore with the option labels."
                )
            return entries
        self._table.notes.append(
            f"Rows whose state is up were not counted as outages: {some_of([entry.number for entry in up])}."
        )
        timelines = self._timelines(entries, _UP)
        self._find_gaps(timelines)
        if self._columns.end is None:
            _end_at_next_up_row(entries, timelines)
        for timeline in timelines:
            if len(timeline.rows) > 1 and timeline.poll_interval() is None:
                self.gaps += gaps_between_periods(timeline, [entries[row].latest_end() for row in timeline.rows])
        self._note_unknown_states(entries, column)
        return [entry for entry in entries if entry.state != State.UP]

    def _are_up_periods(self, up: list[Entry], entries: list[Entry]) -> bool:
        """Whether the up rows are the time between outages.

        Some logs give each outage its state at the time of the export instead. Every outage that is over is then up,
        and only the open ones are down. So look for something that cannot occur in such a log.
        """
        down = [entry for entry in entries if entry.state in _DOWN_OR_OPEN]
        cause = self._columns.first("cause")
        if cause is not None and all(self._columns.state_of(entry.cells[cause]) == State.UP for entry in up):
            return True  # UptimeRobot gives OK as the reason of an up period.
        if self._columns.end is not None:
            # A down row is over, or it begins where an up row ends.
            ends_of_up = {entry.end for entry in up}
            return any(entry.end is not None or entry.start in ends_of_up for entry in down)
        timelines = self._timelines(entries, _UP)
        if any(end is not None for end in recoveries(timelines).ends):
            return True  # An up row follows an outage of its source.
        if any(_is_polled_throughout(entries, timeline) for timeline in timelines):
            return True
        # The outages all come after the up rows. See whether one begins where the last up row ends.
        last = max(up, key=lambda entry: entry.start)
        if last.length is None:
            return bool(down)
        return any(abs(last.overrun_s(last.length, entry.start)) <= last.length.step_s for entry in down)

    def _open_what_is_not_closed(self, entries: list[Entry]) -> None:
        """Where a log marks its outages as over, one with another state is open if it outlasts all their starts."""
        closed = [entry.start for entry in entries if entry.state == State.CLOSED]
        if not closed or self._columns.state is None or self._columns.end is not None:
            return
        last_start = max(closed)
        for entry in entries:
            has_other_state = entry.state in (State.DOWN, State.OTHER) and entry.cells[self._columns.state] != ""
            if not has_other_state or entry.length is None:
                continue
            if entry.overrun_s(entry.length, last_start) > entry.length.step_s:
                entry.state = State.OPEN

    def _end_by_durations(self, entries: list[Entry]) -> None:
        """Let a duration give a missing end, unless it is the age of an open outage: the time since that began."""
        blank_is_open = self._blank_ends_are_open(entries)
        differing = []
        aged = []
        assumed = []
        in_months = []
        for entry in entries:
            if entry.length is None:
                continue
            if entry.end is not None:
                if abs(entry.overrun_s(entry.length, entry.end)) > entry.length.step_s:
                    differing.append(entry.number)
                    entry.end = max(entry.end, entry.end_by(entry.length))
            elif self._is_marked_open(entry) or (blank_is_open and entry.state not in _UP_OR_CLOSED):
                aged.append(entry.number)
            else:
                entry.end = entry.end_by(entry.length)
                if self._columns.end is not None and entry.state != State.CLOSED:
                    assumed.append(entry.number)
                if entry.length.has_months:
                    in_months.append(entry.number)
        notes = self._table.notes
        if differing:
            notes.append(
                f"Duration and end disagree in {len(differing)} rows, first in row {differing[0]}. "
                "The longer was used. To use only one, map the other column to ignore with the option columns."
            )
        if aged:
            notes.append(
                "These rows were read as open outages, and their duration as the time elapsed so far: "
                f"{some_of(aged)}. If they are resolved, give their end times, or map the end and state columns to "
                "ignore with the option columns."
            )
        if assumed:
            notes.append(f"These rows have no end time, so it was computed from the duration: {some_of(assumed)}.")
        if in_months:
            notes.append(
                f"A month was read as 30 days and a year as 365, as in Zabbix, in these rows: {some_of(in_months)}."
            )

    def _blank_ends_are_open(self, entries: list[Entry]) -> bool:
        """Whether a row with a duration and an empty end is an open outage."""
        if self._columns.end is None or self._columns.duration is None:
            return False
        if ended := [entry for entry in entries if entry.end is not None]:
            # If no row has both, the log's writers give whichever they know.
            return any(not says(entry.cells[self._columns.duration], NO_VALUE) for entry in ended)
        # No row has an end. The durations are ages if they all run to one moment, to within their rounding.
        timed = [(entry, entry.length) for entry in entries if entry.length is not None]
        if not timed:
            return False
        latest = max(entry.end_by(length) for entry, length in timed)
        return all(
            -entry.overrun_s(length, latest) <= max(length.step_s, _EXPORT_TOLERANCE_S) for entry, length in timed
        )
