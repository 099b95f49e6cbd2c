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


def _causes(reply: ChannelReply) -> list[Bar]:
    """The time lost to each cause, if there are several."""
    bars = []
    for cause, one in reply.causes.items():
        text = f"{one.unavailability_percent:.4g}"
        if one.unavailability_percent == 0 and reply.cautious and reply.cautious.causes[cause].unavailability_percent:
            text = "only at worst"
        elif one.share_of_objective_percent is not None:
            text += f" ({one.share_of_objective_percent:,.1f} %)"
        bars.append(Bar(cause.replace("_", " ").capitalize(), one.unavailability_percent, text=text))
    return bars if len(bars) > 1 else []


@plots
def channel(figure: "Figure", reply: ChannelReply) -> None:
    """Each component's unavailability and their sum, against the objective; then its causes and its paths' fades."""
    shares = enumerate(reply.components)
    parts, cut = largest_bars(
        [Bar(item_name(one.name, "components", i), one.unavailability_percent) for i, one in shares]
    )
    bars = [*_totals(reply), *parts]
    causes = _causes(reply)
    heights = [height_of_bars(len(bars)) - 1.7]
    if causes:
        heights.append(height_of_bars(len(causes)) - 1.9)
    if reply.satellite_paths:
        heights.append(3.6)
    figure.set_figheight(sum(heights) + 0.7 + len(heights))
    axes, *below = figure.subplots(len(heights), height_ratios=heights, squeeze=False)[:, 0]
    if causes:
        below[0].sharex(axes)
        draw_bars(below[0], causes, "Unavailability (% of the time)")
        below[0].set_title("By cause" + (", with its share of what the objective allows" if reply.findings else ""))
    if reply.satellite_paths:
        legend_in = draw_paths(below[-1], [(path.name, path.prediction) for path in reply.satellite_paths])
        figure.set_figheight(figure.get_figheight() + legend_in)
    draw_bars(axes, bars, f"Unavailability (% of the time){cut}")
    if (objective := objective_percent(reply)) is not None:
        draw_limit(axes, 100 - objective, f"The objective allows {100 - objective:.6g} %")
        figure.legend(*axes.get_legend_handles_labels(), loc="outside upper right")
    period = " of the worst month" if reply.time_basis == "worst_month" else ""
    axes.set_title(f"Available for {availability_text(reply)} %{period}{verdict_text(reply, reply.cautious)}")
