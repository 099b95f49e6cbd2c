"""The channels of an arrangement, each with its margin and what blocks it."""

import textwrap
from typing import TYPE_CHECKING

from app.calculations.interference.registers.channels_reply import ChannelsReply, RankedChannel
from app.calculations.interference.registers.lists import OWN_RETURN
from app.reports.core.canvas import BLUE, GREY, SKY, VERMILION, label
from app.reports.core.catalogue import plots
from app.reports.core.wording import counted
from app.reports.interference.registers.titles import basis_text, blocking_reasons

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MAX_ROWS = 48
_MAX_BLOCKERS = 2
_OBSTACLES = {
    "co_sited_pairs": "same site",
    "high_low_clash": "high/low clash",
    "missing_terrain": "no terrain",
    "register_of_another_band": "band not in the register",
    "share_not_given": "sum over half its share",
    "max_distance_too_short": "pair beyond the distance",
    "same_path_co_channel": "same path",
}
_MEANINGS = {BLUE: "Best", SKY: "Free", VERMILION: "Over a limit", GREY: "Not fully assessed"}


@plots
def channels(figure: "Figure", reply: ChannelsReply) -> None:
    """A row for each channel, in order of frequency; of many, a stem for each."""
    from matplotlib.patches import Patch

    ordered = sorted(reply.channels, key=lambda channel: channel.frequency_mhz)
    axes = figure.subplots()
    if len(ordered) <= _MAX_ROWS:
        figure.set_size_inches(10.5, max(3.8, 2.2 + 0.25 * len(ordered)))
        _rows(axes, ordered)
    else:
        figure.set_size_inches(10.5, 5)
        _stems(axes, ordered)
    figure.suptitle(_title(reply), x=0.005, ha="left", fontsize=11)
    used = set(map(_colour, ordered))
    keys = [Patch(color=colour, label=meaning) for colour, meaning in _MEANINGS.items() if colour in used]
    axes.legend(handles=keys, loc="lower left", bbox_to_anchor=(0, 1), ncols=4, fontsize=8.5)


def _title(reply: ChannelsReply) -> str:
    first = reply.channels[0]
    text = f"Free: {reply.free_count} of {counted(len(reply.channels), 'channel')}."
    text += f" {'The best' if first.passed else 'The first in rank'} is channel {_name(first)}"
    text += "." if first.worst_margin_db is None else f", with a margin of {first.worst_margin_db:.1f} dB."
    if faults := blocking_reasons(reply):
        text += f" It cannot pass, since {' and '.join(faults)}."
    lines = [textwrap.fill(text, 125), basis_text(reply)]
    if any(channel.name.endswith("'") for channel in reply.channels):
        lines.append("A prime (') marks the same two frequencies, used the other way round.")
    return "\n".join(lines)


def _name(channel: RankedChannel) -> str:
    frequencies = f"{channel.frequency_mhz:.9g}"
    if channel.return_frequency_mhz is not None:
        frequencies += f" / {channel.return_frequency_mhz:.9g}"
    return f"{label(channel.name, 16)} ({frequencies} MHz)"


def _colour(channel: RankedChannel) -> str:
    if channel.passed:
        return BLUE if channel.rank == 1 else SKY
    return VERMILION if channel.failed_count > 0 or channel.aggregates else GREY


def _obstacles(channel: RankedChannel) -> str:
    """What keeps a channel from passing: the kinds of fault, and then the links of the register that are involved."""
    faults = []
    if channel.failed_count > 0:
        faults.append("I/N")
    elif channel.aggregates:
        faults.append("sum over its share")
    faults += [words for code, words in _OBSTACLES.items() if code in channel.blocking_warnings]
    if not faults:
        unassessed = [*channel.co_sited, *channel.missing_terrain, *channel.high_low_clashes]
        has_accepted_gap = any(pair.reason != OWN_RETURN for pair in unassessed)
        return "accepted: pairs that were not assessed" if has_accepted_gap else ""
    names = ", ".join(label(name, 18) for name in channel.blocked_by[:_MAX_BLOCKERS])
    if len(channel.cases) < channel.failed_count:
        names += " and more"  # The lists are cut short, so the others cannot be counted.
    elif len(channel.blocked_by) > _MAX_BLOCKERS:
        names += f" and {len(channel.blocked_by) - _MAX_BLOCKERS} more"
    if not channel.blocked_by:
        # A pair in which the register has no part is the link's own two directions.
        names = "its own return direction" if any(pair.blocks for pair in channel.co_sited) else ""
    return ": ".join(filter(None, [", ".join(faults), names]))


def _lengths_db(ordered: list[RankedChannel]) -> list[float]:
    """The margins. A channel on which no pair has a level is drawn longest if it passes, and else not at all."""
    margins = [channel.worst_margin_db for channel in ordered if channel.worst_margin_db is not None]
    longest_db = 1.1 * max([10, *margins])
    lengths = []
    for channel in ordered:
        if channel.worst_margin_db is not None:
            lengths.append(channel.worst_margin_db)
        else:
            lengths.append(longest_db if channel.passed else 0)
    return lengths


def _margin_text(channel: RankedChannel) -> str:
    if channel.worst_margin_db is not None:
        return f"{channel.worst_margin_db:.1f}"
    has_near_pair = channel.pairs.co_sited + channel.pairs.missing_terrain + channel.pairs.same_path_set_aside > 0
    return "no level" if has_near_pair else "no link near"


def _rows(axes: "Axes", ordered: list[RankedChannel]) -> None:
    rows = range(len(ordered))
    bars = axes.barh(rows, _lengths_db(ordered), color=list(map(_colour, ordered)))
    axes.bar_label(bars, list(map(_margin_text, ordered)), padding=3, fontsize=8)
    axes.set_yticks(rows, list(map(_name, ordered)), fontsize=8.5)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.use_sticky_edges = False
    axes.margins(x=0.18)
    axes.set(
        ylim=(len(ordered) - 0.4, -0.6), xlabel="Least margin of any pair to the limit on I/N (dB). Below 0 it fails."
    )
    axes.grid(axis="x")
    obstacles = list(map(_obstacles, ordered))
    if any(obstacles):
        beside = axes.secondary_yaxis("right")
        beside.set_yticks(rows, obstacles, fontsize=8)
        beside.tick_params(length=0)
        axes.annotate("In the way", (1, 1), (4, 8), xycoords="axes fraction", textcoords="offset points", fontsize=8.5)


def _stems(axes: "Axes", ordered: list[RankedChannel]) -> None:
    frequencies = [channel.frequency_mhz for channel in ordered]
    lengths = _lengths_db(ordered)
    colours = list(map(_colour, ordered))
    axes.vlines(frequencies, 0, lengths, colors=colours, linewidth=2)
    axes.scatter(frequencies, lengths, color=colours, s=[70 if colour == BLUE else 12 for colour in colours], zorder=3)
    axes.axhline(0, color="black", linewidth=0.8)
    axes.set(xlabel="Frequency (MHz)", ylabel="Least margin to the limit on I/N (dB)")
    if any(channel.passed and channel.worst_margin_db is None for channel in ordered):
        axes.set_title("On the tallest stems, no pair has a level to judge", loc="right", fontsize=8.5)
    axes.grid(axis="y")
