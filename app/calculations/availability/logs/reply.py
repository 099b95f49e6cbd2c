"""The reply to an outage log."""

from datetime import datetime
from typing import Annotated

from pydantic import Field

from app.calculations.availability.common import ABOUT_WORST_CASE, CautiousPeriod, PeriodReply, Span
from app.calculations.availability.worst_case import with_bounds
from app.calculations.core.basis import Fact, Figure, worst_case
from app.calculations.core.models import Output
from app.domain.availability.outage_log import Cause, Component


class Interruption(Span):
    """An interruption of one component, within the period."""

    duration_s: Annotated[float, worst_case("gaps[*].duration_s", "gaps")] = Field(
        description="How long the interruption lasts."
    )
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


class CautiousLog(CautiousPeriod):
    """A log in the worst case. Each component and each cause also bears the time of the unknown one."""

    elapsed_interruption_s: Figure[float] = Field(
        description="The time in which at least one component was interrupted, in the worst case."
    )
    elapsed_availability_percent: Figure[float] = Field(
        description="The availability if all of `elapsed_interruption_s` counts as lost."
    )
    by_component: dict[Component, Tally] = Field(description="The most that each component can have lost.")
    by_cause: dict[Cause, Tally] = Field(description="The most that each cause can have lost.")
    by_month: list[MonthTally] = Field(description="The worst case of each calendar month.")


class InterruptionsReply(PeriodReply):
    """The availability that a log shows, and where the time went."""

    elapsed_interruption_s: Annotated[float, with_bounds("cautious.elapsed_interruption_s")] = Field(
        description="The time in which at least one component was interrupted."
    )
    elapsed_availability_percent: Annotated[float, with_bounds("cautious.elapsed_availability_percent")] = Field(
        description="The availability if all of `elapsed_interruption_s` counts as lost."
    )
    by_component: Annotated[dict[Component, Tally], with_bounds("cautious.by_component", is_breakdown=True)] = Field(
        description="The interruptions that count, by component (equation 2); `unknown` only if it occurs."
    )
    by_cause: Annotated[dict[Cause, Tally], with_bounds("cautious.by_cause", is_breakdown=True)] = Field(
        description="The interruptions that count, by cause; `unknown` only if it occurs."
    )
    by_month: Annotated[list[MonthTally], with_bounds("cautious.by_month")] = Field(
        description="The interruptions that count, by calendar month."
    )
    interruptions: list[Interruption] = Field(description="Every interruption, in order of time.")
    excluded: list[Exclusion] = Field(description="The events that were left out, with the reason.")
    gaps: list[Span] = Field(
        default_factory=list, description="The stretches of the period that the log did not observe."
    )
    cautious: CautiousLog | None = Field(default=None, description=ABOUT_WORST_CASE)
