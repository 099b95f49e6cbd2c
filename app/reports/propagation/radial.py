"""Plot of the loss along a radial."""

from typing import TYPE_CHECKING

from app.calculations.propagation.radial import RadialReply
from app.reports.core.catalogue import plots
from app.reports.core.path_axes import axes_over_ground, draw_loss, marker_for

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@plots
def radial(figure: "Figure", reply: RadialReply) -> None:
    """The loss against distance, over the whole terrain."""
    length_km = reply.distance_km[-1]
    loss_db = reply.basic_transmission_loss_db
    axes = axes_over_ground(figure, reply, length_km, "Distance from the transmitter (km)")
    draw_loss(axes, reply.distance_km, loss_db, marker_for(reply.distance_km))
    axes.set_title(f"Loss along the radial: {loss_db[-1]:.1f} dB at its end, {length_km:.4g} km out")
