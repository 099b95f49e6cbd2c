"""Availability from a series of measurements (M.828-2 Annex 1, §§ 2.2.1 and 2.2.3)."""

from dataclasses import replace

import numpy as np

from app.calculations.availability.common import CautiousPeriod, Span, spans
from app.calculations.availability.measurements import caveats
from app.calculations.availability.measurements.downtime import from_downtime
from app.calculations.availability.measurements.examples import EXAMPLES
from app.calculations.availability.measurements.limit_checks import is_flag_or_error_ratio
from app.calculations.availability.measurements.limits import M828_MAXIMA, ValueLimit
from app.calculations.availability.measurements.reply import MAX_LISTED_GAPS, LimitCost, MeasurementsReply
from app.calculations.availability.measurements.request import MeasurementsRequest
from app.calculations.availability.measurements.samples import NO_END, STANDARD, Readings, missing_interval
from app.calculations.availability.measurements.traces import trace_of
from app.calculations.availability.worst_case import Unobserved
from app.calculations.core.declaration import calculation
from app.domain.arrays import Bools
from app.domain.availability.frozen import frozen_samples
from app.domain.availability.interruptions import missed_between_samples, sample_spans
from app.domain.availability.intervals import SECOND, Intervals, joined
from app.domain.availability.series import Series, evaluate_series


@calculation("availability/measurements", unpacks_gzip=True, examples=EXAMPLES)
def measurements(request: MeasurementsRequest) -> MeasurementsReply:
    """Availability from measurements

    Finds the bad time in a series (signal lost, BER worse than 1e-2, noise above 1e6 pW0p, or any value beyond one of
    your `limits`) and applies the ten-second rule of M.828-2. Gaps in the series are reported and never taken as good.
    """
    if request.samples and request.has_shares():
        return from_downtime(request, request.samples)
    names = request.value_names()
    present = [name for name in STANDARD if name in names]
    readings = request.readings(list(dict.fromkeys([*(limit.name for limit in request.limits), *present])))
    standard = [
        ValueLimit(name=name, max=M828_MAXIMA[name]) for name in present if not np.isnan(readings.values[name]).all()
    ]
    limits = [*request.limits, *standard]
    warnings = list(caveats.value_warnings(request, names, readings))
    broken = [limit.is_broken_by(readings.values[limit.name]) for limit in limits]
    is_bad = np.any([np.zeros(len(readings.times), dtype=bool), *broken], axis=0)
    is_measured = is_bad | _is_complete(readings, request.limits)
    is_frozen = {
        limit.name: frozen_samples(readings.values[limit.name], is_bad)
        for limit in request.limits
        if not is_flag_or_error_ratio(limit.name)
    }
    traces = [trace_of(limit, readings, *request.bounds()) for limit in request.limits]
    readings = replace(readings, values={})  # A month's values take much memory.
    covered, interval = _coverage(readings, request.sample_interval_s)
    warnings += caveats.sampling_warnings(readings, interval, request.sample_interval_s)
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
    longest_gaps = np.sort(np.argsort(-series.gaps.length, kind="stable")[:MAX_LISTED_GAPS])
    frozen = {name: covered.union_of(chosen).clipped(*request.bounds()) for name, chosen in is_frozen.items()}
    warnings += caveats.frozen_warnings(frozen)
    cautious, worst_percent = _worst_case(request, series, interval, list(frozen.values()))
    return MeasurementsReply(
        **request.summary(series.lost.total_s, len(series.lost)),
        cautious=cautious,
        worst_case_measured_percent=worst_percent,
        interruptions=[Span(**span) for span in spans(series.lost)],
        gap_s=series.gaps.total_s,
        gap_count=len(series.gaps),
        gaps=[Span(**span) for span in spans(series.gaps[longest_gaps])],
        by_limit=costs,
        measured_availability_percent=series.measured_availability_percent,
        method=caveats.method(has_own=bool(request.limits), has_standard=bool(standard)),
        warnings=[*caveats.series_warnings(series, "samples" if request.series is None else "series"), *warnings],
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
    cautious = request.worst_case(series.lost, uncertain, accepted)
    measured_percent = series.measured_availability_percent
    if cautious is not None and measured_percent is not None:
        added_s = cautious.interruption_s - series.lost.total_s
        measured_percent = max(measured_percent - 100 * added_s / series.measured.total_s, 0.0)
    if series.short_gaps and "gaps" not in accepted:
        # Their time is not shown to be available, but none of them can be an interruption.
        left_out = [] if cautious is None else cautious.left_out
        count = len(series.lost) if cautious is None else cautious.interruption_count
        lost = joined(series.lost, series.short_gaps, *(uncertain[code] for code in left_out)).merged()
        cautious = CautiousPeriod(left_out=[*left_out, "gaps"], **request.figures(lost.total_s, count))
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
