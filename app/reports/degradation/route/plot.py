"""A route's map and profiles, what each hop uses of its objectives, and its outage at each capacity."""

import textwrap
from typing import TYPE_CHECKING

import numpy as np

from app.calculations.degradation.route.reply import RouteHopResult, RouteReply
from app.reports.core.canvas import BLUE, SKY, VERMILION, label, lay_out
from app.reports.core.catalogue import plots
from app.reports.core.maps import View, base_map, near, scale_bar
from app.reports.core.point_labels import label_points
from app.reports.degradation.hop import draw_path
from app.reports.degradation.route import wording
from app.reports.degradation.wording import OBJECTIVES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LEAST_SHOWN_PERCENT = 1e-7


@plots
def route(figure: "Figure", reply: RouteReply) -> None:
    """The map and the outage by capacity, and below them each hop's part of each objective."""
    bars_inches = 0.8 + 0.3 * len(reply.hops)
    figure.set_size_inches(10, 5 + bars_inches)
    lines = (wording.headline(reply), wording.summary(reply))
    heading = "\n".join([label(wording.title(reply), 80), *(textwrap.fill(label(line, 400), 115) for line in lines)])
    figure.suptitle(heading, x=0.005, ha="left", fontsize=11)
    grid = figure.add_gridspec(2, height_ratios=[3.4, bars_inches])
    place, outage = grid[0].subgridspec(1, 2).subplots(squeeze=False)[0]
    _draw_outage(outage, reply)
    _draw_use(list(grid[1].subgridspec(1, len(reply.objectives)).subplots(sharey=True, squeeze=False)[0]), reply)
    _draw_map(figure, place, reply, shape=0.75)


def paint_map(figure: "Figure", reply: RouteReply) -> None:
    """The map alone."""
    figure.set_size_inches(9, 5)
    _draw_map(figure, figure.subplots(), reply, shape=0.5)


def paint_profile(figure: "Figure", hop: RouteHopResult) -> None:
    """A hop's terrain and Fresnel zone."""
    figure.set_size_inches(9, 3.3)
    axes = figure.subplots()
    draw_path(axes, hop.path, hop.forward.clearance, hop.forward.low_k_clearance)
    axes.set(xlabel=f"Distance from {label(hop.a.site)} towards {label(hop.b.site)} (km)", ylabel="Height (m)")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, fontsize=8.5)


def _draw_map(figure: "Figure", axes: "Axes", reply: RouteReply, shape: float) -> None:
    """It lays the figure out, so it is drawn last."""
    stations = [reply.hops[0].a, *(hop.b for hop in reply.hops)]
    lat = np.array([station.latitude_deg for station in stations])
    lon = near(np.array([station.longitude_deg for station in stations]), stations[0].longitude_deg)
    view = View.round(lat, lon, room_deg=0.15 * float(np.max([np.ptp(lat), np.ptp(lon), 0.01]))).shaped(shape, shape)
    base_map(axes, *view.edges)
    axes.plot(lon, lat, color=BLUE)
    weakest = [hop.name for hop in reply.hops].index(reply.weakest.hop)
    axes.plot(lon[weakest : weakest + 2], lat[weakest : weakest + 2], color=VERMILION, lw=2.5, label="Weakest hop")
    axes.scatter(lon, lat, marker="^", color="black", zorder=5)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), fontsize=8.5)
    scale_bar(axes)
    lay_out(figure)
    label_points(axes, [label(station.site, 24) for station in stations], lat, lon)


def _draw_outage(axes: "Axes", reply: RouteReply) -> None:
    for name, direction, colour, marker in (
        ("Forward", reply.forward, BLUE, "o"),
        ("Reverse", reply.reverse, SKY, "s"),
    ):
        capacities_mbps = [row.capacity_mbps for row in direction.capacities]
        below_percent = [max(100 - row.availability_percent, _LEAST_SHOWN_PERCENT) for row in direction.capacities]
        axes.semilogy(capacities_mbps, below_percent, color=colour, marker=marker, markersize=4, label=name)
    axes.axvline(reply.capacity_mbps, color="black", ls=":", label="Judged capacity")
    low, high = np.log10(axes.get_ylim())
    axes.set_ylim(10 ** np.floor(low), 10 ** np.ceil(high))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.tick_params(axis="y", which="minor", labelleft=False)
    axes.set(xlabel="Capacity (Mbit/s)", ylabel="Time below it (% of the year)")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, fontsize=8.5)
    axes.grid()


def _draw_use(columns: list["Axes"], reply: RouteReply) -> None:
    rows = np.arange(len(reply.hops))
    for axes, objective in zip(columns, reply.objectives, strict=True):
        for shift, name, colour in ((-0.2, "forward", BLUE), (0.2, "reverse", SKY)):
            used = [getattr(hop, name).used_percent.get(objective, 0.0) for hop in reply.hops]
            axes.bar_label(axes.barh(rows + shift, used, 0.38, color=colour), fmt="%.3g", fontsize=7, padding=2)
        axes.set_xlabel(f"{OBJECTIVES[objective]}: % of the route's objective")
        axes.margins(x=0.15)
        axes.locator_params(axis="x", nbins=4)
        axes.grid(axis="x")
    columns[0].set_yticks(rows, [label(hop.name, 28) for hop in reply.hops])
    columns[0].set_ylim(len(rows) - 0.5, -0.5)
