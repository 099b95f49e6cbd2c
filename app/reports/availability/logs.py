"""The interruptions of a period, and the time that they use up."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC
from heapq import nlargest
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from app.calculations.availability.common import PeriodReply, Span
from app.calculations.availability.logs.reply import InterruptionsReply
from app.calculations.availability.measurements.reply import IntervalLoss, MeasurementsReply, SeriesReply
from app.calculations.availability.measurements.traces import Trace
from app.domain.arrays import Bools
from app.domain.availability.intervals import SECOND, Intervals, joined
from app.reports.availability.downtime import draw_shares
from app.reports.availability.objective import availability_text, objective_percent, verdict_text
from app.reports.core.canvas import BLUE, GREY, SKY, VERMILION
from app.reports.core.catalogue import plots
from app.reports.core.wording import number, value_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_DAY_S = 86_400
"""Matplotlib counts time in days since 1970."""
_COLUMNS = 900
"""The period is cut into this many columns. A mark fills each that it touches, so that seconds show in a year."""
_COLUMNS_PER_LETTER = 8
_MAX_LABELS = 8
_LANE_HEIGHT = 0.4
_MAX_TRACES = 4


@dataclass(frozen=True)
class _Kind:
    """A kind of mark. What counts has the upper lane of its row, so that nothing else can hide it or be hidden."""

    legend: str
    colour: str
    is_upper: bool


_COUNTED = _Kind("Counted", VERMILION, is_upper=True)
_SIMULTANEOUS = _Kind("Not counted: overlaps a longer one (§ 2.6)", GREY, is_upper=False)
_EXCLUDED = _Kind("Not counted: excluded cause (§ 2.5)", SKY, is_upper=False)
_GAP = _Kind("Not measured, so taken as bad", GREY, is_upper=False)


class _Mark(NamedTuple):
    """A stretch of the period, in seconds from its start."""

    kind: _Kind
    start_s: float
    duration_s: float
    cause: str | None = None


_Rows: TypeAlias = Mapping[str, Sequence[_Mark]]


def _seconds(duration_s: float) -> str:
    return f"{round(duration_s, 3):,.12g} s"


def _mark(reply: PeriodReply, kind: _Kind, span: Span, cause: str | None = None) -> _Mark:
    return _Mark(kind, (span.start - reply.period_start).total_seconds(), span.duration_s, cause)


def _columns_of(reply: PeriodReply, mark: _Mark) -> slice:
    column_s = reply.scheduled_s / _COLUMNS
    first = min(int(mark.start_s / column_s), _COLUMNS - 1)
    return slice(first, max(math.ceil((mark.start_s + mark.duration_s) / column_s), first + 1))


def _filled(reply: PeriodReply, marks: Iterable[_Mark]) -> Bools:
    """Which columns some marks touch."""
    filled = np.zeros(_COLUMNS, dtype=bool)
    for mark in marks:
        filled[_columns_of(reply, mark)] = True
    return filled


def _day_of(reply: PeriodReply, column: float) -> float:
    return (reply.period_start.timestamp() + reply.scheduled_s * column / _COLUMNS) / _DAY_S


def _draw_lane(axes: "Axes", reply: PeriodReply, marks: Sequence[_Mark], top: float) -> None:
    taken = np.zeros(_COLUMNS, dtype=bool)
    for kind in dict.fromkeys(mark.kind for mark in marks):
        filled = _filled(reply, (mark for mark in marks if mark.kind is kind))
        runs = np.flatnonzero(np.diff(filled, prepend=False, append=False)).reshape(-1, 2)
        bars = [(_day_of(reply, first), _day_of(reply, end) - _day_of(reply, first)) for first, end in runs]
        # The outline widens a short mark, and keeps one at the very end of the period clear of the frame.
        axes.broken_barh(bars, (top, _LANE_HEIGHT), color=kind.colour, linewidth=1.5, clip_on=False, zorder=3)
        taken |= filled
    for mark in nlargest(_MAX_LABELS, marks, key=lambda mark: mark.duration_s):
        _label(axes, reply, mark, top + _LANE_HEIGHT / 2, taken)


def _label(axes: "Axes", reply: PeriodReply, mark: _Mark, height: float, taken: Bools) -> None:
    """Write a mark's length after or before it, with its cause if there is room. Those columns are then taken."""
    texts = [_seconds(mark.duration_s)]
    if mark.cause is not None:
        texts.insert(0, f"{_seconds(mark.duration_s)}, {mark.cause.replace('_', ' ')}")
    own = _columns_of(reply, mark)
    for text in texts:
        width = _COLUMNS_PER_LETTER * (len(text) + 3)
        for first, side, column in ((own.stop, "left", own.stop + 6), (own.start - width, "right", own.start - 6)):
            if 0 <= first <= _COLUMNS - width and not taken[first : first + width].any():
                axes.text(_day_of(reply, column), height, text, ha=side, va="center", fontsize=8)
                taken[first : first + width] = True
                return


def _draw_rows(axes: "Axes", reply: PeriodReply, rows: _Rows) -> None:
    for index, marks in enumerate(rows.values()):
        _draw_lane(axes, reply, [mark for mark in marks if mark.kind.is_upper], index - _LANE_HEIGHT - 0.02)
        _draw_lane(axes, reply, [mark for mark in marks if not mark.kind.is_upper], index + 0.02)
        axes.axhline(index + 0.5, color="#e3e3e3", lw=0.8)
    axes.set_yticks(range(len(rows)), list(rows))
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.grid(axis="x")


def _draw_lost_time(axes: "Axes", reply: PeriodReply, rows: _Rows) -> None:
    """The running total of the time that counts, against what the objective allows in the whole period."""
    counted = [mark for marks in rows.values() for mark in marks if mark.kind is _COUNTED]
    # Interruptions that count never overlap, so the total rises through each and is level between them.
    corners_s = [0.0]
    totals_s = [0.0]
    for mark in sorted(counted, key=lambda mark: mark.start_s):
        corners_s += [mark.start_s, mark.start_s + mark.duration_s]
        totals_s += [totals_s[-1], totals_s[-1] + mark.duration_s]
    lost_s = np.interp(np.linspace(0, reply.scheduled_s, _COLUMNS + 1), corners_s, totals_s)
    days = [_day_of(reply, column) for column in range(_COLUMNS + 1)]
    axes.plot(days, lost_s, color=VERMILION, lw=2, clip_on=False)
    title = f"Running total: {_seconds(reply.interruption_s)} lost"
    if (objective := objective_percent(reply)) is not None:
        allowed_s = reply.scheduled_s * (100 - objective) / 100
        axes.axhline(allowed_s, color="black", ls="--", lw=1.2)
        title += f", where the objective allows {_seconds(allowed_s)} (dashed)"
    axes.set_title(title, fontsize=10)
    axes.set_ylabel("Time lost (s)")
    axes.set_ylim(0, max(1.1 * axes.get_ylim()[1], 1))
    axes.yaxis.set_major_formatter("{x:,.10g}")
    axes.grid()


def _title(reply: PeriodReply) -> str:
    """Where the stated figure takes unobserved time as available, the title gives a range from the worst case."""
    figure = availability_text(reply)
    cautious = reply.cautious
    if cautious and "gaps" in cautious.left_out:
        findings = reply.findings
        worst = value_text(findings[1]) if len(findings) > 1 else number(cautious.availability_percent)
        figure = figure if worst == figure else f"{worst} to {figure}"
    return f"Available for {figure} % of the period{verdict_text(reply, cautious)}"


def _label_period(above: "Axes", below: "Axes", reply: PeriodReply) -> None:
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

    above.set_title(_title(reply))
    locator = AutoDateLocator()  # type: ignore[no-untyped-call]
    below.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator, show_offset=False))  # type: ignore[no-untyped-call]
    below.set_xlim(_day_of(reply, 0), _day_of(reply, _COLUMNS))
    below.set_xlabel(f"Time (UTC), from {reply.period_start.astimezone(UTC):%d %B %Y, %H:%M}")


def _interval_losses(figure: "Figure", reply: PeriodReply, intervals: Sequence[IntervalLoss]) -> None:
    """The running total takes each interval's loss at its start."""
    figure.set_figheight(5)
    above, below = figure.subplots(2, sharex=True)
    draw_shares(above, intervals)
    marks = [
        _Mark(_COUNTED, (one.start - reply.period_start).total_seconds(), one.downtime_s + one.gap_s)
        for one in intervals
    ]
    _draw_lost_time(below, reply, {"channel": marks})
    _label_period(above, below, reply)
    figure.legend(loc="outside upper right", ncols=2, fontsize=9)


def _draw_trace(axes: "Axes", reply: PeriodReply, trace: Trace) -> None:
    edges = np.linspace(_day_of(reply, 0), _day_of(reply, _COLUMNS), len(trace.lows) + 1)
    days, lows, highs = np.repeat(edges, 2)[1:-1], np.repeat(trace.lows, 2), np.repeat(trace.highs, 2)
    axes.fill_between(days, lows, highs, color=BLUE, lw=1)
    bounds = trace.limit.model_dump(include={"min", "max"}, exclude_none=True)
    for bound in bounds.values():
        axes.axhline(bound, color="black", ls="--", lw=1.2)
    limits = " and ".join(f"{side} {bound:g}" for side, bound in bounds.items())
    name = "".join(letter for letter in trace.limit.name[:60] if letter.isprintable())
    axes.set_title(f"{name}, with its {limits} (dashed)", fontsize=10, parse_math=False)
    axes.margins(y=0.12)
    axes.grid()


def _measured_parts(reply: PeriodReply, counted: Sequence[_Mark], gaps: Sequence[_Mark]) -> list[_Mark]:
    """What is left of some interruptions without the gaps in them."""

    def intervals(marks: Sequence[_Mark]) -> Intervals:
        ticks = np.rint(np.array([(one.start_s, one.duration_s) for one in marks]).reshape(-1, 2) * SECOND)
        return Intervals(ticks[:, 0].astype(np.int64), ticks.sum(axis=1).astype(np.int64))

    period = 0, round(reply.scheduled_s * SECOND)
    parts = joined(intervals(counted).complement(*period), intervals(gaps)).complement(*period)
    return [
        _Mark(_COUNTED, start / SECOND, length / SECOND)
        for start, length in zip(parts.start, parts.length, strict=True)
    ]


def _timeline(
    figure: "Figure", reply: PeriodReply, rows: _Rows, lost: _Rows | None = None, traces: Sequence[Trace] = ()
) -> None:
    """`lost` has the marks for the running total, if they are not those of the rows."""
    from matplotlib.patches import Patch

    heights = [0.3 + 0.42 * len(rows), *[1.2] * len(traces), 1.2]
    figure.set_figheight(sum(heights) + 1.7 + 0.3 * len(traces))
    above, *between, below = figure.subplots(len(heights), sharex=True, height_ratios=heights)
    for axes, trace in zip(between, traces, strict=True):
        _draw_trace(axes, reply, trace)
    _draw_rows(above, reply, rows)
    _draw_lost_time(below, reply, lost or rows)
    _label_period(above, below, reply)
    drawn = {mark.kind for marks in rows.values() for mark in marks}
    kinds = [kind for kind in (_COUNTED, _SIMULTANEOUS, _EXCLUDED, _GAP) if kind in drawn]
    if kinds:
        patches = [Patch(color=kind.colour, label=kind.legend) for kind in kinds]
        figure.legend(handles=patches, loc="outside upper right", ncols=len(kinds), fontsize=9)


@plots
def log(figure: "Figure", reply: InterruptionsReply) -> None:
    """A row for each component, with the interruptions that count and the outages that do not."""
    marks: dict[str, list[_Mark]] = {component: [] for component in reply.by_component}
    for one in reply.interruptions:
        marks[one.component].append(_mark(reply, _COUNTED if one.counted else _SIMULTANEOUS, one, one.cause))
    for event in reply.excluded:
        if event.duration_s > 0:
            start_s = max((event.start - reply.period_start).total_seconds(), 0)
            # Blockage is excluded at the unknown component too, which then has no tally.
            marks.setdefault(event.component, []).append(_Mark(_EXCLUDED, start_s, event.duration_s, event.cause))
    rows = {}
    for component, own in marks.items():
        lost_s = sum(mark.duration_s for mark in own if mark.kind is _COUNTED)
        rows[f"{component.replace('_', ' ')}\n{_seconds(lost_s)} counted"] = own
    if reply.gaps:
        rows["not observed"] = [_mark(reply, _GAP, span) for span in reply.gaps]
    _timeline(figure, reply, rows)


@plots
def series(figure: "Figure", reply: SeriesReply) -> None:
    """The measured interruptions of the channel, where it was not measured, and its limited values."""
    if isinstance(reply, MeasurementsReply) and reply.by_interval:
        _interval_losses(figure, reply, reply.by_interval)
        return
    marks = [_mark(reply, _COUNTED, span) for span in reply.interruptions]
    if not isinstance(reply, MeasurementsReply):
        _timeline(figure, reply, {"channel": marks})
        return
    gaps = [_mark(reply, _GAP, span) for span in reply.gaps]
    shown = [*_measured_parts(reply, marks, gaps), *gaps]
    _timeline(figure, reply, {"channel": shown}, {"channel": marks}, reply.traces()[:_MAX_TRACES])
