"""What the M.828 calculations share: the objective, instants, and the period of observation."""

from collections.abc import Collection, Iterable, Mapping
from datetime import UTC, datetime, time, timedelta
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.availability.worst_case import Unobserved, with_worst_case
from app.calculations.core.basis import Fact, Figure
from app.calculations.core.citations import cite
from app.calculations.core.findings import judge_limit
from app.calculations.core.models import Caveat, Finding, Input, Method, Output, Verdict
from app.calculations.core.quantities import Percent
from app.calculations.shared.instants import Instant
from app.calculations.shared.percentages import IN_PERCENT
from app.domain.arrays import Ints
from app.domain.availability.channel import from_interruption, outage_intensity_per_year
from app.domain.availability.intervals import SECOND, Intervals, is_from_another_period, joined
from app.domain.errors import InputError

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
MICROSECOND = timedelta(microseconds=1)


def m828(section: str, note: str | None = None) -> Method:
    """A citation of M.828-2."""
    return cite("M.828", section, note=note)


Threshold = Annotated[
    Literal["more_than_10_s", "10_s_or_more"],
    Field(
        description="How long a channel must be down to start an interruption, and up to end it: more than 10 s as in "
        "M.828, or 10 s or more as in G.821 and G.826."
    ),
]


def microseconds(instants: Iterable[datetime]) -> Ints:
    """Instants as whole microseconds since 1970."""
    return np.array([(instant - EPOCH) // MICROSECOND for instant in instants], dtype=np.int64)


def resolution(instants: Iterable[datetime]) -> timedelta:
    """The apparent resolution of the timestamps: a day, a minute or a second."""
    clocks = {instant.time() for instant in instants}
    if clocks == {time()}:
        return timedelta(days=1)
    if all(clock.second == 0 and clock.microsecond == 0 for clock in clocks):
        return timedelta(minutes=1)
    return timedelta(seconds=1)


class Objective(Input):
    """An optional objective to judge the availability by."""

    objective_percent: Annotated[Percent | None, IN_PERCENT] = Field(
        default=None, description="Minimum acceptable availability."
    )

    def findings(self, availability_percent: float) -> list[Finding]:
        """The finding on the objective; none without one."""
        return judge_limit("availability_percent", availability_percent, "min", self.objective_percent)

    def is_met_by(self, availability_percent: float) -> bool:
        """Whether an availability meets the objective. Without an objective, any does."""
        return all(finding.passed for finding in self.findings(availability_percent))

    def verdict(self, availability_percent: float) -> dict[str, Any]:
        """The fields of `AvailabilityReply` except the method."""
        return {
            "availability_percent": availability_percent,
            "unavailability_percent": 100 - availability_percent,
            "findings": self.findings(availability_percent),
        }


class AvailabilityReply(Verdict):
    """An availability, judged against the objective if there is one."""

    availability_percent: Annotated[float, with_worst_case("cautious.availability_percent")] = Field(
        description="Availability, A: the percentage of the scheduled time without interruption."
    )
    unavailability_percent: Annotated[float, with_worst_case("cautious.unavailability_percent")] = Field(
        description="Unavailability: 100 minus the availability."
    )


class Period(Objective):
    """The scheduled operating time, which is calendar time (§ 2.3)."""

    period_start: Instant = Field(description="Start of the period, with Z or a UTC offset.")
    period_end: Instant = Field(description="End of the period (exclusive), with Z or a UTC offset.")

    @model_validator(mode="after")
    def _ends_after_start(self) -> Self:
        if self.period_end <= self.period_start:
            raise InputError("period_end must be later than period_start.", "period_end")
        return self

    def bounds(self) -> tuple[int, int]:
        """The start and end in microseconds."""
        start, end = microseconds([self.period_start, self.period_end]).tolist()
        return start, end

    def scheduled_s(self) -> float:
        """The length of the period, Ts."""
        return (self.period_end - self.period_start).total_seconds()

    def availability_percent(self, lost_s: float) -> float:
        """The availability of the period, given the duration of its interruptions."""
        return float(from_interruption(self.scheduled_s(), min(lost_s, self.scheduled_s())))

    def figures(self, lost_s: float, count: int) -> dict[str, Any]:
        """The fields that `PeriodReply` and `CautiousPeriod` share, for `count` interruptions."""
        percent = self.availability_percent(lost_s)
        return {
            "availability_percent": percent,
            "unavailability_percent": 100 - percent,
            "interruption_s": lost_s,
            "interruption_count": count,
            "outage_intensity_per_year": outage_intensity_per_year(count, self.scheduled_s()),
        }

    def summary(self, lost_s: float, count: int) -> dict[str, Any]:
        """The fields of `PeriodReply` except the method and the worst case."""
        return self.figures(lost_s, count) | {
            "findings": self.findings(self.availability_percent(lost_s)),
            "period_start": self.period_start,
            "period_end": self.period_end,
            "scheduled_s": self.scheduled_s(),
        }

    def worst_case(
        self, lost: Intervals, uncertain: Mapping[Unobserved, Intervals], accepted: Collection[str]
    ) -> "CautiousPeriod | None":
        """The figures if the uncertain time was lost too; None if there is none whose code is not accepted."""
        counted = {code: times for code, times in uncertain.items() if times and code not in accepted}
        if not counted:
            return None
        lost = joined(lost, *counted.values()).merged()
        return CautiousPeriod(left_out=list(counted), **self.figures(lost.total_s, len(lost)))

    def nothing_in_period(self, noun: str, record: Ints, location: str) -> Caveat:
        """The caveat for a log with no timestamp in the period. It is advisory if the log seems to cover the period."""
        message = (
            f"No {noun} falls within the period. Check that this is the right log, and check its time zone and date "
            "order."
        )
        caveat = Caveat(code="nothing_in_period", message=message, location=location)
        return caveat if is_from_another_period(record, *self.bounds()) else caveat.advisory()


class CautiousPeriod(Output):
    """A period in the worst case that its record allows."""

    left_out: list[Unobserved] = Field(description="Warning codes whose worst case is included in these figures.")
    availability_percent: Figure[float] = Field(description="The availability in the worst case.")
    unavailability_percent: Figure[float] = Field(description="100 minus the availability in the worst case.")
    interruption_s: Figure[float] = Field(description="Total duration of the interruptions in the worst case.")
    interruption_count: Figure[int] = Field(description="The number of interruptions in the worst case.")
    outage_intensity_per_year: Figure[float] = Field(
        description="The number of interruptions in the worst case, scaled to a year of 365.25 days."
    )


OBSERVED_WORST_CASE_TEXT = (
    "Worst-case figures, in which time that the data do not show to be good counts as lost. An objective and a plan's "
    "requirements must also hold for them. Null if there is no such time, or its warning codes are in `accept`."
)


class PeriodReply(AvailabilityReply):
    """The availability over a period."""

    period_start: datetime = Field(description="Start of the period.")
    period_end: datetime = Field(description="End of the period.")
    scheduled_s: Fact[float] = Field(description="Scheduled operating time, Ts.")
    interruption_s: Annotated[float, with_worst_case("cautious.interruption_s")] = Field(
        description="Total duration of the interruptions that count."
    )
    interruption_count: Annotated[int, with_worst_case("cautious.interruption_count")] = Field(
        description="The number of interruptions that count."
    )
    outage_intensity_per_year: Annotated[float, with_worst_case("cautious.outage_intensity_per_year")] = Field(
        description="The number of interruptions, scaled to a year of 365.25 days."
    )
    cautious: CautiousPeriod | None = Field(default=None, description=OBSERVED_WORST_CASE_TEXT)


class Span(Output):
    """A time interval, in UTC."""

    start: datetime = Field(description="Start of the interval.")
    end: datetime = Field(description="End of the interval.")
    duration_s: Figure[float] = Field(description="Duration of the interval.")


def spans(intervals: Intervals) -> list[dict[str, Any]]:
    """The fields of a `Span` for each interval."""
    return [
        {"start": EPOCH + start * MICROSECOND, "end": EPOCH + end * MICROSECOND, "duration_s": (end - start) / SECOND}
        for start, end in zip(intervals.start.tolist(), intervals.end.tolist(), strict=True)
    ]
