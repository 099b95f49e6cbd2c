"""A broadcasting requirement over its CIRAF zones."""

from typing import TYPE_CHECKING, Any

import numpy as np

from app.calculations.hf.broadcasting.reply import ScheduleHour, ScheduleReply
from app.datasets.broadcasting import OUTLINES
from app.domain.arrays import Array
from app.domain.errors import MissingDataError
from app.formats.broadcasting.installed import installed_table
from app.reports.core.canvas import BLUE, VERMILION, add_footnote, label
from app.reports.core.maps import View, base_map, halo, mark_station, western_edge
from app.reports.core.wording import counted
from app.reports.hf.broadcasting.figures import Summary, credited
from app.reports.hf.broadcasting.wording import number_text, row_text, station_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PADDING_DEG = 5
_MAX_NAMED_ZONES = 20
_ARROW_LENGTH = 34
"""In printer's points."""


def in_tenths() -> dict[str, Any]:
    """The colours of a reliability, in steps of 10 % as Resolution 535 has them."""
    from matplotlib import colormaps
    from matplotlib.colors import Normalize

    return {"cmap": colormaps["viridis"].resampled(10), "norm": Normalize(0, 100)}


def has_map(summary: Summary) -> bool:
    """Whether a requirement has a reliability at each of its test points."""
    return summary.hour is not None and summary.hour.points is not None


def paint_map(figure: "Figure", reply: ScheduleReply, summary: Summary) -> None:
    """The circuit reliability at each test point in the worst hour, without interference and with it."""
    wanted = summary.worst
    hour = summary.hour
    assert hour is not None
    places = {one.point: one for one in reply.test_points or ()}
    points = [places[number] for number in hour.points or ()]
    all_lat = np.array([wanted.latitude_deg, *(one.latitude_deg for one in points)])
    all_lon = np.array([wanted.longitude_deg, *(one.longitude_deg for one in points)])
    west = western_edge(all_lon)
    all_lon = west + (all_lon - west) % 360
    site_lat, lat = all_lat[0], all_lat[1:]
    site_lon, lon = all_lon[0], all_lon[1:]
    view = View.round(all_lat, all_lon, _PADDING_DEG).enlarged(1.1, 1.1).shaped(0.3, 1.1)

    panels = _two_panels(figure, view)
    size = 70 if len(points) < 80 else 20
    no_mode = np.flatnonzero(np.array(hour.above_muf))
    for axes, kind, title in zip(panels, ("basic", "overall"), ("Without", "With"), strict=True):
        base_map(axes, *view.edges)
        percent = credited(reply, hour, f"{kind}_reliability_percent")
        dots = axes.scatter(lon, lat, size, percent, ec="black", lw=0.4, zorder=3, **in_tenths())
        axes.scatter(lon[no_mode], lat[no_mode], size / 4, "white", marker="x", lw=0.8, zorder=4)
        _draw_zones(axes, {one.zone for one in points})
        mark_station(axes, site_lat, site_lon)
        # An antenna without a direction is notified with an azimuth of 0.
        if wanted.azimuth_deg is not None and wanted.azimuth_deg != 0:
            _draw_beam(axes, site_lat, site_lon, wanted.azimuth_deg)
        mean = credited(reply, hour, f"mean_{kind}_reliability_percent")
        axes.set_title(f"{title} interference: {mean:.0f} % on average")
        axes.label_outer()
    figure.colorbar(dots, ax=panels, label="Circuit reliability (%)", pad=0.02)
    figure.suptitle("\n".join(label(line, 125) for line in _heading(reply, summary, hour)), fontsize=10)
    add_footnote(figure, "The dots are the test points. The triangle is the site, and an arrow shows its beam.")
    if len(no_mode) > 0:
        add_footnote(figure, "A cross marks a test point that no mode reaches: the frequency is above the MUF.")


def _two_panels(figure: "Figure", view: View) -> list["Axes"]:
    """Two maps side by side, or two wide ones above each other, on a figure that is just high enough."""
    figure.set_layout_engine("compressed")
    # Lengths are in inches. What is added is for the headings, the labels of the axes and the foot.
    if view.shape < 0.55:
        figure.set_size_inches(10, 2 * min(8.2 * view.shape, 3) + 2.3)
        return list(figure.subplots(2, 1))
    figure.set_size_inches(10, 4.1 * view.shape + 2)
    return list(figure.subplots(1, 2))


def _heading(reply: ScheduleReply, summary: Summary, hour: ScheduleHour) -> list[str]:
    wanted = summary.worst
    r12 = next(one.r12 for one in reply.assumed.dates if one.date == wanted.date)
    when = f"{wanted.date} at {hour.hour_utc:02}:{reply.assumed.at_minute:02} UTC, R12 {r12:.0f}"
    hour_count = sum(len(entry.hours) for entry in summary.entries)
    if hour_count > 1:
        when += f", the worst of the {hour_count} hours assessed"
    if unjudged_count := sum(not one.judged for one in hour.interferers):
        when += f". {counted(unjudged_count, 'neighbour')} not judged"
    return [f"{row_text(wanted)}: {station_text(wanted)}", f"{when}.", *_worst_interferer(summary, hour)]


def _worst_interferer(summary: Summary, hour: ScheduleHour) -> list[str]:
    """A line on the neighbour that takes most, if it takes a whole point. One that collides is known in full."""
    if not hour.interferers:
        return []
    worst = hour.interferers[0]
    if worst.reliability_loss_percent is None or worst.reliability_loss_percent < 1:
        return []
    names = {pair.worst.interferer.line: row_text(pair.worst.interferer) for pair in summary.pairs}
    name = names.get(worst.line, number_text(worst))
    return [f"Worst interferer: {name}, which takes {counted(round(worst.reliability_loss_percent), 'point')}."]


def _draw_beam(axes: "Axes", lat: float, lon: float, azimuth_deg: float) -> None:
    """An arrow that starts beside the site's mark, and points along its azimuth."""
    from matplotlib.transforms import offset_copy

    azimuth = np.radians(azimuth_deg)
    # The map is true to scale at its middle latitude alone, so the direction is corrected for the site's.
    east = np.sin(azimuth) / max(np.cos(np.radians(lat)), 0.05)
    north = np.cos(azimuth) * float(axes.get_aspect())
    right, up = _ARROW_LENGTH * np.array([east, north]) / np.hypot(east, north)
    figure: Any = axes.figure
    at_tip = offset_copy(axes.transData, figure, right, up, units="points")
    style = {"arrowstyle": "->", "color": VERMILION, "linewidth": 1.5, "shrinkA": 10, "path_effects": halo(3)}
    arrow = axes.annotate("", (lon, lat), (lon, lat), xycoords=at_tip, textcoords="data", arrowprops=style, zorder=5)
    arrow.set_in_layout(False)


def _draw_zones(axes: "Axes", zones: set[int]) -> None:
    """The zones' borders and numbers, if the operator has added their outlines."""
    try:
        outlines: dict[int, list[Array]] = installed_table(OUTLINES)
    except MissingDataError:
        return
    for zone in sorted(zones & outlines.keys()):
        for turn in (-360, 0, 360):  # A map over the date line counts its longitudes beyond ±180°.
            rings = [ring + np.array([turn, 0]) for ring in outlines[zone]]
            for ring in rings:
                axes.plot(*ring.T, color=BLUE, linewidth=1.3, scalex=False, scaley=False)
            if len(zones) <= _MAX_NAMED_ZONES:
                largest = max(rings, key=lambda ring: np.ptp(ring, axis=0).prod())
                lon, lat = (largest.min(axis=0) + largest.max(axis=0)) / 2
                name = axes.text(lon, lat, str(zone), color=BLUE, ha="center", weight="bold", clip_on=True)
                name.set(path_effects=halo(3), zorder=4, in_layout=False)
