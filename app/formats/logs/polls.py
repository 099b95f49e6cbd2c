"""Tells a polled log, which repeats its state at an interval, from a log of changes, and finds its gaps."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

_JITTER = 1.5
"""Up to half an interval of lateness is not a gap, as in a series of measurements."""
_MIN_POLLS = 3
_ROUNDING = timedelta(minutes=1)
"""One state may end at 02:19 and the next begin at 02:20."""


class Timeline(NamedTuple):
    """The rows of one source in order of time: their indices in the log, their times, and whether they are up."""

    rows: list[int]
    times: list[datetime]
    is_up: list[bool]

    def poll_interval(self) -> timedelta | None:
        """The usual time between two polls; None unless most up rows are followed by another after about that time."""
        steps = [
            (later - earlier, stays_up)
            for (earlier, later), (was_up, stays_up) in zip(pairwise(self.times), pairwise(self.is_up), strict=True)
            if was_up and later > earlier
        ]
        repeats = [step for step, stays_up in steps if stays_up]
        if not repeats:
            return None
        usual = median_low(repeats)
        shortest, longest = usual / _JITTER, usual * _JITTER
        regular = sum(shortest <= step <= longest for step in repeats)
        return usual if regular >= _MIN_POLLS and regular > len(steps) / 2 else None

    def polled_time(self) -> timedelta:
        """The time that its polls cover."""
        interval = self.poll_interval()
        return timedelta() if interval is None else interval * len(set(self.times))


class Gap(NamedTuple):
    """Time in which a source was not observed, beside one of its rows. None stands for all time before or after."""

    row: int
    start: datetime | None
    end: datetime | None
    poll_interval: timedelta | None


def timelines(times: Sequence[datetime], is_up: Sequence[bool], sources: Sequence[object]) -> list[Timeline]:
    """The rows of each source. Each argument has a value for each row."""
    rows_of: dict[object, list[int]] = {}
    for index in sorted(range(len(times)), key=times.__getitem__):
        rows_of.setdefault(sources[index], []).append(index)
    return [Timeline(rows, [times[at] for at in rows], [is_up[at] for at in rows]) for rows in rows_of.values()]


def are_polled_side_by_side(parts: Sequence[Timeline], whole: Sequence[Timeline]) -> bool:
    """Whether the parts of a log are polled at the same time, as several devices are and the states of one are not."""
    length = sum((one.times[-1] - one.times[0] for one in whole), timedelta())
    covered = [time for one in parts if (time := one.polled_time())]
    if len(covered) <= len(whole):
        return False
    polled = sum((one.polled_time() for one in whole), timedelta())
    return sum(covered, timedelta()) > 1.2 * (min(polled, length) if polled else length)


def gaps_between_periods(timeline: Timeline, ends: Sequence[datetime | None]) -> Iterator[Gap]:
    """The time that no up or down period covers, if they mostly follow each other. `ends` has the end of each row."""
    rows, times, is_up = timeline
    holes = []
    covered_to = times[0]
    for row, end, following in zip(rows, ends, [*times[1:], None], strict=True):
        if end is None:  # It lasts until the next row, or is still going on.
            if following is None:
                break
            end = following
        covered_to = max(covered_to, end)
        if following is None or following - covered_to > _ROUNDING:
            holes.append(Gap(row, covered_to, following, None))
    if any(is_up) and sum(hole.end is not None for hole in holes) <= (len(rows) - 1) / 2 and covered_to.year < 2200:
        yield from holes


def gaps_in(timeline: Timeline) -> Iterator[Gap]:
    """A poll stands for one interval. A log of changes has no gap, unless it begins with a change to up."""
    rows, times, is_up = timeline
    if not all(1900 < at.year < 2200 for at in (times[0], times[-1])):
        return  # Such a year is refused later, and must not overflow here.
    interval = timeline.poll_interval()
    if interval is None:
        if is_up[0]:
            yield Gap(rows[0], None, times[0], None)
        return
    # The first poll of a period comes up to an interval after its start.
    yield Gap(rows[0], None, times[0] - interval if is_up[0] else times[0], interval)
    for row, (earlier, later) in zip(rows, pairwise(times), strict=False):
        if later - earlier > _JITTER * interval:
            yield Gap(row, earlier + interval, later, interval)
    yield Gap(rows[-1], times[-1] + interval, None, interval)
