"""A contour round a station, on a map that keeps the azimuth and the distance of every place from that station."""

from typing import TYPE_CHECKING, Any

import numpy as np

from app.calculations.coordination.contour import ContourReply
from app.calculations.coordination.distance.run import DistanceReply
from app.calculations.coordination.radials import Area, azimuths_and_reaches, clockwise
from app.datasets.coastlines import MapLine
from app.domain.arrays import Array, Bools
from app.domain.contours import filled_in, once_round
from app.domain.sphere import EARTH_RADIUS_KM, arc_and_bearing
from app.reports.core.canvas import BLUE, VERMILION, add_footnote
from app.reports.core.catalogue import plots
from app.reports.core.maps import draw_backdrop, halo, mark_station, place_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ROOM = 1.25
"""The radius of the map, as a multiple of the contour's greatest distance."""
_MOST_ARROWS = 72
_COMPASS = {0: "N", 90: "E", 180: "S", 270: "W"}


@plots
def coordination_map(figure: "Figure", reply: DistanceReply) -> None:
    """The coordination contour, with that of each mode if there are two."""
    radials = clockwise(reply.radials)
    azimuth_deg, distance_km = azimuths_and_reaches(radials)
    axes = _round_station(figure, reply, azimuth_deg, distance_km)
    _line(axes, *once_round(azimuth_deg, distance_km), color=BLUE, linewidth=2, label="Coordination contour")
    if reply.steps.rain_scatter is not None:
        mode_1 = once_round(azimuth_deg, np.array([one.mode_1_km for one in radials]))
        mode_2 = once_round(azimuth_deg, np.array([one.mode_2_km for one in radials]))
        _line(axes, *mode_1, color=BLUE, linewidth=1, linestyle="--", label="Great circle (mode 1)")
        _line(axes, *mode_2, color=VERMILION, linewidth=1.4, linestyle=":", label="Rain scatter (mode 2)")
    if at_maximum := [one for one in radials if one.basic_transmission_loss_db < one.required_loss_db]:
        bearings = np.radians([one.azimuth_deg for one in at_maximum])
        name = "The loss is still too small at the method's maximum"
        axes.plot(bearings, [one.mode_1_km for one in at_maximum], "o", color=VERMILION, markersize=4, label=name)
    _finish(figure, axes, reply, f"Coordination contour: up to {reply.coordination_distance_km:.4g} km")


@plots
def separation_map(figure: "Figure", reply: ContourReply) -> None:
    """The separation contour. Where it lies beyond a path it has no line, and an arrow points outwards."""
    radials = clockwise(reply.radials)
    azimuth_deg, distance_km = azimuths_and_reaches(radials)
    axes = _round_station(figure, reply, azimuth_deg, distance_km)
    for number, (its_azimuth_deg, its_distance_km) in enumerate(reply.known_stretches()):
        name = "The loss is enough from here to the path's end" if number == 0 else None
        marker = "o" if len(its_azimuth_deg) == 1 else None  # One radial alone makes no line.
        _line(axes, its_azimuth_deg, its_distance_km, color=BLUE, linewidth=2, marker=marker, ms=3, label=name)
    if reply.max_safe_from_km is not None:
        _finish(figure, axes, reply, f"Separation contour: up to {reply.max_safe_from_km:.4g} km")
        return
    is_open = np.array([one.safe_from_km is None for one in radials])
    _hatch_beyond(axes, azimuth_deg, distance_km, is_open)
    _arrows(axes, azimuth_deg[is_open], distance_km[is_open])
    share = f"{is_open.sum()} of {len(radials)} azimuths"
    _finish(figure, axes, reply, f"The separation contour is not closed: on {share} it lies beyond the path")


def _round_station(figure: "Figure", reply: Area, azimuth_deg: Array, distance_km: Array) -> "Axes":
    """Axes of azimuth and distance, with the backdrop, and with the area within the distances shaded."""
    radius_km = _ROOM * float(distance_km.max())
    station_lat, station_lon = np.radians([reply.latitude_deg, reply.longitude_deg])

    def in_view(line: MapLine) -> list[Array]:
        lon, lat = np.radians(line.positions.T)
        arc, bearing = arc_and_bearing(station_lat, station_lon, lat, lon)
        away_km = arc * EARTH_RADIUS_KM
        # No edge of a line is longer than 200 km, so one that crosses the map has an end within that of it.
        if away_km.min() > radius_km + 200:
            return []
        # Near the antipode, neighbouring points lie on opposite sides, and would be joined across the map.
        return [np.column_stack([bearing, np.where(arc < 2.5, away_km, np.nan)])]

    figure.set_size_inches(8, 8)
    axes: Any = figure.add_subplot(projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    filled_deg, filled_km = filled_in(*once_round(azimuth_deg, distance_km))
    axes.fill(np.radians(filled_deg), filled_km, color=BLUE, alpha=0.2, linewidth=0)
    draw_backdrop(axes, in_view)
    mark_station(axes, 0, 0)
    add_footnote(figure, "The map shows each place at its azimuth (° east of true north) and distance (km) from ▲.")
    axes.set_ylim(0, radius_km)
    ticks_deg = range(0, 360, 30)
    axes.set_thetagrids(ticks_deg, [_COMPASS.get(tick, f"{tick}°") for tick in ticks_deg])
    axes.yaxis.set_major_formatter("{x:g} km")
    axes.set_rlabel_position(17.5)
    axes.set_axisbelow(False)
    axes.grid(color="#999999", linewidth=0.4, alpha=0.6)
    for tick in axes.get_yticklabels():
        tick.set(fontsize=8, path_effects=halo(2.5))
    polar_axes: Axes = axes
    return polar_axes


def _line(axes: "Axes", azimuth_deg: Array, distance_km: Array, **style: Any) -> None:
    """A line through distances on rising azimuths, as the GeoJSON has it."""
    filled_deg, filled_km = filled_in(azimuth_deg, distance_km)
    axes.plot(np.radians(filled_deg), filled_km, scaley=False, **style)


def _hatch_beyond(axes: "Axes", azimuth_deg: Array, distance_km: Array, is_open: Bools) -> None:
    """Hatch from the end of each open path to the rim, so that the edge of the shading is not taken for a limit."""
    _, radius_km = axes.get_ylim()
    filled_deg, inner_km = filled_in(*once_round(azimuth_deg, distance_km))
    # Between an open radial and its neighbour the contour is not known either.
    is_unknown = np.interp(filled_deg, azimuth_deg, is_open.astype(float), period=360) > 0
    style: dict[str, Any] = {"facecolor": (BLUE, 0.2), "edgecolor": "white", "hatch": "//", "linewidth": 0}
    axes.fill_between(np.radians(filled_deg), inner_km, radius_km, is_unknown, label="Not examined", **style)


def _arrows(axes: "Axes", azimuth_deg: Array, end_km: Array) -> None:
    """An arrow outwards from the end of each path, or of some if they would crowd."""
    _, radius_km = axes.get_ylim()
    _, shown = np.unique(azimuth_deg // (360 / _MOST_ARROWS), return_index=True)
    style = {"arrowstyle": "->", "color": VERMILION, "linewidth": 1.3, "shrinkA": 0, "shrinkB": 0}
    for bearing, start_km in zip(np.radians(azimuth_deg[shown]), end_km[shown], strict=True):
        axes.annotate("", (bearing, start_km + 0.12 * radius_km), (bearing, start_km), arrowprops=style)
    name = "The loss is still too small where the path ends"
    axes.plot([], [], color=VERMILION, linewidth=1.3, marker=">", markersize=4, label=name)


def _finish(figure: "Figure", axes: "Axes", reply: ContourReply | DistanceReply, heading: str) -> None:
    """The heading, what the contour was found for, and the legend."""
    needed_db = [round(one.required_loss_db, 1) for one in reply.radials]
    loss = f"{min(needed_db):g}"
    if max(needed_db) > min(needed_db):
        loss += f" to {max(needed_db):g}"
    station = place_text(reply.latitude_deg, reply.longitude_deg)
    figure.suptitle(f"{heading}\nFor a loss of {loss} dB at {reply.frequency_mhz:g} MHz, from {station}", fontsize=11)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.05), ncols=2, fontsize=9)
