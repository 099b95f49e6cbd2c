"""Plot of the loss against distance, with the separation distance."""

from typing import TYPE_CHECKING

from app.calculations.coordination.separation import SeparationReply
from app.reports.core.canvas import GREY, VERMILION, rounded_up
from app.reports.core.catalogue import plots
from app.reports.core.path_axes import axes_over_ground, draw_loss, marker_for

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@plots
def separation(figure: "Figure", reply: SeparationReply) -> None:
    """The loss against distance and the loss that is needed. The title gives the distance that is safe to keep."""
    steps = reply.steps
    axes = axes_over_ground(figure, reply, reply.examined_km, "Distance from the fixed station (km)")
    draw_loss(axes, steps.distance_km, steps.basic_transmission_loss_db, marker_for(steps.distance_km))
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
