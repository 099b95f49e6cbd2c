"""An azimuthal equidistant map centred on a station, for its contours."""

from typing import TYPE_CHECKING, Any

import numpy as np

from app.calculations.coordination.contour import ContourReply
from app.calculations.coordination.distance.run import DistanceReply
from app.calculations.coordination.radials import Area
from app.datasets.coastlines import MapLine
from app.domain.arrays import Array
from app.domain.contours import closed_loop, filled_in
from app.domain.sphere import EARTH_RADIUS_KM, arc_and_bearing
from app.reports.core.canvas import BLUE, GREY, add_footnote
from app.reports.core.maps import draw_backdrop, halo, mark_station, place_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_ROOM = 1.25
"""The radius of the map, as a multiple of the contour's greatest distance."""
_COMPASS = {0: "N", 90: "E", 180: "S", 270: "W"}


def polar_axes_around(figure: "Figure", reply: Area, azimuth_deg: Array, distance_km: Array) -> "Axes":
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
    filled_deg, filled_km = filled_in(*closed_loop(azimuth_deg, distance_km))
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
    axes.grid(color=GREY, linewidth=0.4, alpha=0.6)
    for tick in axes.get_yticklabels():
        tick.set(fontsize=8, path_effects=halo(2.5))
    polar_axes: Axes = axes
    return polar_axes


def draw_contour(axes: "Axes", azimuth_deg: Array, distance_km: Array, **style: Any) -> None:
    """A line through distances on rising azimuths, as the GeoJSON has it."""
    filled_deg, filled_km = filled_in(azimuth_deg, distance_km)
    axes.plot(np.radians(filled_deg), filled_km, scaley=False, **style)


def add_title_and_legend(figure: "Figure", axes: "Axes", reply: ContourReply | DistanceReply, heading: str) -> None:
    """The heading, what the contour was found for, and the legend."""
    needed_db = [round(one.required_loss_db, 1) for one in reply.radials]
    loss = f"{min(needed_db):g}"
    if max(needed_db) > min(needed_db):
        loss += f" to {max(needed_db):g}"
    station = place_text(reply.latitude_deg, reply.longitude_deg)
    figure.suptitle(f"{heading}\nFor a loss of {loss} dB at {reply.frequency_mhz:g} MHz, from {station}", fontsize=11)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.05), ncols=2, fontsize=9)
