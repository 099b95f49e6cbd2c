"""Map of a coordination contour."""

from typing import TYPE_CHECKING

import numpy as np

from app.calculations.coordination.distance.run import DistanceReply
from app.calculations.coordination.radials import azimuths_and_reaches, clockwise
from app.domain.contours import closed_loop
from app.reports.coordination.polar_map import add_title_and_legend, draw_contour, polar_axes_around
from app.reports.core.canvas import BLUE, VERMILION
from app.reports.core.catalogue import plots

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@plots
def coordination_map(figure: "Figure", reply: DistanceReply) -> None:
    """The coordination contour, with that of each mode if there are two."""
    radials = clockwise(reply.radials)
    azimuth_deg, distance_km = azimuths_and_reaches(radials)
    axes = polar_axes_around(figure, reply, azimuth_deg, distance_km)
    draw_contour(axes, *closed_loop(azimuth_deg, distance_km), color=BLUE, linewidth=2, label="Coordination contour")
    if reply.steps.rain_scatter is not None:
        mode_1 = closed_loop(azimuth_deg, np.array([one.mode_1_km for one in radials]))
        mode_2 = closed_loop(azimuth_deg, np.array([one.mode_2_km for one in radials]))
        draw_contour(axes, *mode_1, color=BLUE, linewidth=1, linestyle="--", label="Great circle (mode 1)")
        draw_contour(axes, *mode_2, color=VERMILION, linewidth=1.4, linestyle=":", label="Rain scatter (mode 2)")
    if at_maximum := [one for one in radials if one.basic_transmission_loss_db < one.required_loss_db]:
        bearings = np.radians([one.azimuth_deg for one in at_maximum])
        name = "The loss is still too small at the method's maximum"
        axes.plot(bearings, [one.mode_1_km for one in at_maximum], "o", color=VERMILION, markersize=4, label=name)
    add_title_and_legend(figure, axes, reply, f"Coordination contour: up to {reply.coordination_distance_km:.4g} km")
