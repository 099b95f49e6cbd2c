"""The reply and the worst case that measurement series and telex errors share."""

from collections.abc import Collection, Mapping

from pydantic import Field

from app.calculations.availability.common import (
    CautiousPeriod,
    Period,
    PeriodReply,
    Span,
)
from app.calculations.availability.worst_case import Unobserved
from app.domain.availability.intervals import Intervals, joined

MINUTE = {"period_start": "2025-03-01T00:00:00Z", "period_end": "2025-03-01T00:01:00Z"}


class SeriesReply(PeriodReply):
    """The availability over a period, with its interruptions."""

    interruptions: list[Span] = Field(description="The interruptions, in order of time.")


def worst_case_period(
    period: Period, lost: Intervals, uncertain: Mapping[Unobserved, Intervals], accepted: Collection[str]
) -> CautiousPeriod | None:
    bounded = {code: times for code, times in uncertain.items() if times and code not in accepted}
    if not bounded:
        return None
    return CautiousPeriod(left_out=list(bounded), **period.figures(joined(lost, *bounded.values()).merged()))
