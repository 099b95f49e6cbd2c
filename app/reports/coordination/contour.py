"""Map of a separation contour."""

from typing import TYPE_CHECKING, Any

import numpy as np

from app.calculations.coordination.contour import ContourReply
from app.calculations.coordination.radials import azimuths_and_reaches, clockwise
from app.domain.arrays import Array, Bools
from app.domain.contours import closed_loop, filled_in
from app.reports.coordination.polar_map import add_title_and_legend, draw_contour, polar_axes_around
from app.reports.core.canvas import BLUE, VERMILION
from app.reports.core.catalogue import plots

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_ARROWS = 72


@plots
def separation_map(figure: "Figure", reply: ContourReply) -> None:
    """The separation contour. Where it lies beyond a path it has no line, and an arrow points outwards."""
    radials = clockwise(reply.radials)
    azimuth_deg, distance_km = azimuths_and_reaches(radials)
    axes = polar_axes_around(figure, reply, azimuth_deg, distance_km)
    for number, (part_azimuth_deg, part_distance_km) in enumerate(reply.known_stretches()):
        name = "The loss is enough from here to the path's end" if number == 0 else None
        marker = "o" if len(part_azimuth_deg) == 1 else None  # One radial alone makes no line.
        draw_contour(axes, part_azimuth_deg, part_distance_km, color=BLUE, linewidth=2, marker=marker, ms=3, label=name)
    if reply.max_safe_from_km is not None:
        add_title_and_legend(figure, axes, reply, f"Separation contour: up to {reply.max_safe_from_km:.4g} km")
        return
    is_open = np.array([one.safe_from_km is None for one in radials])
    _hatch_beyond(axes, azimuth_deg, distance_km, is_open)
    _arrows(axes, azimuth_deg[is_open], distance_km[is_open])
    share = f"{is_open.sum()} of {len(radials)} azimuths"
    add_title_and_legend(
        figure, axes, reply, f"The separation contour is not closed: on {share} it lies beyond the path"
    )


def _hatch_beyond(axes: "Axes", azimuth_deg: Array, distance_km: Array, is_open: Bools) -> None:
    """Hatch from the end of each open path to the rim, so that the edge of the shading is not taken for a limit."""
    _, radius_km = axes.get_ylim()
    filled_deg, inner_km = filled_in(*closed_loop(azimuth_deg, distance_km))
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
