"""An HF antenna's pattern, as two polar cuts through its maximum."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from app.calculations.antennas.hf.run import HfPatternCut, HfPatternReply
from app.reports.core.canvas import BLUE, add_footnote, label
from app.reports.core.catalogue import plots

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_RINGS = 4
_RING_DB = 10


@plots
def hf_pattern(figure: "Figure", reply: HfPatternReply) -> None:
    """The view from above and the view from the side, on one scale of dBi."""
    above, side = figure.subplots(1, 2, subplot_kw={"projection": "polar"})
    name = "HF antenna" if reply.designation is None else label(reply.designation)
    heading = f"{name} at {reply.frequency_mhz:g} MHz: maximum {reply.max_gain_dbi:.1f} dBi"
    figure.suptitle(f"{heading}, at {reply.max_elevation_deg:.0f}° elevation", x=0.005, ha="left")
    axis = "" if reply.axis_azimuth_deg is None else f", which faces {reply.axis_azimuth_deg:g}° east of north"
    add_footnote(figure, f"Azimuths are clockwise from the antenna's axis{axis}.")

    above.set_theta_zero_location("N")
    above.set_theta_direction(-1)
    around = range(0, 360, 30)
    above.set_thetagrids(around, [f"{angle}°" if angle <= 180 else f"−{360 - angle}°" for angle in around])
    above.set_rlabel_position(105)
    above.set_title(f"Gain (dBi) by azimuth, at {reply.max_elevation_deg:.0f}° elevation")
    _draw(above, reply.azimuth_cut, reply.max_gain_dbi)

    side.set_thetalim(0, np.pi)
    side.set_thetagrids(range(0, 181, 15), [f"{min(angle, 180 - angle)}°" for angle in range(0, 181, 15)])
    side.set_title(f"Gain (dBi) by elevation; azimuth {round(reply.max_off_axis_deg)}° on the right")
    _draw(side, reply.elevation_cut, reply.max_gain_dbi)


def _draw(axes: Any, cut: HfPatternCut, max_gain_dbi: float) -> None:
    """A cut on rings of 10 dB. The rim is the next multiple of 5 dBi that is clear of the maximum."""
    rim_dbi = 5 * math.ceil((max_gain_dbi + 0.5) / 5)
    centre_dbi = rim_dbi - _RINGS * _RING_DB
    angles = np.radians(cut.angle_deg)
    gains_dbi = np.maximum(cut.gain_dbi, centre_dbi)
    axes.plot(angles, gains_dbi, color=BLUE)
    axes.fill_between(angles, centre_dbi, gains_dbi, color=BLUE, alpha=0.12, linewidth=0)
    axes.set_ylim(centre_dbi, rim_dbi)
    rings = range(centre_dbi + _RING_DB, rim_dbi + 1, _RING_DB)
    axes.set_yticks(rings, [str(ring) for ring in rings], fontsize=8)
