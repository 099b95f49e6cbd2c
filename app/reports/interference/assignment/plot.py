"""A channel assignment: the network on a map, beside each link's channel or what blocks it."""

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from app.calculations.interference.assignment.reply import AssignedLink, AssignmentReply
from app.reports.core.canvas import BLUE, VERMILION, label
from app.reports.core.catalogue import plots
from app.reports.core.maps import base_map, scale_bar, western_edge
from app.reports.core.wording import counted
from app.reports.interference.assignment.files import blockers_text
from app.reports.interference.registers.maps import LABEL_BOX, eastward, view_of
from app.reports.interference.registers.titles import basis_text, blocking_reasons

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MAX_ROWS = 30
_MAX_LABELS = 60


@plots
def assignment(figure: "Figure", reply: AssignmentReply) -> None:
    """The links with their channels and their high and low sites, and a list in which those left out come first."""
    figure.set_size_inches(11.5, 6.8)
    on_map, beside = figure.subplots(1, 2, width_ratios=(6, 5))
    figure.suptitle(_title(reply), x=0.005, ha="left", fontsize=11)
    _map(on_map, reply.assignments)
    _list(beside, reply.assignments)


def _title(reply: AssignmentReply) -> str:
    text = f"{'PASS' if reply.passed else 'FAIL'}: {reply.assigned_count:,} of "
    text += f"{counted(len(reply.assignments), 'link')} placed, on {counted(reply.channel_count, 'channel pair')}."
    if not reply.is_proven_best:
        text += f" Up to {reply.assigned_count_bound:,} may fit."
    elif reply.unassigned_count:
        text += " No plan is better."
    if faults := blocking_reasons(reply):
        text += f" It cannot pass, since {' and '.join(faults)}."
    return f"{textwrap.fill(text, 135)}\n{basis_text(reply)}"


def _map(axes: "Axes", links: list[AssignedLink]) -> None:
    from matplotlib.collections import LineCollection

    lat = np.array([[link.tx_latitude_deg, link.rx_latitude_deg] for link in links])
    lon = np.array([[link.tx_longitude_deg, link.rx_longitude_deg] for link in links])
    lon = eastward(lon, western_edge(lon.ravel() % 360))
    base_map(axes, *view_of(lat, lon, least_shape=0.9, most_shape=0.9).edges)

    ends = np.stack([lon, lat], axis=-1)  # (links, tx and rx, longitude and latitude)
    is_placed = np.array([link.channel is not None for link in links])
    for name, some, colour, dashes in (("Placed", is_placed, BLUE, "-"), ("Left out", ~is_placed, VERMILION, "--")):
        if some.any():
            lines = LineCollection(list(ends[some]), label=name, color=colour, linestyle=dashes, linewidth=1.6)
            axes.add_collection(lines, autolim=False)
    is_high = np.array([[link.high_end == "tx", link.high_end == "rx"] for link in links])
    style: dict[str, Any] = {"edgecolor": "black", "s": 45 if len(links) <= _MAX_LABELS else 10, "zorder": 3}
    axes.scatter(*ends[is_high].T, label="Sends high", marker="^", facecolor="black", **style)
    axes.scatter(*ends[~is_high & is_placed[:, None]].T, label="Sends low", marker="v", facecolor="white", **style)
    for link, (x, y) in zip(links, ends.mean(axis=1), strict=True):
        if link.channel is not None and len(links) <= _MAX_LABELS:
            axes.text(x, y, _channel(link), ha="center", va="center", fontsize=8, bbox=LABEL_BOX, in_layout=False)
    scale_bar(axes)
    axes.locator_params(nbins=6)
    axes.legend(loc="upper center", ncols=4, fontsize=8.5, columnspacing=1.2)


def _channel(link: AssignedLink) -> str:
    polarization = "" if link.polarization is None else f" {link.polarization[0].upper()}"
    return label(str(link.channel), 8) + polarization


def _list(axes: "Axes", links: list[AssignedLink]) -> None:
    axes.set_axis_off()
    axes.set(xlim=(0, 1), ylim=(_MAX_ROWS + 2, -0.5))

    def write(row: int, cells: list[str], **style: Any) -> None:
        for x, cell in zip((0, 0.32, 0.47, 0.83), cells, strict=False):
            axes.text(x, row, cell, va="center", fontsize=8.5, in_layout=False, **style)

    write(0, ["Link", "Channel", "Go / return (MHz)", "I/N margin"], fontweight="bold")
    for row, link in enumerate(sorted(links, key=lambda link: link.channel is not None)[:_MAX_ROWS], start=1):
        if link.channel is None:
            write(row, [label(link.id, 22), label(f"Blocked by {blockers_text(link)}", 50)], color=VERMILION)
        else:
            frequencies = f"{link.frequency_mhz:.9g} / {link.return_frequency_mhz:.9g}"
            margin = "no link near" if link.worst_margin_db is None else f"{link.worst_margin_db:.1f} dB"
            write(row, [label(link.id, 22), _channel(link), frequencies, margin])
    if len(links) > _MAX_ROWS:
        write(_MAX_ROWS + 1, [f"and {len(links) - _MAX_ROWS:,} more"])
