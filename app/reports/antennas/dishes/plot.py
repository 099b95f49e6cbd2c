"""An antenna's gain against the angle from its beam."""

from typing import TYPE_CHECKING

import numpy as np

from app.calculations.antennas.dishes.run import DishReply
from app.domain.arrays import Array
from app.reports.core.canvas import BLUE, GREY
from app.reports.core.catalogue import plots

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_NEAR_DEG = 15
"""Data sheets widen about this much of a pattern, so that the main beam can be read."""
_MAX_MARKED = 50
_SIDES = {"horizontal": "clockwise", "vertical": "upwards"}


@plots
def dish_pattern(figure: "Figure", reply: DishReply) -> None:
    """The whole pattern and, beside it, the part near the beam."""
    angles_deg = np.asarray(reply.off_axis_deg)
    angles_deg = np.where(angles_deg > 180, angles_deg - 360, angles_deg)
    order = np.argsort(angles_deg)
    angles_deg = angles_deg[order]
    gains_dbi = np.asarray(reply.gain_dbi)[order]
    near = np.abs(angles_deg) <= _NEAR_DEG
    if near.sum() > 1 and not near.all():
        whole, close = figure.subplots(1, 2, sharey=True, width_ratios=[2, 1])
        close.set_title("Near the beam")
        _draw(close, reply, angles_deg[near], gains_dbi[near])
    else:
        whole = figure.subplots()
    _draw(whole, reply, angles_deg, gains_dbi)
    title = f"{reply.plane.capitalize()} pattern, maximum {reply.max_gain_dbi:.4g} dBi"
    if reply.frequency_mhz is not None:
        title += f", at {reply.frequency_mhz:g} MHz"
    whole.set_title(title)
    whole.set_ylabel("Gain (dBi)")


def _draw(axes: "Axes", reply: DishReply, angles_deg: Array, gains_dbi: Array) -> None:
    """A few angles are marked, since the line between them is not the pattern."""
    marker = "." if len(reply.off_axis_deg) <= _MAX_MARKED else ""
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.plot(angles_deg, gains_dbi, color=BLUE, marker=marker)
    axes.set_xlabel(f"Angle from the beam, {_SIDES[reply.plane]} (°)")
    axes.grid()
