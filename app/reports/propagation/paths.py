"""Terrain and loss along a path."""

from typing import TYPE_CHECKING

import numpy as np

from app.calculations.coordination.separation import SeparationReply
from app.calculations.propagation.common.loss import ReplyOverTerrain
from app.calculations.propagation.p528 import P528Reply
from app.calculations.propagation.radial import RadialReply
from app.calculations.propagation.terrain.profile import ProfileReply
from app.domain.arrays import Array
from app.reports.core.canvas import BLUE, GREY, SKY, VERMILION, rounded_up
from app.reports.core.catalogue import plots

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LEAST_HEADROOM_M = 5.0
_MOST_MARKED_POINTS = 60
_MODE_COLOURS = {"diffraction": SKY, "troposcatter": GREY}


def _draw_ground(axes: "Axes", distance_km: Array, height_m: Array) -> None:
    headroom_m = max(0.1 * (height_m.max() - height_m.min()), _LEAST_HEADROOM_M)
    floor_m = height_m.min() - headroom_m
    axes.fill_between(distance_km, floor_m, height_m, facecolor="#d9d4c7", edgecolor="#5c5546", linewidth=0.8)
    axes.set(ylabel="Ground (m)", ylim=(floor_m, height_m.max() + headroom_m))
    axes.grid()


def axes_over_ground(figure: "Figure", reply: ReplyOverTerrain, length_km: float, xlabel: str) -> "Axes":
    """Axes for a quantity against distance. Terrain that is not level is drawn in a panel below them."""
    terrain = reply.whole_profile()
    if terrain is None or np.ptp(terrain.height_m) == 0:
        return _axes_along_path(figure, length_km, xlabel)
    panels = figure.add_gridspec(2, height_ratios=[2.4, 1])
    axes = figure.add_subplot(panels[0])
    axes.tick_params(labelbottom=False)
    ground_axes = figure.add_subplot(panels[1], sharex=axes)
    _draw_ground(ground_axes, terrain.distance_km, terrain.height_m)
    ground_axes.set(xlabel=xlabel, xlim=(0, length_km))
    axes.grid()
    return axes


def _axes_along_path(figure: "Figure", length_km: float, xlabel: str) -> "Axes":
    axes = figure.subplots()
    axes.set(xlabel=xlabel, xlim=(0, length_km))
    axes.grid()
    return axes


def marker_for(distance_km: Array) -> str:
    """A dot at each point if there are few, since nothing is known of the curve between them."""
    return "." if len(distance_km) <= _MOST_MARKED_POINTS else ""


def _draw_loss(axes: "Axes", distance_km: Array, loss_db: Array, marker: str) -> None:
    axes.plot(distance_km, loss_db, color=BLUE, marker=marker, label="Predicted")
    axes.set_ylabel("Basic transmission loss (dB)")


@plots
def radial(figure: "Figure", reply: RadialReply) -> None:
    """The loss against distance, over the whole terrain."""
    length_km = reply.distance_km[-1]
    loss_db = reply.basic_transmission_loss_db
    axes = axes_over_ground(figure, reply, length_km, "Distance from the transmitter (km)")
    _draw_loss(axes, reply.distance_km, loss_db, marker_for(reply.distance_km))
    axes.set_title(f"Loss along the radial: {loss_db[-1]:.1f} dB at its end, {length_km:.4g} km out")


@plots
def separation(figure: "Figure", reply: SeparationReply) -> None:
    """The loss against distance and the loss that is needed. The title gives the distance that is safe to keep."""
    steps = reply.steps
    axes = axes_over_ground(figure, reply, reply.examined_km, "Distance from the fixed station (km)")
    _draw_loss(axes, steps.distance_km, steps.basic_transmission_loss_db, marker_for(steps.distance_km))
    if steps.required_loss_db is None:
        label = f"Required, {reply.required_loss_db:.1f} dB"
        axes.axhline(reply.required_loss_db, color=VERMILION, ls="--", label=label)
    else:
        label = "Required, with the dish's gain"
        axes.plot(steps.distance_km, steps.required_loss_db, color=VERMILION, ls="--", label=label)
    if reply.safe_from_km is None:
        too_near_km = reply.examined_km
        axes.set_title(f"Separation: the loss is still too small at {too_near_km:.4g} km, where the path ends")
    else:
        too_near_km = reply.safe_from_km
        axes.set_title(f"Separation: the loss is enough from {rounded_up(too_near_km, digits=4):g} km on")
    axes.axvspan(0, too_near_km, color=GREY, alpha=0.15, linewidth=0, label="Within the separation")
    axes.legend(loc="best")


@plots
def air_path(figure: "Figure", reply: P528Reply) -> None:
    """A curve of P.528, with its radio horizon and the modes of propagation beyond that."""
    curve = reply.curve
    assert curve is not None
    length_km = curve.distance_km[-1]
    axes = _axes_along_path(figure, length_km, "Distance along the ground (km)")
    _draw_loss(axes, curve.distance_km, curve.basic_transmission_loss_db, marker_for(curve.distance_km))
    horizon_km = reply.max_line_of_sight_km
    axes.axvline(horizon_km, color=VERMILION, ls="--", label=f"In sight to {horizon_km:.0f} km")
    # Each mode is shaded from where the one before it ends, up to the last point of the curve that has it.
    start_km = horizon_km
    for mode, colour in _MODE_COLOURS.items():
        its_distances_km = curve.distance_km[np.array(curve.mode) == mode]
        if len(its_distances_km):
            axes.axvspan(start_km, its_distances_km[-1], color=colour, alpha=0.2, linewidth=0, label=mode.capitalize())
            start_km = its_distances_km[-1]
    axes.set_title(f"Loss against distance: {reply.basic_transmission_loss_db:.1f} dB at {length_km:g} km")
    axes.legend(loc="lower right")


@plots
def profile(figure: "Figure", reply: ProfileReply) -> None:
    """The ground alone."""
    axes = figure.subplots()
    _draw_ground(axes, reply.distance_km, reply.height_m)
    axes.set(xlabel="Distance from the transmitter (km)", xlim=(0, reply.length_km))
    axes.set_title(f"Terrain above sea level, for {reply.length_km:.4g} km on azimuth {reply.azimuth_deg:.1f}°")
