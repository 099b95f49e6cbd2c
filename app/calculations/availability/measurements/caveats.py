"""The citation and the caveats of a series of measurements."""

from collections.abc import Iterator

import numpy as np

from app.calculations.availability.common import Span, m828, spans
from app.calculations.availability.measurements.limit_checks import limit_caveats
from app.calculations.availability.measurements.request import MeasurementsRequest
from app.calculations.availability.measurements.samples import NO_END, Readings
from app.calculations.core.models import Caveat, Method
from app.domain.availability.intervals import SECOND, Intervals
from app.domain.availability.series import Series


def method(has_own: bool, has_standard: bool) -> Method:
    if not has_own:
        return m828("Annex 1, §§ 2.1 and 2.2.1")
    note = "M.828 sets no threshold for data channels, so the ten-second rule is applied to those in `limits`."
    if has_standard:
        return m828("recommends 2; Annex 1, §§ 2.1, 2.2.1 and 2.2.3", f"{note} Those of § 2.2.1 apply as well.")
    return m828("recommends 2; Annex 1, §§ 2.1 and 2.2.3", f"{note} The series has no quantity of § 2.2.1.")


def value_warnings(request: MeasurementsRequest, names: list[str], readings: Readings) -> Iterator[Caveat]:
    for index, limit in enumerate(request.limits):
        yield from (caveat.within("limits", index) for caveat in limit_caveats(limit, readings.values[limit.name]))
    if unjudged := [name[:60] for name in names if name not in readings.values]:
        message = f"These values have no limit, and were not judged: {', '.join(unjudged[:10])}."
        yield Caveat(code="values_without_limit", message=message, location="limits")


def frozen_warnings(frozen: dict[str, Intervals]) -> Iterator[Caveat]:
    for name, times in frozen.items():
        if times:
            first = Span(**next(iter(spans(times)))).start
            message = (
                f"{name} is noisy, but stands still for {times.total_s:.10g} s, first at {first.isoformat()}. "
                "That may be a stale reading or a code for no value, so the worst case counts it as lost. If it was "
                "measured, add values_frozen to accept."
            )
            yield Caveat(code="values_frozen", message=message, location="limits")


def sampling_warnings(readings: Readings, interval: int, interval_s: float | None) -> Iterator[Caveat]:
    if interval > 10 * SECOND:
        message = (
            "Samples are more than 10 s apart, so a single bad sample counts as an interruption and a short "
            "interruption can be missed. Sample at least every 10 s."
        )
        yield Caveat(code="coarse_sampling", message=message, location="sample_interval_s")
    steps = np.diff(readings.times)
    if readings.ends is not None:
        steps = steps[readings.ends[:-1] == NO_END]
    if (
        interval_s
        and len(steps) > 1
        and (usual_s := float(np.median(steps, overwrite_input=True)) / SECOND) < interval_s / 2
    ):
        message = (
            f"The samples are mostly {usual_s:g} s apart, but sample_interval_s is {interval_s:g}. "
            "Missing samples would count as measured time. Set sample_interval_s to the real interval."
        )
        yield Caveat(code="sample_interval_too_long", message=message, location="sample_interval_s")


def series_warnings(series: Series, location: str) -> Iterator[Caveat]:
    if series.gaps:
        gap_s = series.gaps.total_s
        message = (
            f"{gap_s:.10g} s of the period were not measured. availability_percent counts them as bad time. Add the "
            "missing samples, or shorten the period."
        )
        if series.short_gaps:
            message += (
                f" {series.short_gaps.total_s:.10g} s of them are in gaps too short for an interruption, and are lost "
                "only in the worst case. Check sample_interval_s."
            )
        yield Caveat(code="gaps", message=message, location=location)
    if series.bad_at_edges:
        message = (
            f"The series begins or ends with {series.bad_at_edges.total_s:.10g} s of bad time, which is too short to "
            "count but may be part of an interruption. Add the samples of 10 s before and after the period."
        )
        yield Caveat(code="bad_at_the_edge", message=message, location=location)
