"""Availability from a series of measurements (M.828-2 Annex 1, §§ 2.2.1 and 2.2.3)."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, PrivateAttr, model_validator

from app.calculations.availability.common import (
    CautiousPeriod,
    Period,
    Span,
    Threshold,
    m828,
    spans,
)
from app.calculations.availability.measurements.common import MINUTE, SeriesReply, worst_case_period
from app.calculations.availability.measurements.downtime import IntervalLoss, downtime_fields
from app.calculations.availability.measurements.limits import M828_MAXIMA, ValueLimit, limit_caveats, rests_at_its_best
from app.calculations.availability.measurements.samples import (
    END_OFFSET,
    MOST_LIMITS,
    NO_END,
    OFFSET,
    STANDARD,
    Readings,
    Sample,
    SeriesColumns,
    missing_interval,
)
from app.calculations.availability.measurements.traces import Trace, trace_of
from app.calculations.availability.worst_case import Unobserved, with_worst_case
from app.calculations.core.basis import LOWER_LIMITS, Fact, Figure, condition
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Method, Output
from app.calculations.core.rules import distinct, one_of
from app.calculations.core.validation import suggestion
from app.calculations.core.work import LOG_EVENTS, Work
from app.domain.arrays import Bools
from app.domain.availability.frozen import frozen_samples
from app.domain.availability.interruptions import missed_between_samples, sample_spans
from app.domain.availability.intervals import SECOND, Intervals, joined
from app.domain.availability.series import Series, evaluate_series
from app.domain.errors import InputError, located

MOST_LISTED_GAPS = 10_000


class MeasurementsRequest(WithAccept, Period):
    """A series of measurements of one channel."""

    samples: Annotated[list[Sample] | None, Field(min_length=1), LOG_EVENTS] = Field(
        default=None, description="The samples, in any order."
    )
    series: SeriesColumns | None = Field(default=None, description="The samples as columns, in place of `samples`.")
    sample_interval_s: float | None = Field(
        default=None,
        ge=0.001,
        le=86_400,
        description="Nominal time between two samples. It is required unless every sample has its own end.",
    )
    limits: list[ValueLimit] = Field(
        default_factory=list,
        max_length=MOST_LIMITS,
        description="Your own thresholds. Those of M.828 on `signal_lost`, `ber` and `noise_pw0p` apply as well.",
    )
    threshold: Threshold = "more_than_10_s"

    @model_validator(mode="after")
    def _has_the_limited_values(self) -> Self:
        if self.samples is None and self.series is None:
            raise InputError("Give the samples, or their columns as series.", "samples", code="missing_field")
        one_of(self, "samples", "series")
        distinct((limit.name for limit in self.limits), "limits", "name")
        names = self.value_names() if self.limits else []
        for index, limit in enumerate(self.limits):
            if limit.name not in names:
                message = f"No sample has a value named {limit.name!r}.{suggestion(limit.name, names)}"
                if self.has_shares():
                    message = (
                        "Rows of downtime and coverage, such as PRTG's, cannot be judged by limits: an interval's "
                        "average does not show how long a value was beyond one. Remove the limits."
                    )
                raise InputError(message, "limits", index, "name", code="missing_column")
        return self

    def work(self) -> Work:
        return {"log_events": len(self.samples or ())} if self.series is None else {"samples": self.series.count}

    def has_shares(self) -> bool:
        """Whether the samples give downtime and coverage in place of values."""
        return any(sample.coverage_percent is not None for sample in self.samples or ())

    def value_names(self) -> list[str]:
        """The names of the values that the samples have."""
        if self.series is not None:
            return [name for name in self.series.names() if name not in (OFFSET, END_OFFSET)]
        samples = self.samples or ()
        standard = [name for name in STANDARD if any(getattr(sample, name) is not None for sample in samples)]
        return [*standard, *dict.fromkeys(name for sample in samples for name in sample.values or ())]

    def readings(self, names: list[str]) -> Readings:
        """Some values of the samples, in order of time."""
        if self.series is None:
            return Readings.of(self.samples or (), names).in_order()
        with located("series"):
            return self.series.readings(names, self.sample_interval_s).in_order()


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
    gaps: Annotated[list[Span], condition("gap_count", "max", MOST_LISTED_GAPS, "gaps", guards=LOWER_LIMITS)] = Field(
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


@calculation(
    "availability/measurements",
    unpacks_gzip=True,
    examples={
        "A fade of 15 s": MINUTE
        | {
            "sample_interval_s": 5,
            "samples": [
                {"time": f"2025-03-01T00:00:{second:02}Z", "ber": 0.04 if 20 <= second < 35 else 1e-5}
                for second in range(0, 60, 5)
            ],
        },
        "Your own limit on Es/N0, in columns": MINUTE
        | {
            "sample_interval_s": 10,
            "limits": [{"name": "esn0_db", "min": 4.5}],
            "series": {
                "start": MINUTE["period_start"],
                "count": 6,
                "columns": [{"name": "esn0_db", "values": [8.1, 3.2, 2.9, 7.4, 8.0, 8.2]}],
            },
        },
        "Two hours of downtime and coverage": {
            "period_start": "2025-03-01T00:00:00Z",
            "period_end": "2025-03-01T02:00:00Z",
            "sample_interval_s": 3600,
            "samples": [
                {"time": "2025-03-01T00:00:00Z", "downtime_percent": 2.5, "coverage_percent": 100},
                {"time": "2025-03-01T01:00:00Z", "downtime_percent": 0, "coverage_percent": 95},
            ],
        },
    },
)
def measurements(request: MeasurementsRequest) -> MeasurementsReply:
    """Availability from measurements

    Finds the bad time in a series (signal lost, BER worse than 1e-2, noise above 1e6 pW0p, or any value beyond one of
    your `limits`) and applies the ten-second rule of M.828-2. Gaps in the series are reported and never taken as good.
    """
    if request.samples and request.has_shares():
        fields = downtime_fields(request, request.samples, request.sample_interval_s, request.accepted_codes())
        return MeasurementsReply(**fields)
    names = request.value_names()
    present = [name for name in STANDARD if name in names]
    readings = request.readings(list(dict.fromkeys([*(limit.name for limit in request.limits), *present])))
    standard = [
        ValueLimit(name=name, max=M828_MAXIMA[name]) for name in present if not np.isnan(readings.values[name]).all()
    ]
    limits = [*request.limits, *standard]
    warnings = list(_value_warnings(request, names, readings))
    broken = [limit.is_broken_by(readings.values[limit.name]) for limit in limits]
    is_bad = np.any([np.zeros(len(readings.times), dtype=bool), *broken], axis=0)
    is_measured = is_bad | _is_complete(readings, request.limits)
    is_frozen = {
        limit.name: frozen_samples(readings.values[limit.name], is_bad)
        for limit in request.limits
        if not rests_at_its_best(limit.name)
    }
    traces = [trace_of(limit, readings, *request.bounds()) for limit in request.limits]
    readings = replace(readings, values={})  # A month's values take much memory.
    covered, interval = _coverage(readings, request.sample_interval_s)
    warnings += _sampling_warnings(readings, interval, request.sample_interval_s)
    series = evaluate_series(covered, is_measured, is_bad, request.bounds(), request.threshold == "10_s_or_more")
    costs = []
    for index, (limit, is_broken) in enumerate(zip(limits, broken, strict=True)):
        bad = covered.union_of(is_broken).clipped(*request.bounds())
        costs.append(
            LimitCost(
                **limit.model_dump(),
                source="limits" if index < len(request.limits) else "m828",
                bad_s=bad.total_s,
                interruption_s=int(bad.time_within(series.lost).sum()) / SECOND if series.lost else 0.0,
            )
        )
    longest_gaps = np.sort(np.argsort(-series.gaps.length, kind="stable")[:MOST_LISTED_GAPS])
    frozen = {name: covered.union_of(chosen).clipped(*request.bounds()) for name, chosen in is_frozen.items()}
    warnings += _frozen_warnings(frozen)
    cautious, worst_percent = _worst_case(request, series, interval, list(frozen.values()))
    return MeasurementsReply(
        **request.summary(series.lost),
        cautious=cautious,
        worst_case_measured_percent=worst_percent,
        interruptions=[Span(**span) for span in spans(series.lost)],
        gap_s=series.gaps.total_s,
        gap_count=len(series.gaps),
        gaps=[Span(**span) for span in spans(series.gaps[longest_gaps])],
        by_limit=costs,
        measured_availability_percent=series.measured_availability_percent,
        method=_method(has_own=bool(request.limits), has_standard=bool(standard)),
        warnings=[*_series_warnings(series, "samples" if request.series is None else "series"), *warnings],
    ).with_traces(traces)


def _worst_case(
    request: MeasurementsRequest, series: Series, interval: int, frozen: list[Intervals]
) -> tuple[CautiousPeriod | None, float | None]:
    """The worst case of the period, and that of the availability in the measured time."""
    uncertain: dict[Unobserved, Intervals] = {
        "coarse_sampling": missed_between_samples(series.lost, interval, *request.bounds()),
        "bad_at_the_edge": series.bad_at_edges,
    }
    if frozen:
        uncertain["values_frozen"] = joined(*frozen)
    accepted = request.accepted_codes()
    cautious = worst_case_period(request, series.lost, uncertain, accepted)
    measured_percent = series.measured_availability_percent
    if cautious is not None and measured_percent is not None:
        added_s = cautious.interruption_s - series.lost.total_s
        measured_percent = max(measured_percent - 100 * added_s / series.measured.total_s, 0.0)
    if series.short_gaps and "gaps" not in accepted:
        # Their time is not shown to be available, but none of them can be an interruption.
        before = cautious or CautiousPeriod(left_out=[], **request.figures(series.lost))
        lost = joined(series.lost, series.short_gaps, *(uncertain[code] for code in before.left_out)).merged()
        counts = before.model_dump(include={"interruption_count", "outage_intensity_per_year"})
        cautious = CautiousPeriod(left_out=[*before.left_out, "gaps"], **request.figures(lost) | counts)
    return cautious, measured_percent


def _is_complete(readings: Readings, limits: list[ValueLimit]) -> Bools:
    """Which samples can be good: those with every limited value or, without limits, with any value."""
    has = {name: ~np.isnan(values) for name, values in readings.values.items()}
    if limits:
        return np.asarray(np.all([has[limit.name] for limit in limits], axis=0))
    return np.asarray(np.any([np.zeros(len(readings.times), dtype=bool), *has.values()], axis=0))


def _coverage(readings: Readings, interval_s: float | None) -> tuple[Intervals, int]:
    """The time that each sample stands for, and the longest nominal length of a sample."""
    times, ends = readings.times, readings.ends
    if ends is not None and (ends != NO_END).all():
        return Intervals(times, ends), int((ends - times).max())
    if interval_s is None:
        raise missing_interval()
    interval = round(interval_s * SECOND)
    covered = sample_spans(times, interval)
    if ends is None:
        return covered, interval
    covered = Intervals(times, np.where(ends == NO_END, covered.end, ends))
    return covered, int(covered.length[ends != NO_END].max(initial=interval))


def _method(has_own: bool, has_standard: bool) -> Method:
    if not has_own:
        return m828("Annex 1, §§ 2.1 and 2.2.1")
    note = "M.828 sets no threshold for data channels, so the ten-second rule is applied to those in `limits`."
    if has_standard:
        return m828("recommends 2; Annex 1, §§ 2.1, 2.2.1 and 2.2.3", f"{note} Those of § 2.2.1 apply as well.")
    return m828("recommends 2; Annex 1, §§ 2.1 and 2.2.3", f"{note} The series has no quantity of § 2.2.1.")


def _value_warnings(request: MeasurementsRequest, names: list[str], readings: Readings) -> Iterator[Caveat]:
    for index, limit in enumerate(request.limits):
        yield from (caveat.within("limits", index) for caveat in limit_caveats(limit, readings.values[limit.name]))
    if unjudged := [name[:60] for name in names if name not in readings.values]:
        message = f"These values have no limit, and were not judged: {', '.join(unjudged[:10])}."
        yield Caveat(code="values_without_limit", message=message, location="limits")


def _frozen_warnings(frozen: dict[str, Intervals]) -> Iterator[Caveat]:
    for name, times in frozen.items():
        if times:
            first = Span(**next(iter(spans(times)))).start
            message = (
                f"{name} is noisy, but stands still for {times.total_s:.10g} s, first at {first.isoformat()}. "
                "That may be a stale reading or a code for no value, so the worst case counts it as lost. If it was "
                "measured, add values_frozen to accept."
            )
            yield Caveat(code="values_frozen", message=message, location="limits")


def _sampling_warnings(readings: Readings, interval: int, interval_s: float | None) -> Iterator[Caveat]:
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


def _series_warnings(series: Series, location: str) -> Iterator[Caveat]:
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
