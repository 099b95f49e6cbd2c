"""Caveats on an outage log."""

from collections.abc import Iterator

import numpy as np

from app.calculations.availability.common import microseconds
from app.calculations.availability.logs.request import InterruptionsRequest, OutageEvent
from app.calculations.core.models import Caveat
from app.domain.arrays import Bools
from app.domain.availability.intervals import Intervals
from app.domain.availability.outage_log import UNKNOWN


def has_zero_duration(event: OutageEvent) -> bool:
    """Whether an outage ends when it starts, on a whole minute, as in a log with timestamps in minutes or days."""
    return not event.gap and event.end is not None and event.end == event.start and event.end.second == 0


def event_caveats(request: InterruptionsRequest, times: Intervals, is_gap: Bools) -> Iterator[Caveat]:
    """The caveats on the outages themselves. `times` has the time of each event."""
    log = request.events
    start, end = request.bounds()
    outage_count = np.count_nonzero(~is_gap)
    if open_count := sum(event.end is None and not event.gap for event in log):
        message = f"Events without an end: {open_count}. They count until the end of the period."
        yield Caveat(code="open_outage", message=message, location="events")
    if outside := np.count_nonzero(~is_gap & ((times.end <= start) | (times.start >= end))):
        message = f"Events entirely outside the period: {outside} of {outage_count}. They do not count."
        yield Caveat(code="outside_period", message=message, location="events")
        # The gaps of a polled log tell which time it covers.
        if outside == outage_count and request.poll_interval_s() is None:
            record = microseconds(at for event in log for at in (event.start, event.end) if at is not None)
            yield request.nothing_in_period("event", record, "events")
    inside = [log[index] for index in np.flatnonzero(~is_gap & (times.end >= start) & (times.start < end))]
    if unknown := sum(UNKNOWN in (event.component, event.cause) for event in inside):
        message = (
            f"Events whose component or cause is unknown: {unknown}. They count against the availability, but not "
            "towards any known component or cause. Classify them for a complete breakdown."
        )
        yield Caveat(code="unclassified_events", message=message, location="events")
    if without_length := sum(map(has_zero_duration, inside)):
        message = (
            f"Events with zero duration, on a whole minute: {without_length}. They count as 0 s, but timestamps in "
            "minutes or days can hide their real duration. Give their durations."
        )
        yield Caveat(code="events_without_length", message=message, location="events")


def coverage_caveats(request: InterruptionsRequest, gaps: Intervals, missed: Intervals) -> Iterator[Caveat]:
    """The caveats on the time that the log did not observe."""
    if gaps:
        message = (
            f"The log has gaps: {gaps.total_s:.10g} s of the period were not observed. availability_percent ignores "
            "them, and the worst case counts them as outages. Add the missing rows, or shorten the period."
        )
        yield Caveat(code="gaps", message=message, location="events")
    if missed:
        message = (
            f"The polls are {request.poll_interval_s():g} s apart, so an interruption of that length can be missed. "
            "Poll at least every 10 s."
        )
        yield Caveat(code="coarse_sampling", message=message, location="events")


def simultaneity_caveats(request: InterruptionsRequest, lost: Intervals, elapsed: Intervals) -> Iterator[Caveat]:
    """Caveats on the time dropped by counting only the longest of simultaneous interruptions (§ 2.6)."""
    uncounted_s = elapsed.total_s - lost.total_s
    if uncounted_s <= 0:
        return
    message = (
        f"Counting only the longest of simultaneous interruptions drops {uncounted_s:.10g} s of downtime. "
        "elapsed_interruption_s includes it."
    )
    yield Caveat(code="simultaneous_interruptions", message=message, location="events")
    elapsed_percent = request.availability_percent(elapsed.total_s)
    if request.is_met_by(request.availability_percent(lost.total_s)) and not request.is_met_by(elapsed_percent):
        message = (
            "The objective is met only because M.828 § 2.6 counts just the longest of simultaneous interruptions. The "
            f"channel was up for {elapsed_percent:.6g} % of the period."
        )
        yield Caveat(code="passes_by_longest_only", message=message, location="objective_percent")
