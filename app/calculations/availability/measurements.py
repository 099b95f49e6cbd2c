"""Availability from a series of measurements, and of a telex channel (M.828-2 Annex 1, § 2.2)."""

from typing import Annotated

import numpy as np
from pydantic import Field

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
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Input, Notice
from app.calculations.core.quantities import WHOLE
from app.calculations.core.rules import distinct
from app.calculations.core.work import LOG_EVENTS, Work
from app.domain.availability.channel import from_interruption
from app.domain.availability.interruptions import bad_samples, sample_spans, telex_interruptions, ten_second_rule
from app.domain.availability.intervals import SECOND, joined

MINUTE = {"period_start": "2025-03-01T00:00:00Z", "period_end": "2025-03-01T00:01:00Z"}


class Sample(Input):
    """What was measured from an instant on. A sample with no quantity is a gap."""

    time: Instant = Field(description="When the sample begins, with Z or a UTC offset.")
    signal_lost: bool | None = Field(default=None, description="Whether the wanted signal was not received.")
    ber: float | None = Field(default=None, ge=0, le=1, description="Bit error ratio; bad above 1e-2.")
    noise_pw0p: float | None = Field(default=None, ge=0, le=1e18, description="Unweighted noise; bad above 1e6 pW0p.")


class MeasurementsRequest(Period):
    """A series of measurements of one channel."""

    samples: Annotated[list[Sample], Field(min_length=1), LOG_EVENTS] = Field(description="The samples, in any order.")
    sample_interval_s: float = Field(ge=0.001, le=86_400, description="The time that one sample stands for.")
    threshold: Threshold = "more_than_10_s"

    def work(self) -> Work:
        return {"log_events": len(self.samples)}


class SeriesReply(PeriodReply):
    """The availability over a period, with its interruptions."""

    interruptions: list[Span] = Field(description="The interruptions, in order of time.")


class MeasurementsReply(SeriesReply):
    """The availability that a series proves: time that was not measured counts as bad."""

    gap_s: float = Field(description="Time in the period that no sample covers.")
    gaps: list[Span] = Field(description="Where that time lies.")
    measured_availability_percent: float | None = Field(description="The availability in the measured time alone.")


@calculation(
    "availability/measurements",
    examples={
        "A fade of 15 s": MINUTE
        | {
            "sample_interval_s": 5,
            "samples": [
                {"time": f"2025-03-01T00:00:{second:02}Z", "ber": 0.04 if 20 <= second < 35 else 1e-5}
                for second in range(0, 60, 5)
            ],
        }
    },
)
def measurements(request: MeasurementsRequest) -> MeasurementsReply:
    """Availability from measurements

    Finds the bad time in a series (signal lost, BER worse than 1e-2, noise above 1e6 pW0p) and applies the ten-second
    rule of M.828-2. Gaps in the series are reported and never taken as good.
    """
    distinct((sample.time for sample in request.samples), "samples", "time")
    samples, (start, end) = sorted(request.samples, key=lambda sample: sample.time), request.bounds()
    values = np.array([(sample.signal_lost, sample.ber, sample.noise_pw0p) for sample in samples], dtype=float)
    covered = sample_spans(microseconds(sample.time for sample in samples), round(request.sample_interval_s * SECOND))
    bad = covered[bad_samples(values[:, 0] == 1, values[:, 1], values[:, 2])]
    measured = covered[~np.isnan(values).all(axis=1)].merged().clipped(start, end)
    gaps, inclusive = measured.complement(start, end), request.threshold == "10_s_or_more"
    lost = ten_second_rule(joined(bad, gaps), inclusive).clipped(start, end)

    warnings, in_measured_time = [], None
    if measured:
        edges = np.stack([measured.start, measured.end], axis=1).ravel()
        seen_s = int(ten_second_rule(bad, inclusive).time_between(edges)[::2].sum()) / SECOND
        in_measured_time = float(from_interruption(measured.total_s, seen_s))
    if gaps:
        message = f"{gaps.total_s:.10g} s of the period were not measured. availability_percent takes them as bad time."
        warnings.append(Notice(code="gaps", message=message))
    if request.sample_interval_s > 10:
        message = "Samples are more than 10 s apart: one bad sample is an interruption, and a short one can be missed."
        warnings.append(Notice(code="coarse_sampling", message=message))
    return MeasurementsReply(
        **request.summary(lost),
        interruptions=[Span(**span) for span in spans(lost)],
        gap_s=gaps.total_s,
        gaps=[Span(**span) for span in spans(gaps)],
        measured_availability_percent=in_measured_time,
        method=m828("Annex 1, §§ 2.1 and 2.2.1"),
        warnings=warnings,
    )


class TelexRequest(Period):
    """The character errors of a telex channel."""

    error_times: Annotated[list[Instant], LOG_EVENTS] = Field(
        description="When each character error occurred, in any order."
    )
    error_count: Annotated[int, Field(ge=10, le=20), WHOLE] = Field(description="The errors that interrupt it, N.")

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
    lost = telex_interruptions(times, request.error_count).clipped(*request.bounds())
    warnings = []
    if len(times) and np.unique(times, return_counts=True)[1].max() >= request.error_count:
        message = "N or more errors share one time stamp. The stamps are too coarse to give such a burst a duration."
        warnings.append(Notice(code="coarse_sampling", message=message))
    return SeriesReply(
        **request.summary(lost),
        interruptions=[Span(**span) for span in spans(lost)],
        method=m828("Annex 1, § 2.2.2", "An interruption lasts from the first to the last error of such a burst."),
        warnings=warnings,
    )
