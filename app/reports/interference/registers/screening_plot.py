"""A screening or an audit: where the interference runs, beside the worst pairs and their margins."""

import math
import textwrap
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from app.calculations.interference.registers.screening_reply import InterferenceCase, Pair, PlacedLink, ScreeningReply
from app.domain.arrays import Array
from app.domain.wording import spans_text
from app.reports.core.canvas import BLUE, GREY, SKY, VERMILION, label
from app.reports.core.catalogue import plots
from app.reports.core.maps import base_map, narrowing, scale_bar, western_edge
from app.reports.core.wording import counted
from app.reports.interference.registers.files import ends_of
from app.reports.interference.registers.maps import LABEL_BOX, eastward, view_of
from app.reports.interference.registers.titles import basis_text, blocking_reasons

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MAX_BARS = 15
_MAX_PATHS = 40
"""More paths of interference than this would hide each other. The receiver of each listed case still gets its ring."""
_NAME_WIDTH = 22
_TX = 0
_RX = -1
"""Where each end stands among the `ends_of` a link. A station alone has only one."""
_ONE_LABEL_WITHIN = 0.05
"""Ranks that lie within this part of the map's width share a label."""


@plots
def screening(figure: "Figure", reply: ScreeningReply) -> None:
    """Whom the proposal disturbs and who disturbs it; of an audit, where the register's worst pairs are."""
    figure.set_size_inches(11.5, 6.6)
    on_map, bars = figure.subplots(1, 2, width_ratios=(3, 2))
    figure.suptitle(_title(reply), x=0.005, ha="left", fontsize=11)
    _margins(bars, reply)
    if links := _links_that_matter(reply):
        _Map(on_map, reply, links).draw()
    else:
        on_map.set_axis_off()


def _failed(reply: ScreeningReply) -> Sequence[InterferenceCase]:
    """The worst cases come first."""
    return reply.cases[: bisect_left(reply.cases, True, key=lambda case: case.passed)]


def _links_that_matter(reply: ScreeningReply) -> list[PlacedLink]:
    """A reply also places far links that add only a trace. They would shrink the rest of the map."""
    failed = _failed(reply)
    pairs = chain(reply.cases[:_MAX_BARS], failed, reply.co_sited, reply.missing_terrain, reply.high_low_clashes)
    names = {name for pair in pairs for name in (pair.interferer, pair.victim)}
    names |= {aggregate.victim for aggregate in reply.aggregates if not aggregate.passed}
    return [link for link in reply.links if link.is_proposed or link.id in names]


def _title(reply: ScreeningReply) -> str:
    lines = [_headline(reply), *_obstacles(reply), f"{basis_text(reply)} {_counts(reply)}"]
    return "\n".join(textwrap.fill(line, 135) for line in lines)


def _headline(reply: ScreeningReply) -> str:
    verdict = "PASS" if reply.passed else "FAIL"
    text = f"{verdict}: {counted(reply.failed_count, 'pair')} over the limit."
    proposed = {link.id for link in reply.links if link.is_proposed}
    failed = _failed(reply)
    # Links can be counted only while the list holds every pair that fails.
    if proposed and failed and len(failed) == reply.failed_count:
        victims = {case.victim for case in failed if case.interferer in proposed}
        interferers = {case.interferer for case in failed if case.victim in proposed}
        text += f" The proposal disturbs {counted(len(victims), 'link')}, and is disturbed by {len(interferers):,}."
    elif reply.failed_same_path_count > 0:
        text += f" Of those, {reply.failed_same_path_count:,} join links on the same path."
    return text


def _obstacles(reply: ScreeningReply) -> list[str]:
    """A sentence for each reason to fail that the bars do not show."""
    sentences = []
    if reply.failed_aggregate_count > 0:
        worst = reply.aggregates[0]
        sentences.append(
            f"Sums of interference over their F.1094 share: {reply.failed_aggregate_count:,}. The worst is that into "
            f"{label(worst.victim, _NAME_WIDTH)}, by {-worst.margin_db:.1f} dB."
        )
    if faults := blocking_reasons(reply):
        sentences.append(f"It cannot pass, since {' and '.join(faults)}.")
    return sentences


def _counts(reply: ScreeningReply) -> str:
    text = f"Pairs: {reply.pairs.examined:,} examined"
    if reply.pairs.co_sited > 0:
        text += f", {reply.pairs.co_sited:,} on one site and not assessed"
    if reply.pairs.missing_terrain > 0:
        text += f", {reply.pairs.missing_terrain:,} without terrain"
    drawn = min(len(reply.cases), _MAX_PATHS)
    if drawn < reply.failed_count:
        text += f". The map has the paths of the worst {drawn}"
    return f"{text}."


def _colour(case: InterferenceCase) -> str:
    return SKY if case.passed else VERMILION


def _margins(axes: "Axes", reply: ScreeningReply) -> None:
    worst = reply.cases[:_MAX_BARS]
    if not worst:
        text = "No pair is listed."
        if reply.worst_margin_db is not None:
            text += f"\nThe least margin is {reply.worst_margin_db:.1f} dB."
        axes.text(0.5, 0.5, text, ha="center", va="center", transform=axes.transAxes)
        axes.set_axis_off()
        return
    names = [
        f"{rank}. {label(case.interferer, _NAME_WIDTH)} → {label(case.victim, _NAME_WIDTH)}"
        for rank, case in enumerate(worst, start=1)
    ]
    drawn = axes.barh(range(len(worst)), [case.margin_db for case in worst], color=list(map(_colour, worst)))
    axes.bar_label(drawn, fmt="{:.1f}", padding=3, fontsize=8)
    axes.set_yticks(range(len(worst)), names, fontsize=8.5)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.use_sticky_edges = False
    axes.margins(x=0.22)
    axes.locator_params(axis="x", nbins=6)
    axes.set(ylim=(max(len(worst), 6) - 0.4, -0.6), xlabel="Margin to the limit on I/N (dB).\nBelow 0 it fails.")
    axes.grid(axis="x")
    shown = "" if len(worst) == reply.case_count else f", worst {len(worst)} of {reply.case_count:,}"
    axes.set_title(f"Interferer → victim{shown}", loc="right", fontsize=10)


class _Map:
    """The links and the paths of a reply, on axes in degrees."""

    def __init__(self, axes: "Axes", reply: ScreeningReply, links: list[PlacedLink]) -> None:
        self._axes = axes
        self._links = links
        self._reply = reply
        places = np.array([end for link in links for end in ends_of(link)])
        self._west = western_edge(places[:, 1] % 360)
        self._view = view_of(places[:, 0], eastward(places[:, 1], self._west), least_shape=0.8, most_shape=1.0)
        base_map(axes, *self._view.edges)

    def _line(self, link: PlacedLink | Pair) -> Array:
        """Longitude and latitude of each end."""
        ends = np.array(ends_of(link))
        return np.column_stack([eastward(ends[:, 1], self._west), ends[:, 0]])

    def draw(self) -> None:
        """Each kind lies over those that matter less."""
        reply = self._reply
        failed = _failed(reply)
        passed = [case for case in reply.cases[:_MAX_BARS] if case.passed]
        proposed = [link for link in self._links if link.is_proposed]
        registered = [link for link in self._links if not link.is_proposed]
        is_crowded = len(failed) > _MAX_PATHS
        self._lines(registered, "Register's link", color=GREY, linewidth=0.5 if is_crowded else 1.4)
        self._lines(proposed, "Proposed", color=BLUE, linewidth=3.5)
        self._lines(passed, "Within the limit", color=SKY, linestyle="--")
        self._lines(reply.missing_terrain, "No terrain", color="black", linestyle=":")
        self._lines(failed[:_MAX_PATHS], "Over the limit", color=VERMILION, linestyle="--")
        self._marks(_sending(registered), _TX, "", marker="^", color=GREY, s=22)
        self._marks(_receiving(registered), _RX, "", marker="o", color=GREY, s=12)
        self._marks(_sending(proposed), _TX, "Proposed transmitter", marker="^", color=BLUE, s=90)
        self._marks(_receiving(proposed), _RX, "Proposed receiver", color=BLUE, s=50)
        ring = {"facecolor": "none", "s": 45 if is_crowded else 130, "linewidth": 0.7 if is_crowded else 1.6}
        self._marks(reply.co_sited, _RX, "Pair on one site", marker="s", edgecolor="black", **ring)
        self._marks(reply.high_low_clashes, _RX, "High/low clash", marker="D", edgecolor="black", **ring)
        self._marks(failed, _RX, "Disturbed receiver", edgecolor=VERMILION, **ring)
        self._ranks({link.id for link in proposed})
        scale_bar(self._axes)
        self._axes.locator_params(nbins=6)
        self._axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, fontsize=8, columnspacing=1.2)

    def _lines(self, links: Sequence[PlacedLink | Pair], name: str, **style: Any) -> None:
        from matplotlib.collections import LineCollection

        if links:
            lines = LineCollection(list(map(self._line, links)), label=name, **({"linewidth": 1.2} | style))
            self._axes.add_collection(lines, autolim=False)

    def _marks(self, links: Sequence[PlacedLink | Pair], end: int, name: str, **style: Any) -> None:
        if links:
            lat, lon = np.array(list({ends_of(link)[end] for link in links})).T
            lon, lat = np.unique(np.column_stack([eastward(lon, self._west), lat]), axis=0).T
            self._axes.scatter(lon, lat, label=name, zorder=3, **style)

    def _ranks(self, proposed: set[str]) -> None:
        """The numbers of the bars, each at the end of its path that belongs to the register."""
        groups: dict[tuple[float, float], list[int]] = defaultdict(list)
        for rank, case in enumerate(self._reply.cases[:_MAX_BARS], 1):
            lon, lat = self._line(case)[_TX if case.victim in proposed else _RX]
            groups[self._label_near(lon, lat, groups)].append(rank)
        for place, ranks in groups.items():
            note = self._axes.annotate(
                spans_text(ranks), place, (0, 9), textcoords="offset points", ha="center", zorder=4
            )
            note.set(fontsize=8.5, fontweight="bold", bbox=LABEL_BOX, in_layout=False)

    def _label_near(self, lon: float, lat: float, places: Iterable[tuple[float, float]]) -> tuple[float, float]:
        """The place of a label that is too close for another to stand here; or else this place."""
        view = self._view
        for other_lon, other_lat in places:
            apart_deg = math.hypot(other_lon - lon, (other_lat - lat) / narrowing(view.south, view.north))
            if apart_deg < _ONE_LABEL_WITHIN * (view.east - view.west):
                return other_lon, other_lat
        return lon, lat


def _sending(links: list[PlacedLink]) -> list[PlacedLink]:
    return [link for link in links if link.tx_latitude_deg is not None]


def _receiving(links: list[PlacedLink]) -> list[PlacedLink]:
    return [link for link in links if link.rx_latitude_deg is not None]
