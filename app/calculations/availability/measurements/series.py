"""Availability from a series of measurements (M.828-2 Annex 1, § 2.2.1)."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from app.calculations.availability.common import (
    Instant,
    Period,
    Span,
    Threshold,
    m828,
    microseconds,
    spans,
)
from app.calculations.availability.measurements.common import MINUTE, SeriesReply, worst_case_period
from app.calculations.availability.worst_case import Unobserved, with_worst_case
from app.calculations.core.basis import Fact, Figure
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Input
from app.calculations.core.rules import distinct
from app.calculations.core.work import LOG_EVENTS, Work
from app.domain.arrays import Ints
from app.domain.availability.interruptions import bad_samples, missed_between_samples
from app.domain.availability.intervals import SECOND, Intervals
from app.domain.availability.series import Series, evaluate_series


class Sample(Input):
    """One measurement, valid from its timestamp. A sample with no value is a gap."""

    time: Instant = Field(description="When the sample begins, with Z or a UTC offset.")
    signal_lost: bool | None = Field(default=None, description="Whether the wanted signal was not received.")
    ber: float | None = Field(default=None, ge=0, le=1, description="Bit error ratio; bad above 1e-2.")
    noise_pw0p: float | None = Field(default=None, ge=0, le=1e18, description="Unweighted noise; bad above 1e6 pW0p.")

    def is_measured(self) -> bool:
        """Whether the sample has any value."""
        return self.signal_lost is not None or self.ber is not None or self.noise_pw0p is not None


class MeasurementsRequest(WithAccept, Period):
    """A series of measurements of one channel."""

    samples: Annotated[list[Sample], Field(min_length=1), LOG_EVENTS] = Field(description="The samples, in any order.")
    sample_interval_s: float = Field(ge=0.001, le=86_400, description="Nominal time between two samples.")
    threshold: Threshold = "more_than_10_s"

    def work(self) -> Work:
        return {"log_events": len(self.samples)}


class MeasurementsReply(SeriesReply):
    """The availability that a series proves: time that was not measured counts as bad."""

    gap_s: Fact[float] = Field(description="Time in the period that no sample covers.")
    gaps: list[Span] = Field(description="Intervals of the period that no sample covers.")
    measured_availability_percent: Annotated[float | None, with_worst_case("worst_case_measured_percent")] = Field(
        description="The availability in the measured time alone; null if nothing was measured. A gap next to a bad "
        "sample does not end an interruption."
    )
    worst_case_measured_percent: Figure[float | None] = Field(
        description="`measured_availability_percent`, minus the additional time that `cautious` counts as lost."
    )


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
    samples = sorted(request.samples, key=lambda sample: sample.time)
    times = microseconds(sample.time for sample in samples)
    # NumPy turns None into NaN, which stands for a quantity that was not measured.
    ber = np.array([sample.ber for sample in samples], dtype=float)
    noise_pw0p = np.array([sample.noise_pw0p for sample in samples], dtype=float)
    signal_lost = np.array([sample.signal_lost is True for sample in samples])
    interval = round(request.sample_interval_s * SECOND)
    series = evaluate_series(
        times,
        is_measured=np.array([sample.is_measured() for sample in samples]),
        is_bad=bad_samples(signal_lost, ber, noise_pw0p),
        interval=interval,
        period=request.bounds(),
        inclusive=request.threshold == "10_s_or_more",
    )
    uncertain: dict[Unobserved, Intervals] = {
        "coarse_sampling": missed_between_samples(series.lost, interval, *request.bounds()),
        "bad_at_the_edge": series.bad_at_edges,
    }
    cautious = worst_case_period(request, series.lost, uncertain, request.accepted_codes())
    worst_percent = series.measured_availability_percent
    if cautious is not None and worst_percent is not None:
        measured_s = request.scheduled_s() - series.gaps.total_s
        worst_percent = max(worst_percent - 100 * (cautious.interruption_s - series.lost.total_s) / measured_s, 0.0)
    return MeasurementsReply(
        **request.summary(series.lost),
        cautious=cautious,
        worst_case_measured_percent=worst_percent,
        interruptions=[Span(**span) for span in spans(series.lost)],
        gap_s=series.gaps.total_s,
        gaps=[Span(**span) for span in spans(series.gaps)],
        measured_availability_percent=series.measured_availability_percent,
        method=m828("Annex 1, §§ 2.1 and 2.2.1"),
        warnings=_series_warnings(series, times, request.sample_interval_s),
    )


def _series_warnings(series: Series, times: Ints, interval_s: float) -> Iterator[Caveat]:
    if series.gaps:
        gap_s = series.gaps.total_s
        message = (
            f"{gap_s:.10g} s of the period were not measured. availability_percent counts them as bad time. Add the "
            "missing samples, or shorten the period."
        )
        yield Caveat(code="gaps", message=message, location="samples")
    if interval_s > 10:
        message = (
            "Samples are more than 10 s apart, so a single bad sample counts as an interruption and a short "
            "interruption can be missed. Sample at least every 10 s."
        )
        yield Caveat(code="coarse_sampling", message=message, location="sample_interval_s")
    if len(times) > 2 and (usual_s := float(np.median(np.diff(times))) / SECOND) < interval_s / 2:
        message = (
            f"The samples are mostly {usual_s:g} s apart, but sample_interval_s is {interval_s:g}. "
            "Missing samples would count as measured time. Set sample_interval_s to the real interval."
        )
        yield Caveat(code="sample_interval_too_long", message=message, location="sample_interval_s")
    if series.bad_at_edges:
        message = (
            f"The series begins or ends with {series.bad_at_edges.total_s:.10g} s of bad time, which is too short to "
            "count but may be part of an interruption. Add the samples of 10 s before and after the period."
        )
        yield Caveat(code="bad_at_the_edge", message=message, location="samples")
