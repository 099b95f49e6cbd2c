"""Axes for a quantity along a path, with the terrain profile below."""

from typing import TYPE_CHECKING

import numpy as np

from app.calculations.propagation.common.loss import ReplyOverTerrain
from app.domain.arrays import Array
from app.reports.core.canvas import BLUE, GROUND, GROUND_EDGE

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_LEAST_HEADROOM_M = 5.0
_MOST_MARKED_POINTS = 60


def draw_ground(axes: "Axes", distance_km: Array, height_m: Array) -> None:
    headroom_m = max(0.1 * (height_m.max() - height_m.min()), _LEAST_HEADROOM_M)
    floor_m = height_m.min() - headroom_m
    axes.fill_between(distance_km, floor_m, height_m, facecolor=GROUND, edgecolor=GROUND_EDGE, linewidth=0.8)
    axes.set(ylabel="Ground (m)", ylim=(floor_m, height_m.max() + headroom_m))
    axes.grid()


def axes_over_ground(figure: "Figure", reply: ReplyOverTerrain, length_km: float, xlabel: str) -> "Axes":
    """Axes for a quantity against distance. Terrain that is not level is drawn in a panel below them."""
    terrain = reply.whole_profile()
    if terrain is None or np.ptp(terrain.height_m) == 0:
        return axes_along_path(figure, length_km, xlabel)
    panels = figure.add_gridspec(2, height_ratios=[2.4, 1])
    axes = figure.add_subplot(panels[0])
    axes.tick_params(labelbottom=False)
    ground_axes = figure.add_subplot(panels[1], sharex=axes)
    draw_ground(ground_axes, terrain.distance_km, terrain.height_m)
    ground_axes.set(xlabel=xlabel, xlim=(0, length_km))
    axes.grid()
    return axes


def axes_along_path(figure: "Figure", length_km: float, xlabel: str) -> "Axes":
    axes = figure.subplots()
    axes.set(xlabel=xlabel, xlim=(0, length_km))
    axes.grid()
    return axes


def marker_for(distance_km: Array) -> str:
    """A dot at each point if there are few, since nothing is known of the curve between them."""
    return "." if len(distance_km) <= _MOST_MARKED_POINTS else ""


def draw_loss(axes: "Axes", distance_km: Array, loss_db: Array, marker: str) -> None:
    axes.plot(distance_km, loss_db, color=BLUE, marker=marker, label="Predicted")
    axes.set_ylabel("Basic transmission loss (dB)")
