"""Availability from an outage log (M.828-2 Annex 1, § 2.6)."""

from dataclasses import replace
from datetime import UTC
from typing import TypeVar, get_args

import numpy as np

from app.calculations.availability.common import MICROSECOND, Period, Span, m828, microseconds, resolution, spans
from app.calculations.availability.logs import caveats
from app.calculations.availability.logs.reply import (
    CautiousLog,
    Exclusion,
    Interruption,
    InterruptionsReply,
    MonthTally,
    Tally,
)
from app.calculations.availability.logs.request import InterruptionsRequest
from app.calculations.availability.worst_case import Unobserved
from app.calculations.core.declaration import calculation
from app.domain.arrays import Bools, Ints
from app.domain.availability import outage_log
from app.domain.availability.interruptions import missed_between_samples
from app.domain.availability.intervals import NO_TIME, SECOND, Intervals, joined
from app.domain.availability.months import by_month, month_starts
from app.domain.availability.outage_log import CAUSES, COMPONENTS, EXCLUSIONS, UNKNOWN

Word = TypeVar("Word", bound=str)


@calculation(
    "availability/interruptions",
    examples={
        "A month of a maritime channel": {
            "period_start": "2025-03-01T00:00:00Z",
            "period_end": "2025-04-01T00:00:00Z",
            "objective_percent": 99.9,
            "events": [
                {"component": part, "cause": cause, "start": f"2025-03-{start}Z", "end": f"2025-03-{end}Z"}
                for part, cause, start, end in [
                    ("land_earth_station", "equipment", "04T02:10:00", "04T02:31:40"),
                    ("forward_path", "propagation", "11T17:05:00", "11T17:05:08"),
                    ("return_path", "interference", "18T09:00:00", "18T09:06:30"),
                    ("mobile_earth_station", "severe_weather", "22T20:00:00", "22T23:15:00"),
                ]
            ],
        }
    },
)
def interruptions(request: InterruptionsRequest) -> InterruptionsReply:
    """Availability from an outage log

    Applies M.828-2's exclusions, its ten-second rule and its rule for simultaneous interruptions, and breaks the lost
    time down by component, cause and month.
    """
    log = request.events
    start, end = request.bounds()
    is_gap = np.array([event.gap for event in log], dtype=bool)
    events = outage_log.Events(
        times=request.times(),
        component=np.array([COMPONENTS.index(event.component) for event in log], dtype=int),
        cause=np.array([CAUSES.index(event.cause) for event in log], dtype=int),
        call_processing_only=np.array([event.call_processing_only for event in log], dtype=bool),
    )
    found = _outages(request, events[~is_gap])
    lost = found.times[found.counted]
    elapsed = found.times.merged()
    gaps = events.times[is_gap].merged().clipped(start, end)
    missed = _missed_between_polls(request, joined(lost, gaps).merged())
    warnings = [
        *caveats.event_caveats(request, events.times, is_gap),
        *caveats.coverage_caveats(request, gaps, missed),
        *caveats.simultaneity_caveats(request, lost, elapsed),
    ]
    unaccepted = {warning.code for warning in warnings} - request.accepted_codes()
    left_out = [code for code in get_args(Unobserved) if code in unaccepted]
    details = zip(
        spans(found.times), found.component.tolist(), found.cause.tolist(), found.counted.tolist(), strict=True
    )
    return InterruptionsReply(
        **request.summary(lost.total_s, len(lost)),
        elapsed_interruption_s=elapsed.total_s,
        elapsed_availability_percent=request.availability_percent(elapsed.total_s),
        by_component=_tallies(COMPONENTS, lost, found.component[found.counted]),
        by_cause=_tallies(CAUSES, lost, found.cause[found.counted]),
        by_month=_months(request, lost),
        interruptions=[
            Interruption(**span, component=COMPONENTS[component], cause=CAUSES[cause], counted=counted)
            for span, component, cause, counted in details
        ],
        excluded=[_exclusion(request, index) for index in np.flatnonzero(outage_log.excluded(events)).tolist()],
        method=m828("Annex 1, §§ 2.1 to 2.6"),
        gaps=[Span(**span) for span in spans(gaps)],
        cautious=_worst_case(request, events, is_gap, left_out) if left_out else None,
        warnings=warnings,
    )


def _outages(request: InterruptionsRequest, events: outage_log.Events) -> outage_log.Outages:
    return outage_log.outages(events, *request.bounds(), inclusive=request.threshold == "10_s_or_more")


def _missed_between_polls(request: InterruptionsRequest, lost: Intervals) -> Intervals:
    interval_s = request.poll_interval_s()
    if interval_s is None:
        return NO_TIME
    return missed_between_samples(lost, round(interval_s * SECOND), *request.bounds())


def _worst_case(
    request: InterruptionsRequest, events: outage_log.Events, is_gap: Bools, left_out: list[Unobserved]
) -> CautiousLog:
    """A gap is an outage of unknown component and cause, and a zero-duration outage lasts its minute or day."""
    if "events_without_length" in left_out:
        unit = resolution(event.start for event in request.events if event.start is not None)
        length = max(unit // MICROSECOND, 60 * SECOND)
        added = length * np.array([caveats.has_zero_duration(event) for event in request.events])
        events = replace(events, times=Intervals(events.times.start, events.times.end + added))
    found = _outages(request, events if "gaps" in left_out else events[~is_gap])
    lost = found.times[found.counted]
    missed = _missed_between_polls(request, lost) if "coarse_sampling" in left_out else NO_TIME
    components = np.append(found.component[found.counted], np.full(len(missed), COMPONENTS.index(UNKNOWN)))
    causes = np.append(found.cause[found.counted], np.full(len(missed), CAUSES.index(UNKNOWN)))
    lost = joined(lost, missed)
    elapsed = joined(found.times, missed).merged()
    return CautiousLog(
        left_out=left_out,
        **request.figures(lost.total_s, len(lost)),
        elapsed_interruption_s=elapsed.total_s,
        elapsed_availability_percent=request.availability_percent(elapsed.total_s),
        by_component=_tallies(COMPONENTS, lost, components, with_unknown=True),
        by_cause=_tallies(CAUSES, lost, causes, with_unknown=True),
        by_month=_months(request, lost[np.argsort(lost.start)]),
    )


def _exclusion(request: InterruptionsRequest, index: int) -> Exclusion:
    event = request.events[index]
    assert event.start is not None  # Only a gap has none, and a gap is never excluded.
    first = max(event.start, request.period_start)
    last = request.period_end if event.end is None else min(event.end, request.period_end)
    return Exclusion(
        index=index,
        component=event.component,
        cause=event.cause,
        reason=EXCLUSIONS[event.cause].reason,
        start=event.start.astimezone(UTC),
        end=None if event.end is None else event.end.astimezone(UTC),
        duration_s=max((last - first).total_seconds(), 0.0),
    )


def _tallies(names: tuple[Word, ...], lost: Intervals, indices: Ints, with_unknown: bool = False) -> dict[Word, Tally]:
    """Totals by component or cause. With `with_unknown`, the unknown one's time is added to each."""
    is_shared = with_unknown & (indices == [str(name) for name in names].index(UNKNOWN))
    parts = {name: lost[(indices == index) | is_shared] for index, name in enumerate(names)}
    return {
        name: Tally(interruption_s=part.total_s, interruption_count=len(part))
        for name, part in parts.items()
        if part or name != UNKNOWN
    }


def _months(period: Period, lost: Intervals) -> list[MonthTally]:
    starts = month_starts(period.period_start, period.period_end)
    months = by_month(lost, microseconds([*starts, period.period_end]))
    return [
        MonthTally(
            month=f"{start:%Y-%m}",
            scheduled_s=months.scheduled_s[index],
            interruption_s=months.interruption_s[index],
            interruption_count=int(months.interruption_count[index]),
            availability_percent=months.availability_percent[index],
        )
        for index, start in enumerate(starts)
    ]
