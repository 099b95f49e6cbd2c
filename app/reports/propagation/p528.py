"""Plot of a P.528 loss curve."""

from typing import TYPE_CHECKING

import numpy as np

from app.calculations.propagation.p528 import P528Reply
from app.reports.core.canvas import GREY, SKY, VERMILION
from app.reports.core.catalogue import plots
from app.reports.core.path_axes import axes_along_path, draw_loss, marker_for

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MODE_COLOURS = {"diffraction": SKY, "troposcatter": GREY}


@plots
def air_path(figure: "Figure", reply: P528Reply) -> None:
    """A curve of P.528, with its radio horizon and the modes of propagation beyond that."""
    curve = reply.curve
    assert curve is not None
    length_km = curve.distance_km[-1]
    axes = axes_along_path(figure, length_km, "Distance along the ground (km)")
    draw_loss(axes, curve.distance_km, curve.basic_transmission_loss_db, marker_for(curve.distance_km))
    horizon_km = reply.max_line_of_sight_km
    axes.axvline(horizon_km, color=VERMILION, ls="--", label=f"In sight to {horizon_km:.0f} km")
    # Each mode is shaded from where the one before it ends, up to the last point of the curve that has it.
    start_km = horizon_km
    for mode, colour in _MODE_COLOURS.items():
        mode_distances_km = curve.distance_km[np.array(curve.mode) == mode]
        if len(mode_distances_km):
            axes.axvspan(start_km, mode_distances_km[-1], color=colour, alpha=0.2, linewidth=0, label=mode.capitalize())
            start_km = mode_distances_km[-1]
    axes.set_title(f"Loss against distance: {reply.basic_transmission_loss_db:.1f} dB at {length_km:g} km")
    axes.legend(loc="lower right")
