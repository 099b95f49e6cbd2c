"""Availability from samples that give the downtime and the coverage of an interval."""

from collections.abc import Iterator, Sequence

import numpy as np

from app.calculations.availability.common import CautiousPeriod, Objective, Period, Span, m828, microseconds, spans
from app.calculations.availability.measurements.reply import IntervalLoss, MeasurementsReply
from app.calculations.availability.measurements.request import MeasurementsRequest
from app.calculations.availability.measurements.samples import STANDARD, Sample, missing_interval
from app.calculations.core.models import Caveat
from app.domain.arrays import Ints
from app.domain.availability.channel import from_interruption
from app.domain.availability.downtime import Losses, losses
from app.domain.availability.intervals import SECOND, Intervals
from app.domain.errors import InputError

_USUAL_SCAN_S = 60
"""A monitor records no shorter outage than the time between its scans."""


def from_downtime(request: MeasurementsRequest, samples: Sequence[Sample]) -> MeasurementsReply:
    """The availability from the downtime and the coverage of the request's samples."""
    found = _losses(request, samples, request.sample_interval_s)
    down_s = int(found.down.sum()) / SECOND
    gap_s = int(found.gap.sum()) / SECOND
    measured_s = int((found.intervals.length - found.gap).sum()) / SECOND
    measured_percent = float(from_interruption(measured_s, down_s)) if measured_s else None
    interruptions = _spans(*found.interruptions())
    gaps = _spans(*found.gaps())
    cautious = None
    if "coarse_sampling" not in request.accepted_codes() and (most := found.most_interruptions()) > len(interruptions):
        cautious = CautiousPeriod(left_out=["coarse_sampling"], **request.figures(down_s + gap_s, most))
    losses_s = zip(spans(found.intervals), (found.down / SECOND).tolist(), (found.gap / SECOND).tolist(), strict=True)
    return MeasurementsReply(
        **request.summary(down_s + gap_s, len(interruptions)),
        cautious=cautious,
        interruptions=interruptions,
        gap_s=gap_s,
        gap_count=len(gaps),
        gaps=gaps,
        by_limit=[],
        by_interval=[
            IntervalLoss(start=span["start"], end=span["end"], downtime_s=down, gap_s=gap)
            for span, down, gap in losses_s
        ],
        measured_availability_percent=measured_percent,
        worst_case_measured_percent=measured_percent,
        method=m828("Annex 1, § 2.1", "The ten-second rule of § 2.2.1 could not be applied to shares of intervals."),
        warnings=[*_fraction_warnings(request, samples, found), *_warnings(gap_s)],
    )


def _losses(period: Period, samples: Sequence[Sample], interval_s: float | None) -> Losses:
    for index, sample in enumerate(samples):
        if sample.values or any(sample.value(name) is not None for name in STANDARD):
            message = "Downtime and coverage cannot be combined with other values. Send them in separate requests."
            raise InputError(message, "samples", index, code="conflicting_fields")
        if sample.end is None and interval_s is None:
            raise missing_interval()
    starts = microseconds(sample.time for sample in samples)
    ends = microseconds(sample.end or sample.time for sample in samples)
    rows = Intervals(starts, np.where(ends > starts, ends, starts + round((interval_s or 0) * SECOND)))
    order = np.argsort(starts, kind="stable")
    rows = rows[order]
    for index in order[1:][rows.start[1:] < rows.end[:-1]][:1].tolist():
        message = "This interval overlaps another. Give the rows of one sensor, and check sample_interval_s."
        raise InputError(message, "samples", index, "time")
    downtime = np.array([sample.downtime_percent or 0.0 for sample in samples]) / 100
    coverage = np.array([sample.coverage_percent or 0.0 for sample in samples]) / 100
    return losses(rows, downtime[order], coverage[order], period.bounds())


def _spans(runs: Intervals, lost: Ints) -> list[Span]:
    return [Span(**span | {"duration_s": one / SECOND}) for span, one in zip(spans(runs), lost.tolist(), strict=True)]


def _fraction_warnings(objective: Objective, samples: Sequence[Sample], found: Losses) -> Iterator[Caveat]:
    """The caveat on downtimes that are all too short for percentages. It blocks if, as fractions, they may not pass."""
    percents = [sample.downtime_percent or 0.0 for sample in samples]
    longest_s = int(found.down.max()) / SECOND
    if max(percents) > 1 or not 0 < longest_s < _USUAL_SCAN_S:
        return
    message = (
        f"No downtime is above {max(percents):g} %, and no interval loses more than {longest_s:.3g} s. If the "
        "downtimes are fractions of the time, multiply them by 100."
    )
    caveat = Caveat(code="objective_looks_like_fraction", message=message, location="samples")
    lost_percent = 100 * float((100.0 * found.down + found.gap).sum() / found.intervals.length.sum())
    passes_anyway = objective.objective_percent is not None and objective.is_met_by(100 - lost_percent)
    is_rounded = max(percents) == 1 and longest_s > 10 and set(percents) <= {0, 1}  # PRTG's "<1 %" and "1 %".
    yield caveat.advisory() if passes_anyway or is_rounded else caveat


def _warnings(gap_s: float) -> list[Caveat]:
    message = (
        "The samples say how much of each interval was down, but not when, so the ten-second rule could not be "
        "applied. All downtime counts, as the monitor judged it. Each interruption and gap that is listed is a run of "
        "intervals, with the time lost in it as its duration."
    )
    warnings = [Caveat(code="coarse_sampling", message=message, location="samples")]
    if gap_s:
        message = (
            f"{gap_s:.10g} s of the period are not covered. availability_percent counts them as bad time, and "
            "measured_availability_percent omits them. Add the missing rows, or shorten the period."
        )
        warnings.append(Caveat(code="gaps", message=message, location="samples"))
    return warnings
