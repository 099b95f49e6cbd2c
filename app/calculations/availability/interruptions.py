"""Availability from an outage log (M.828-2 Annex 1, § 2.6)."""

from datetime import UTC, datetime, timedelta
from typing import Annotated, Self, TypeVar

import numpy as np
from pydantic import Field, model_validator

from app.calculations.availability.common import (
    Instant,
    Period,
    PeriodReply,
    Span,
    Threshold,
    m828,
    microseconds,
    spans,
)
from app.calculations.core.basis import Fact, Figure
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Input, Output
from app.calculations.core.work import LOG_EVENTS, Work
from app.domain.arrays import Ints
from app.domain.availability import outage_log
from app.domain.availability.intervals import Intervals
from app.domain.availability.months import by_month, month_starts
from app.domain.availability.outage_log import CAUSES, COMPONENTS, EXCLUSIONS, UNKNOWN, Cause, Component
from app.domain.errors import InputError

Word = TypeVar("Word", bound=str)


class OutageEvent(Input):
    """A time in which a component did not work."""

    component: Component = Field(default=UNKNOWN, description="The component at fault. An unknown one counts in full.")
    cause: Cause = Field(
        default=UNKNOWN,
        description="The cause of the event. Some causes are left out at some components (§ 2.5); an unknown one "
        "never is.",
    )
    start: Instant = Field(description="When it began, with Z or a UTC offset.")
    end: Instant | None = Field(description="When it ended; null if it is still open at the period's end.")
    call_processing_only: bool = Field(
        default=False, description="The land earth station lost only call processing, which counts beyond 1 minute."
    )

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.end is not None and self.end < self.start:
            raise InputError("The event ends before it starts.", "end")
        if self.call_processing_only and self.component != "land_earth_station":
            raise InputError("The one-minute rule is for land_earth_station only.", "call_processing_only")
        return self


class InterruptionsRequest(WithAccept, Period):
    """An outage log."""

    events: Annotated[list[OutageEvent], LOG_EVENTS] = Field(description="The events, in any order. They may overlap.")
    threshold: Threshold = "more_than_10_s"

    def work(self) -> Work:
        return {"log_events": len(self.events)}


class Interruption(Span):
    """An interruption of one component, within the period."""

    component: Component = Field(description="The component at fault.")
    cause: Cause = Field(description="The cause that fills most of the interruption.")
    counted: Figure[bool] = Field(description="Whether it counts. It does not where it overlaps a longer one (§ 2.6).")


class Exclusion(Output):
    """An event that § 2.5 leaves out."""

    index: Fact[int] = Field(description="Its place in `events`, from 0.")
    component: Component = Field(description="The component of the event.")
    cause: Cause = Field(description="The cause of the event.")
    reason: str = Field(description="Why it does not count.")
    start: datetime = Field(description="When the event began, in UTC.")
    end: datetime | None = Field(description="When the event ended, in UTC; null if it is still open.")
    duration_s: Fact[float] = Field(description="How much of the event lies within the period.")


class Tally(Output):
    """A part of the interruptions that count."""

    interruption_s: Figure[float] = Field(description="The total duration of these interruptions.")
    interruption_count: Figure[int] = Field(description="The number of these interruptions.")


class MonthTally(Tally):
    """A calendar month in the offset of `period_start`. An interruption's number goes to the month of its start."""

    month: str = Field(description="Year and month, as 2025-03.")
    scheduled_s: Fact[float] = Field(description="The part of the month that is in the period.")
    availability_percent: Figure[float] = Field(description="The availability in that part.")


class InterruptionsReply(PeriodReply):
    """The availability that a log shows, and where the time went."""

    elapsed_interruption_s: Figure[float] = Field(
        description="The time in which at least one component was interrupted."
    )
    elapsed_availability_percent: Figure[float] = Field(
        description="The availability if all of `elapsed_interruption_s` counts as lost."
    )
    by_component: dict[Component, Tally] = Field(
        description="The interruptions that count, by component (equation 2); `unknown` only if it occurs."
    )
    by_cause: dict[Cause, Tally] = Field(
        description="The interruptions that count, by cause; `unknown` only if it occurs."
    )
    by_month: list[MonthTally] = Field(description="The interruptions that count, by calendar month.")
    interruptions: list[Interruption] = Field(description="Every interruption, in order of time.")
    excluded: list[Exclusion] = Field(description="The events that were left out, with the reason.")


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
    after_the_period = request.period_end + timedelta(days=1)
    events = outage_log.Events(
        times=Intervals(
            start=microseconds(event.start for event in log),
            end=microseconds(after_the_period if event.end is None else event.end for event in log),
        ),
        component=np.array([COMPONENTS.index(event.component) for event in log], dtype=int),
        cause=np.array([CAUSES.index(event.cause) for event in log], dtype=int),
        call_processing_only=np.array([event.call_processing_only for event in log], dtype=bool),
    )
    found = outage_log.outages(events, start, end, inclusive=request.threshold == "10_s_or_more")
    lost = found.times[found.counted]
    elapsed = found.times.merged()
    details = zip(
        spans(found.times), found.component.tolist(), found.cause.tolist(), found.counted.tolist(), strict=True
    )
    return InterruptionsReply(
        **request.summary(lost),
        elapsed_interruption_s=elapsed.total_s,
        elapsed_availability_percent=request.availability_percent(elapsed),
        by_component=_tallies(COMPONENTS, lost, found.component[found.counted]),
        by_cause=_tallies(CAUSES, lost, found.cause[found.counted]),
        by_month=_months(request, lost),
        interruptions=[
            Interruption(**span, component=COMPONENTS[component], cause=CAUSES[cause], counted=counted)
            for span, component, cause, counted in details
        ],
        excluded=[_exclusion(request, index) for index in np.flatnonzero(outage_log.excluded(events)).tolist()],
        method=m828("Annex 1, §§ 2.1 to 2.6"),
        warnings=[
            *_log_warnings(request, events.times),
            *_simultaneity_warnings(request, lost, elapsed),
        ],
    )


def _exclusion(request: InterruptionsRequest, index: int) -> Exclusion:
    event = request.events[index]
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


def _tallies(names: tuple[Word, ...], lost: Intervals, indices: Ints) -> dict[Word, Tally]:
    parts = {name: lost[indices == index] for index, name in enumerate(names)}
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


def _log_warnings(request: InterruptionsRequest, times: Intervals) -> list[Caveat]:
    """What is doubtful about the events themselves."""
    start, end = request.bounds()
    warnings = []
    if open_events := [event for event in request.events if event.end is None]:
        message = f"Events without an end: {len(open_events)}. They are taken to last beyond the period's end."
        warnings.append(Caveat(code="open_outage", message=message))
    if outside := np.count_nonzero((times.end <= start) | (times.start >= end)):
        message = f"Events wholly outside the period: {outside} of {len(times)}."
        warnings.append(Caveat(code="outside_period", message=message))
        if outside == len(times):
            message = "No event lies in the period. Check that this is the period's log, and the order of its dates."
            warnings.append(Caveat(code="nothing_in_period", message=message))
    inside = [request.events[index] for index in np.flatnonzero((times.end >= start) & (times.start < end))]
    if unknown := [event for event in inside if UNKNOWN in (event.component, event.cause)]:
        message = (
            f"Events whose component or cause is unknown: {len(unknown)}. They count against the availability, "
            "and the figures of the known components and causes may lack their time."
        )
        warnings.append(Caveat(code="unclassified_events", message=message))
    if without_length := [event for event in inside if event.end == event.start and event.start.second == 0]:
        message = (
            f"Events that end when they start, on a whole minute: {len(without_length)}. They count for nothing, "
            "but a log that is kept to the minute or the day hides how long they lasted."
        )
        warnings.append(Caveat(code="events_without_length", message=message))
    return warnings


def _simultaneity_warnings(request: InterruptionsRequest, lost: Intervals, elapsed: Intervals) -> list[Caveat]:
    """What it costs to count only the longest of simultaneous interruptions (§ 2.6)."""
    warnings = []
    if (uncounted_s := elapsed.total_s - lost.total_s) > 0:
        message = (
            f"Counting only the longest of simultaneous interruptions leaves out {uncounted_s:.10g} s of lost time."
        )
        warnings.append(Caveat(code="simultaneous_interruptions", message=message))
        by_rule = request.availability_percent(lost)
        by_clock = request.availability_percent(elapsed)
        if request.findings(by_rule) and request.findings(by_rule)[0].passed != request.findings(by_clock)[0].passed:
            message = f"The objective is met only by that rule (§ 2.6). The channel was up for {by_clock:.6g} %."
            warnings.append(Caveat(code="passes_by_longest_only", message=message))
    return warnings
