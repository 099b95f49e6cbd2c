"""Plot of a ground-wave curve."""

from typing import TYPE_CHECKING

from app.calculations.propagation.p368.reply import P368Reply, P368Section
from app.domain.propagation.p368.grounds import LEAST_WATER_PERMITTIVITY
from app.reports.core.canvas import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY
from app.reports.core.catalogue import plots
from app.reports.core.path_axes import axes_along_path, marker_for

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_NAMED_GROUNDS = 6
_LAND_COLOURS = (ORANGE, GREEN, PURPLE, GREY)
_WATER_COLOURS = (SKY, BLUE, "#332288")


@plots
def ground_wave(figure: "Figure", reply: P368Reply) -> None:
    """The field strength along the path, over its grounds."""
    curve = reply.curve
    assert curve is not None
    axes = axes_along_path(figure, reply.distance_km, "Distance from the transmitter (km)")
    axes.plot(curve.distance_km, curve.field_strength_dbuv_m, color=BLUE, marker=marker_for(curve.distance_km))
    colours: dict[str, str] = {}
    start_km = 0.0
    for section in reply.sections:
        name, palette = _style_of(section)
        is_named = name not in colours and len(colours) < _MOST_NAMED_GROUNDS
        used = sum(colour in palette for colour in colours.values())
        colour = colours.setdefault(name, palette[used % len(palette)])
        end_km = start_km + section.length_km
        axes.axvspan(start_km, end_km, color=colour, alpha=0.2, linewidth=0, label=name if is_named else None)
        start_km = end_km
    axes.set_ylabel("Field strength (dB(µV/m))")
    axes.set_title(f"Ground wave: {reply.field_strength_dbuv_m:.1f} dB(µV/m) at {reply.distance_km:.5g} km")
    axes.legend(loc="upper right")


def _style_of(section: P368Section) -> tuple[str, tuple[str, ...]]:
    is_water = section.relative_permittivity >= LEAST_WATER_PERMITTIVITY
    name = f"{'Water' if is_water else 'Land'}: εr {section.relative_permittivity:g}, {section.conductivity_s_m:g} S/m"
    return name, _WATER_COLOURS if is_water else _LAND_COLOURS
