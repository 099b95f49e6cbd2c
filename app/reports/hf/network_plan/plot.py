"""The schedules of a network plan, as a chart."""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from app.calculations.hf.network_plan.reply import NetworkPlanReply
from app.reports.core.canvas import VERMILION, label
from app.reports.core.catalogue import plots
from app.reports.core.wording import percent_text
from app.reports.hf.network_plan.table import Block, blocks_of, clock_name, kilohertz, verdict_text
from app.reports.hf.wording import requirement_text, short_month

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


MAX_PANELS = 45
MAX_NUMBERED_ROWS = 200
"""A larger chart has no numbers in its rows, since writing them takes longer than all the rest."""
_SHORT_HATCH = "/////"


@plots
def network_plan(figure: "Figure", reply: NetworkPlanReply) -> None:
    """A panel for each circuit and level of solar activity, with the channel by month and hour."""
    from matplotlib import colormaps
    from matplotlib.patches import Patch

    blocks = blocks_of(reply)
    shown = blocks[:MAX_PANELS]
    levels = len({period.solar_level for period in reply.periods})
    # With two or three levels of solar activity, each row of panels is one circuit.
    columns = min(len(shown), 2 if levels == 2 else 3)
    rows = math.ceil(len(shown) / columns)
    panels_inches = 1.5 + rows * (0.7 + 0.135 * len(shown[0]))
    legend_inches = 1.2 + 0.25 * reply.frequency_count
    figure.set_size_inches(11, max(panels_inches, legend_inches, 3))
    panels = figure.subplots(rows, columns, squeeze=False, gridspec_kw={"wspace": 0.08}).ravel()
    shades = colormaps["viridis"](np.linspace(0.1, 1, reply.frequency_count))
    is_numbered = sum(map(len, shown)) <= MAX_NUMBERED_ROWS
    for axes, block in zip(panels, shown, strict=False):
        _panel(axes, reply, block, shades, is_numbered)
    for axes in panels[len(shown) :]:
        axes.remove()

    keys = [
        Patch(color=shades[row], label=f"{row + 1}: {kilohertz(one)}") for row, one in enumerate(reply.frequencies_mhz)
    ]
    if reply.shortfalls:
        keys.append(Patch(facecolor="none", edgecolor=VERMILION, hatch=_SHORT_HATCH, label="Below target"))
    figure.legend(handles=keys, title="Channel", loc="outside right upper")
    numbers = " Beside each month is the reliability of its worst hour." if is_numbered else ""
    title = (
        f"{verdict_text(reply)} The worst has {percent_text(reply.worst_reliability_percent, 1)} %.\n"
        f"Channel by month and hour ({label(clock_name(reply), 60)}).{numbers}\n"
        f"Planned for {requirement_text(reply.assumed)}."
    )
    if len(blocks) > len(shown):
        title += f"\nThese are the first {len(shown)} of {len(blocks)} panels. The table has them all."
    figure.suptitle(title, x=0.005, ha="left", fontsize=11)


def _panel(axes: "Axes", reply: NetworkPlanReply, block: Block, shades: Any, is_numbered: bool) -> None:
    """Draw a row for each month of one circuit."""
    from matplotlib.collections import PolyCollection

    boxes = []
    colours = []
    short_boxes = []
    for row, (period, schedule) in enumerate(block):
        starts = [(hour + period.utc_offset_h) % 24 for hour in reply.hours_utc]
        for start, end, frequency in _runs(starts, schedule.frequency_mhz):
            channel = reply.frequencies_mhz.index(frequency)
            boxes.append(_box(start, end, row))
            colours.append(shades[channel])
            if is_numbered and end - start > 0.7:
                ink = "white" if channel < reply.frequency_count / 2 else "black"
                style: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": 7.5, "in_layout": False}
                axes.text((start + end) / 2, row, str(channel + 1), color=ink, **style)
        if is_numbered:
            worst = f"{percent_text(min(schedule.reliability_percent))} %"
            ink = "black" if all(schedule.meets_target) else VERMILION
            axes.text(24.3, row, worst, color=ink, va="center_baseline", fontsize=7.5)
        short_boxes += [
            _box(start, end, row) for start, end, meets in _runs(starts, schedule.meets_target) if not meets
        ]
    axes.add_collection(PolyCollection(boxes, facecolors=colours, edgecolors="white", linewidths=0.4))
    axes.add_collection(PolyCollection(short_boxes, facecolors="none", edgecolors=VERMILION, hatch=_SHORT_HATCH))
    _, first = block[0]
    axes.set_title(f"{' – '.join(label(name, 14) for name in first.terminals)}, {first.solar_level}", fontsize=9)
    axes.set(xlim=(0, 24), ylim=(len(block) - 0.5, -0.5), xticks=range(0, 25, 3))
    axes.set_yticks(range(len(block)), [short_month(period.month) for period, _ in block])
    axes.tick_params(labelsize=7.5, length=2)


class _Run(NamedTuple):
    """Hours in a row that have one value."""

    start_h: float
    end_h: float
    value: Any


def _runs(starts_h: list[float], values: list[Any]) -> list[_Run]:
    """Join the hours that follow each other and have one value. An hour that passes midnight is cut in two."""
    pieces = [_Run(start, min(start + 1, 24), value) for start, value in zip(starts_h, values, strict=True)]
    pieces += [_Run(0, start - 23, value) for start, value in zip(starts_h, values, strict=True) if start > 23]
    runs: list[_Run] = []
    for piece in sorted(pieces):
        if runs and math.isclose(runs[-1].end_h, piece.start_h) and runs[-1].value == piece.value:
            runs[-1] = runs[-1]._replace(end_h=piece.end_h)
        else:
            runs.append(piece)
    return runs


def _box(start: float, end: float, row: int) -> list[tuple[float, float]]:
    return [(start, row - 0.5), (end, row - 0.5), (end, row + 0.5), (start, row + 0.5)]
