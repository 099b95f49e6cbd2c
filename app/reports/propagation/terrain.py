"""Plot of a terrain profile."""

from typing import TYPE_CHECKING

from app.calculations.propagation.terrain.run import ProfileReply
from app.reports.core.catalogue import plots
from app.reports.core.path_axes import draw_ground

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@plots
def profile(figure: "Figure", reply: ProfileReply) -> None:
    """The ground alone."""
    axes = figure.subplots()
    draw_ground(axes, reply.distance_km, reply.height_m)
    axes.set(xlabel="Distance from the transmitter (km)", xlim=(0, reply.length_km))
    axes.set_title(f"Terrain above sea level, for {reply.length_km:.4g} km on azimuth {reply.azimuth_deg:.1f}°")
