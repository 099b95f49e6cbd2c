"""What is doubtful about an outage log."""

from collections.abc import Iterator

import numpy as np

from app.calculations.availability.common import microseconds
from app.calculations.availability.logs.request import InterruptionsRequest, OutageEvent
from app.calculations.core.models import Caveat
from app.domain.arrays import Bools
from app.domain.availability.intervals import Intervals
from app.domain.availability.outage_log import UNKNOWN


def lacks_length(event: OutageEvent) -> bool:
    """Whether an outage ends when it starts, on a whole minute, as in a log that is kept to the minute or the day."""
    return not event.gap and event.end is not None and event.end == event.start and event.end.second == 0


def event_caveats(request: InterruptionsRequest, times: Intervals, is_gap: Bools) -> Iterator[Caveat]:
    """The caveats on the outages themselves. `times` has the time of each event."""
    log = request.events
    start, end = request.bounds()
    outage_count = np.count_nonzero(~is_gap)
    if open_count := sum(event.end is None and not event.gap for event in log):
        message = f"Events without an end: {open_count}. They are taken to last beyond the period's end."
        yield Caveat(code="open_outage", message=message, location="events")
    if outside := np.count_nonzero(~is_gap & ((times.end <= start) | (times.start >= end))):
        message = f"Events wholly outside the period: {outside} of {outage_count}."
        yield Caveat(code="outside_period", message=message, location="events")
        # The gaps of a polled log tell which time it covers.
        if outside == outage_count and request.poll_interval_s() is None:
            record = microseconds(at for event in log for at in (event.start, event.end) if at is not None)
            yield request.nothing_in_period("event", record, "events")
    inside = [log[index] for index in np.flatnonzero(~is_gap & (times.end >= start) & (times.start < end))]
    if unknown := sum(UNKNOWN in (event.component, event.cause) for event in inside):
        message = (
            f"Events whose component or cause is unknown: {unknown}. They count against the availability, "
            "and the figures of the known components and causes may lack their time."
        )
        yield Caveat(code="unclassified_events", message=message, location="events")
    if without_length := sum(map(lacks_length, inside)):
        message = (
            f"Events that end when they start, on a whole minute: {without_length}. They count for nothing, "
            "but a log that is kept to the minute or the day hides how long they lasted."
        )
        yield Caveat(code="events_without_length", message=message, location="events")


def coverage_caveats(request: InterruptionsRequest, gaps: Intervals, missed: Intervals) -> Iterator[Caveat]:
    """The caveats on the time that the log did not observe."""
    if gaps:
        message = (
            f"The log has gaps: {gaps.total_s:.10g} s of the period were not observed. availability_percent takes no "
            "account of them, and the worst case counts them as lost."
        )
        yield Caveat(code="gaps", message=message, location="events")
    if missed:
        message = (
            f"The polls are {request.poll_interval_s():g} s apart, so an interruption of that length can be missed."
        )
        yield Caveat(code="coarse_sampling", message=message, location="events")


def simultaneity_caveats(request: InterruptionsRequest, lost: Intervals, elapsed: Intervals) -> Iterator[Caveat]:
    """What it costs to count only the longest of simultaneous interruptions (§ 2.6)."""
    uncounted_s = elapsed.total_s - lost.total_s
    if uncounted_s <= 0:
        return
    message = f"Counting only the longest of simultaneous interruptions leaves out {uncounted_s:.10g} s of lost time."
    yield Caveat(code="simultaneous_interruptions", message=message, location="events")
    elapsed_percent = request.availability_percent(elapsed)
    if request.is_met_by(request.availability_percent(lost)) and not request.is_met_by(elapsed_percent):
        message = f"The objective is met only by that rule (§ 2.6). The channel was up for {elapsed_percent:.6g} %."
        yield Caveat(code="passes_by_longest_only", message=message, location="objective_percent")
