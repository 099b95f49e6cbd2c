"""The replies for a series of measurements and for telex errors."""

from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, PrivateAttr

from app.calculations.availability.common import PeriodReply, Span
from app.calculations.availability.measurements.traces import Trace
from app.calculations.availability.worst_case import with_worst_case
from app.calculations.core.basis import LOWER_LIMITS, Fact, Figure, condition
from app.calculations.core.models import Output

MAX_LISTED_GAPS = 10_000


class SeriesReply(PeriodReply):
    """The availability over a period, with its interruptions."""

    interruptions: list[Span] = Field(description="The interruptions, in order of time.")


class IntervalLoss(Output):
    """The time lost in one interval, or between two. When it was lost is not known."""

    start: datetime = Field(description="Start of the interval, or of the period if that is later.")
    end: datetime = Field(description="End of the interval, or of the period if that is earlier.")
    downtime_s: Figure[float] = Field(description="Time in the interval in which the channel was down.")
    gap_s: Figure[float] = Field(description="Time in the interval that was not measured.")


class LimitCost(Output):
    """The time that one threshold cost. A sample that is beyond several counts for each."""

    name: str = Field(description="Name of the limited value.")
    source: Literal["limits", "m828"] = Field(description="Whether the threshold is yours or that of M.828 § 2.2.1.")
    min: Fact[float | None] = Field(description="Lowest good value.")
    max: Fact[float | None] = Field(description="Highest good value.")
    bad_s: Figure[float] = Field(description="Measured time in the period beyond this threshold, however brief.")
    interruption_s: Figure[float] = Field(description="The part of `bad_s` that lies in an interruption.")


class MeasurementsReply(SeriesReply):
    """The availability that a series proves: time that was not measured counts as bad."""

    gap_s: Fact[float] = Field(description="Time in the period that no sample covers.")
    gap_count: Fact[int] = Field(description="Number of gaps in the period.")
    gaps: Annotated[list[Span], condition("gap_count", "max", MAX_LISTED_GAPS, "gaps", guards=LOWER_LIMITS)] = Field(
        description="Intervals of the period that no sample covers; at most the 10,000 longest."
    )
    by_limit: list[LimitCost] = Field(description="Each threshold that was applied, with the time that it cost.")
    by_interval: list[IntervalLoss] | None = Field(
        default=None,
        description="For samples of downtime and coverage, the time lost in each. `interruptions` and `gaps` then list "
        "runs of such intervals, with the time lost in each run as its duration.",
    )
    measured_availability_percent: Annotated[float | None, with_worst_case("worst_case_measured_percent")] = Field(
        description="The availability in the measured time alone; null if nothing was measured. A gap next to a bad "
        "sample does not end an interruption."
    )
    worst_case_measured_percent: Figure[float | None] = Field(
        description="`measured_availability_percent`, minus the additional time that `cautious` counts as lost."
    )
    _traces: list[Trace] = PrivateAttr(default_factory=list)

    def traces(self) -> list[Trace]:
        """The limited values, for the plot only."""
        return self._traces

    def with_traces(self, traces: list[Trace]) -> Self:
        """This reply, which now has these traces."""
        self._traces = traces
        return self
