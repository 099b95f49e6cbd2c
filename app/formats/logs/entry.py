"""One row of an outage log."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from app.formats.logs.states import State
from app.formats.tables.durations import Duration
from app.formats.tables.sheet import Cell


@dataclass
class Entry:
    """A row of the log, with its number in the file. An outage whose end stays None is open."""

    number: int
    cells: list[Cell]
    start: datetime
    end: datetime | None
    state: State
    length: Duration | None = None

    def end_by(self, length: Duration) -> datetime:
        """The end that a duration gives."""
        if self.start.year >= 9000:
            return self.start  # Such a year is rejected later, and must not overflow here.
        return self.start + timedelta(seconds=length.seconds)

    def latest_end(self) -> datetime | None:
        """Its end, or else the latest that its rounded duration allows. None if it has neither, or is an outage."""
        if self.end is not None or self.length is None or self.state != State.UP or self.start.year >= 9000:
            return self.end
        return self.end_by(self.length) + timedelta(seconds=self.length.step_s)

    def overrun_s(self, length: Duration, instant: datetime) -> float:
        """How far a duration reaches past an instant; negative if it falls short."""
        return (self.end_by(length) - instant).total_seconds()
