"""A broadcasting season by the hour: the channels of a band, or all the bands."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from app.calculations.hf.broadcasting.reply import ScheduleReply, ScheduleRequirement
from app.domain.arrays import Array, Bools
from app.reports.core.canvas import VERMILION
from app.reports.core.catalogue import plots
from app.reports.core.wording import printable
from app.reports.hf.broadcasting.figures import Band, by_band, collisions_by_entry, credited, summaries_of
from app.reports.hf.broadcasting.map import has_map, in_tenths, paint_map
from app.reports.hf.broadcasting.wording import band_text, title_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_CHANNELS = 60
_MAX_LABELS = 130
_UNRATED = "#cccccc"


class _OnAir(NamedTuple):
    """One hour of a wanted requirement on one date."""

    entry: ScheduleRequirement
    hour_utc: int
    percent: float | None
    """The mean overall reliability; None if it has no required S/N."""
    collides: bool


@plots
def season(figure: "Figure", reply: ScheduleReply) -> None:
    """The map of a single requirement that has its test points' figures; otherwise the chart by hour."""
    summaries = summaries_of(reply)
    if len(summaries) == 1 and has_map(summaries[0]):
        paint_map(figure, reply, summaries[0])
    else:
        paint_chart(figure, reply)


def shows_channels(reply: ScheduleReply) -> bool:
    """Whether the chart of a whole reply has a row for each channel, or else for each band."""
    on_air = [one for one in reply.requirements if one.hours]
    return len(by_band(on_air)) <= 1 or len({one.frequency_khz for one in on_air}) <= MAX_CHANNELS


def paint_chart(figure: "Figure", reply: ScheduleReply) -> None:
    """All the wanted requirements."""
    if shows_channels(reply):
        _paint_channels(figure, reply, reply.requirements, title_text(reply))
    else:
        _paint_bands(figure, reply)


def paint_band(figure: "Figure", reply: ScheduleReply, band: Band) -> None:
    """The wanted requirements of one band."""
    wanted = [one for one in reply.requirements if one.band_mhz == band]
    _paint_channels(figure, reply, wanted, f"{title_text(reply)}. {band_text(band)}")


def _hours_on_air(reply: ScheduleReply, wanted: Iterable[ScheduleRequirement]) -> Iterator[_OnAir]:
    collisions = collisions_by_entry(reply)
    for entry in wanted:
        colliding = {hour for one in collisions.get((entry.line, entry.date), ()) for hour in one.hours_utc}
        for hour in entry.hours:
            percent = credited(reply, hour, "mean_overall_reliability_percent")
            yield _OnAir(entry, hour.hour_utc, percent, hour.hour_utc in colliding)


def _paint_channels(figure: "Figure", reply: ScheduleReply, wanted: Sequence[ScheduleRequirement], title: str) -> None:
    """A row for each channel. Where requirements or dates share a cell, it shows the worst."""
    channels_khz = sorted({one.frequency_khz for one in wanted if one.hours and one.frequency_khz is not None})
    row_of: dict[float | None, int] = {khz: row for row, khz in enumerate(channels_khz)}
    percent = np.full((max(len(channels_khz), 1), 24), np.nan)
    is_used = np.zeros(percent.shape, bool)
    collides = np.zeros(percent.shape, bool)
    for one in _hours_on_air(reply, wanted):
        cell = row_of[one.entry.frequency_khz], one.hour_utc
        is_used[cell] = True
        collides[cell] |= one.collides
        if one.percent is not None:
            percent[cell] = np.fmin(percent[cell], one.percent)

    figure.set_figheight(max(3.6, 2.4 + 0.125 * min(len(channels_khz), _MAX_LABELS)))
    axes = _grid(figure, percent, is_used)
    rows, hours_utc = np.nonzero(collides)
    axes.scatter(hours_utc + 0.5, rows, 45, VERMILION, marker="X", ec="white", lw=0.5, zorder=3)
    every = 1 + len(channels_khz) // _MAX_LABELS
    axes.set_yticks(range(0, len(channels_khz), every), [f"{khz:g}" for khz in channels_khz[::every]], fontsize=7.5)
    axes.set_ylabel("Channel (kHz)")
    if not channels_khz:
        key = "No wanted requirement is on the air."
    elif collides.any():
        key = "A cell shows its worst requirement and date. A cross marks a collision."
    else:
        key = "A cell shows its worst requirement and date. None suffers a collision."
    _set_title(axes, reply, title, key, has_unrated=bool(np.isnan(percent[is_used]).any()))


def _paint_bands(figure: "Figure", reply: ScheduleReply) -> None:
    """A row for each band, with the mean of its requirements and the number of those that suffer a collision."""
    bands = list(by_band(one for one in reply.requirements if one.hours))
    total = np.zeros((len(bands), 24))
    rated_count = np.zeros(total.shape)
    is_used = np.zeros(total.shape, bool)
    colliding_lines: dict[tuple[int, int], set[int]] = {}
    for one in _hours_on_air(reply, reply.requirements):
        cell = bands.index(one.entry.band_mhz), one.hour_utc
        is_used[cell] = True
        if one.percent is not None:
            total[cell] += one.percent
            rated_count[cell] += 1
        if one.collides:
            colliding_lines.setdefault(cell, set()).add(one.entry.line)

    percent = total / np.where(rated_count > 0, rated_count, np.nan)
    axes = _grid(figure, percent, is_used)
    for (row, hour_utc), lines in colliding_lines.items():
        colour = "black" if percent[row, hour_utc] >= 50 else "white"
        axes.text(hour_utc + 0.5, row, str(len(lines)), ha="center", va="center", fontsize=7.5, color=colour)
    axes.set_yticks(range(len(bands)), ["Outside" if band is None else f"{band} MHz" for band in bands])
    key = "A cell shows the mean of its requirements. A number counts those that suffer a collision."
    _set_title(axes, reply, title_text(reply), key, has_unrated=bool(np.isnan(percent[is_used]).any()))


def _grid(figure: "Figure", percent: Array, is_used: Bools) -> "Axes":
    """A cell for each row and hour. One that is used but has no reliability is grey."""
    from matplotlib.colors import ListedColormap

    axes = figure.subplots()
    hour_edges = np.arange(25)
    row_edges = np.arange(len(percent) + 1) - 0.5
    used = np.where(is_used, 1, np.nan)
    axes.pcolormesh(hour_edges, row_edges, used, cmap=ListedColormap([_UNRATED]), rasterized=True)
    cells = axes.pcolormesh(hour_edges, row_edges, percent, rasterized=True, **in_tenths())
    axes.set(xlim=(0, 24), ylim=(row_edges[0], row_edges[-1]), xticks=range(0, 25, 2), xlabel="Hour (UTC)")
    axes.grid()
    shrink = min(1, 5 / figure.get_figheight())  # The scale of a tall chart is no more than 5 inches long.
    figure.colorbar(cells, ax=axes, label="Mean overall reliability (%)", pad=0.02, shrink=shrink)
    return axes


def _set_title(axes: "Axes", reply: ScheduleReply, title: str, key: str, has_unrated: bool) -> None:
    dates = sorted(one.date for one in reply.assumed.dates)
    when = f"On {dates[0]}." if len(dates) == 1 else f"On {len(dates)} dates from {dates[0]} to {dates[-1]}."
    if has_unrated:
        when += " Grey is on the air, but has no required S/N."
    axes.set_title(f"{printable(title)}\n{when}\n{key}", fontsize=10)
