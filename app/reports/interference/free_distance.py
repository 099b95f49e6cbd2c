"""The wanted-to-unwanted ratio along the line between two transmitters."""

from typing import TYPE_CHECKING

from app.calculations.interference.free_distance.reply import FreeDistanceReply
from app.reports.core.canvas import BLUE, GREY, VERMILION
from app.reports.core.catalogue import plots
from app.reports.core.path_axes import axes_over_ground, marker_for

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@plots
def free_distance(figure: "Figure", reply: FreeDistanceReply) -> None:
    """The ratio against the protection ratio, over the ground."""
    steps = reply.steps
    axes = axes_over_ground(figure, reply, reply.length_km, "Distance from the wanted transmitter (km)")
    axes.plot(steps.distance_km, steps.median_ratio_db, color=GREY, linewidth=1, label="Median")
    label = f"For {reply.wanted.time_percent:g} % of the time at {reply.wanted.location_percent:g} % of locations"
    axes.plot(steps.distance_km, steps.ratio_db, color=BLUE, marker=marker_for(steps.distance_km), label=label)
    axes.axhline(reply.required_ratio_db, color=VERMILION, ls="--", label=f"Required, {reply.required_ratio_db:g} dB")
    axes.axvspan(0, reply.free_distance_km, color=BLUE, alpha=0.12, linewidth=0, label="Free of interference")
    if reply.last_protected_km is not None and reply.last_protected_km > reply.free_distance_km:
        label = f"Protected in places, to {reply.last_protected_km:.4g} km"
        axes.axvspan(reply.free_distance_km, reply.last_protected_km, color=GREY, alpha=0.15, linewidth=0, label=label)
    for finding in reply.findings:
        required_km = float(finding.limit)
        axes.axvline(required_km, color=VERMILION, ls=":", label=f"Required distance, {required_km:g} km")
    title = f"Interference-free distance: {reply.free_distance_km:.4g} km"
    axes.set(title=title, ylabel="Wanted-to-unwanted ratio (dB)")
    figure.legend(loc="outside upper right", ncols=3, fontsize="small")
