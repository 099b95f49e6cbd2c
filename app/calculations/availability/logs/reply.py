"""The reply to an outage log."""

from datetime import datetime
from typing import Annotated

from pydantic import Field

from app.calculations.availability.common import OBSERVED_WORST_CASE_TEXT, CautiousPeriod, PeriodReply, Span
from app.calculations.availability.worst_case import with_worst_case
from app.calculations.core.basis import Fact, Figure, worst_case
from app.calculations.core.models import Output
from app.domain.availability.outage_log import Cause, Component


class Interruption(Span):
    """An interruption of one component, within the period."""

    duration_s: Annotated[float, worst_case("gaps[*].duration_s", "gaps")] = Field(
        description="Duration of the interruption."
    )
    component: Component = Field(description="The component at fault.")
    cause: Cause = Field(description="The cause that fills most of the interruption.")
    counted: Figure[bool] = Field(
        description="Whether the interruption counts; false if it overlaps a longer one (M.828 § 2.6)."
    )


class Exclusion(Output):
    """An event that M.828 § 2.5 excludes."""

    index: Fact[int] = Field(description="Zero-based index of the event in `events`.")
    component: Component = Field(description="The component of the event.")
    cause: Cause = Field(description="The cause of the event.")
    reason: str = Field(description="Reason why the event is excluded.")
    start: datetime = Field(description="When the event began, in UTC.")
    end: datetime | None = Field(description="When the event ended, in UTC; null if it is still open.")
    duration_s: Fact[float] = Field(description="How much of the event lies within the period.")


class Tally(Output):
    """Totals for one group of counted interruptions."""

    interruption_s: Figure[float] = Field(description="Total duration of the interruptions in the group.")
    interruption_count: Figure[int] = Field(description="Number of interruptions in the group.")


class MonthTally(Tally):
    """A calendar month in the UTC offset of `period_start`. An interruption is counted in the month of its start."""

    month: str = Field(description="Year and month, as 2025-03.")
    scheduled_s: Fact[float] = Field(description="The part of the month that is in the period.")
    availability_percent: Figure[float] = Field(
        description="Availability in the part of the month that is in the period."
    )


class CautiousLog(CautiousPeriod):
    """A log in the worst case. Unclassified time is added to every component and every cause."""

    elapsed_interruption_s: Figure[float] = Field(
        description="The time in which at least one component was interrupted, in the worst case."
    )
    elapsed_availability_percent: Figure[float] = Field(
        description="The availability if all of `elapsed_interruption_s` counts as lost."
    )
    by_component: dict[Component, Tally] = Field(
        description="Worst-case interruptions of each component, including those of unknown component."
    )
    by_cause: dict[Cause, Tally] = Field(
        description="Worst-case interruptions of each cause, including those of unknown cause."
    )
    by_month: list[MonthTally] = Field(description="The worst case of each calendar month.")


class InterruptionsReply(PeriodReply):
    """The availability that a log shows, and where the time went."""

    elapsed_interruption_s: Annotated[float, with_worst_case("cautious.elapsed_interruption_s")] = Field(
        description="The time in which at least one component was interrupted."
    )
    elapsed_availability_percent: Annotated[float, with_worst_case("cautious.elapsed_availability_percent")] = Field(
        description="The availability if all of `elapsed_interruption_s` counts as lost."
    )
    by_component: Annotated[dict[Component, Tally], with_worst_case("cautious.by_component", is_breakdown=True)] = (
        Field(description="The interruptions that count, by component (equation 2); `unknown` only if it occurs.")
    )
    by_cause: Annotated[dict[Cause, Tally], with_worst_case("cautious.by_cause", is_breakdown=True)] = Field(
        description="The interruptions that count, by cause; `unknown` only if it occurs."
    )
    by_month: Annotated[list[MonthTally], with_worst_case("cautious.by_month")] = Field(
        description="The interruptions that count, by calendar month."
    )
    interruptions: list[Interruption] = Field(description="Every interruption, in order of time.")
    excluded: list[Exclusion] = Field(description="Events that M.828 § 2.5 excludes, with the reason.")
    gaps: list[Span] = Field(default_factory=list, description="Intervals of the period that the log did not observe.")
    cautious: CautiousLog | None = Field(default=None, description=OBSERVED_WORST_CASE_TEXT)
