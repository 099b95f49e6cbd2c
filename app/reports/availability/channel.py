"""Bar chart of a channel's unavailability budget."""

from typing import TYPE_CHECKING

from app.calculations.availability.channel.run import ChannelReply
from app.reports.availability.objective import availability_text, objective_percent, verdict_text
from app.reports.availability.satellite_path import draw_paths
from app.reports.core.bar_chart import (
    LONGEST_BAR,
    Bar,
    draw_bars,
    draw_limit,
    height_of_bars,
    item_name,
    largest_bars,
    verdict_colour,
)
from app.reports.core.catalogue import plots

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _totals(reply: ChannelReply) -> list[Bar]:
    """The whole channel as stated, and again with a bound on what is left out, each in its own verdict's colour."""
    stated_passed = reply.findings[0].passed if reply.findings else None
    bars = [Bar("Whole channel", reply.unavailability_percent, verdict_colour(stated_passed))]
    if reply.cautious is not None:
        worst_percent = reply.cautious.unavailability_percent
        objective = objective_percent(reply)
        scale_percent = max(reply.unavailability_percent, 0 if objective is None else 100 - objective)
        length = min(worst_percent, LONGEST_BAR * scale_percent)
        text = f"{worst_percent:.4g}"
        if length < worst_percent:
            text += " (cut)"
        bars.append(Bar("Whole channel, at worst", length, verdict_colour(reply.passed), text))
    return bars


@plots
def channel(figure: "Figure", reply: ChannelReply) -> None:
    """Each component's unavailability and their sum, against the objective; below it, the fades of its paths."""
    shares = enumerate(reply.components)
    parts, cut = largest_bars(
        [Bar(item_name(one.name, "components", i), one.unavailability_percent) for i, one in shares]
    )
    bars = [*_totals(reply), *parts]
    if reply.satellite_paths:
        heights = [height_of_bars(len(bars)) - 1.7, 3.6]
        figure.set_figheight(sum(heights) + 1.5)
        axes, below = figure.subplots(2, height_ratios=heights)
        draw_paths(below, [(path.name, path.prediction) for path in reply.satellite_paths])
    else:
        figure.set_figheight(height_of_bars(len(bars)))
        axes = figure.subplots()
    draw_bars(axes, bars, f"Unavailability (% of the time){cut}")
    if (objective := objective_percent(reply)) is not None:
        draw_limit(axes, 100 - objective, f"The objective allows {100 - objective:.6g} %")
        figure.legend(*axes.get_legend_handles_labels(), loc="outside upper right")
    axes.set_title(f"Available for {availability_text(reply)} %{verdict_text(reply, reply.cautious)}")
