"""A prediction over an area, on a map."""

from typing import TYPE_CHECKING

from app.calculations.propagation.area.reply import AreaReply
from app.reports.core.canvas import add_footnote
from app.reports.core.catalogue import plots
from app.reports.core.maps import base_map, mark_station, scale_bar
from app.reports.core.target_line import draw_target_line
from app.reports.propagation.area.raster import Raster, conditions, headline, on_grid

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@plots
def area_map(figure: "Figure", reply: AreaReply) -> None:
    """The reply's quantity in each cell, on grey where there is no data."""
    raster = Raster.of(reply)
    grid = reply.grid
    extent = (grid.west_deg, grid.east_deg, grid.south_deg, grid.north_deg)
    low, high = raster.scale()
    figure.set_size_inches(8, 7.4)
    figure.set_layout_engine("compressed")
    axes = figure.subplots()
    axes.set_facecolor("#cccccc")
    colours = raster.shown.colours
    drawn = axes.imshow(raster.values, extent=extent, cmap=colours, vmin=low, vmax=high, interpolation="nearest")
    base_map(axes, *extent)
    mark_station(axes, reply.tx_latitude_deg, (grid.west_deg + grid.east_deg) / 2)
    scale_bar(axes)
    axes.locator_params(nbins=6)
    figure.colorbar(drawn, ax=axes, label=raster.shown.label, extend="both", pad=0.02)
    figure.suptitle(f"{headline(reply)}\n{conditions(reply)}", fontsize=11)
    key = f"Grey has no data. Results start {reply.nearest_sample_km:g} km from the station, ▲."
    if reply.margin_db is not None:
        draw_target_line(axes, on_grid(reply, reply.margin_db)[::-1], extent, "black", width=0.4)
        key += " The black line parts the cells that meet the threshold from the others."
    add_footnote(figure, key)
