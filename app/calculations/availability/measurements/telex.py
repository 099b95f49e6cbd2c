"""Availability of a telex channel (M.828-2 Annex 1, § 2.2.2)."""

from typing import Annotated

import numpy as np
from pydantic import Field

from app.calculations.availability.common import MICROSECOND, Period, Span, m828, microseconds, resolution, spans
from app.calculations.availability.measurements.examples import MINUTE
from app.calculations.availability.measurements.reply import SeriesReply
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat
from app.calculations.core.quantities import WHOLE
from app.calculations.core.work import LOG_EVENTS, Work
from app.calculations.shared.instants import Instant
from app.domain.availability.interruptions import telex_interruptions
from app.domain.availability.intervals import Intervals


class TelexRequest(WithAccept, Period):
    """The character errors of a telex channel."""

    error_times: Annotated[list[Instant], LOG_EVENTS] = Field(
        description="When each character error occurred, in any order."
    )
    error_count: Annotated[int, Field(ge=10, le=20), WHOLE] = Field(
        description="How many character errors within 1.5 N seconds interrupt the channel, N."
    )

    def work(self) -> Work:
        return {"log_events": len(self.error_times)}


@calculation(
    "availability/telex",
    examples={
        "Twelve errors in 11 s": MINUTE
        | {"error_count": 10, "error_times": [f"2025-03-01T00:00:{second}Z" for second in range(20, 32)]}
    },
)
def telex(request: TelexRequest) -> SeriesReply:
    """Availability of a telex channel

    The channel is interrupted where N character errors fall within less than 1.5 N seconds (M.828-2 § 2.2.2).
    """
    times = microseconds(request.error_times)
    start, end = request.bounds()
    lost = telex_interruptions(times, request.error_count).clipped(start, end)
    warnings = []
    stamps, errors_per_stamp = np.unique(times, return_counts=True)
    crowded = stamps[errors_per_stamp >= request.error_count]
    bursts = Intervals(crowded, crowded + resolution(request.error_times) // MICROSECOND).clipped(start, end)
    if len(crowded) > 0:
        message = (
            "At least error_count errors have the same timestamp, so the duration of that burst is unknown. Use finer "
            "timestamps."
        )
        warnings.append(Caveat(code="coarse_sampling", message=message, location="error_times"))
    if len(times) > 0 and not ((times >= start) & (times < end)).any():
        warnings.append(request.nothing_in_period("error", times, "error_times"))
    return SeriesReply(
        **request.summary(lost.total_s, len(lost)),
        cautious=request.worst_case(lost, {"coarse_sampling": bursts}, request.accepted_codes()),
        interruptions=[Span(**span) for span in spans(lost)],
        method=m828("Annex 1, § 2.2.2", "An interruption lasts from the first to the last error of such a burst."),
        warnings=warnings,
    )
