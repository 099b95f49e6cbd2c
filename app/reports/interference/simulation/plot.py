"""A simulation's exceedance curve against its criteria, and each source's part."""

import textwrap
from typing import TYPE_CHECKING

import numpy as np

from app.calculations.interference.simulation.reply import Curve, SimulationReply
from app.reports.core.bar_chart import Bar, draw_bars, largest_bars, verdict_colour
from app.reports.core.canvas import BLUE, GREEN, add_footnote, label
from app.reports.core.catalogue import plots
from app.reports.core.wording import counted
from app.reports.degradation.wording import GROUPS
from app.reports.interference.simulation import wording

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_WIDEST_DB = 30
"""Levels further below the peak and every criterion would squeeze the part that matters."""
_MOST_CRITERIA_WITH_BARS = 3


@plots
def simulation(figure: "Figure", reply: SimulationReply) -> None:
    """The verdict and the advice, the curve, and below it the parts of the sources if there are several."""
    lines = (wording.headline(reply), *reply.summary_notes())
    figure.suptitle("\n".join(textwrap.fill(label(line, 300), 105) for line in lines), x=0.005, ha="left", fontsize=11)
    paint_curve(figure, reply)


def paint_curve(figure: "Figure", reply: SimulationReply) -> None:
    """The same without a heading."""
    if len(reply.sources) == 1:
        figure.set_size_inches(9, 5.5)
        _draw_exceedance(figure.subplots(), reply)
    else:
        _draw_both(figure, reply)
    add_footnote(figure, f"{counted(reply.samples, 'sample')}. A criterion is met if the band passes to its left.")
    for one in reply.categories if reply.judges_degradation() else ():
        add_footnote(
            figure,
            f"{GROUPS[one.group]}: fractional degradation up to {one.high_degradation_percent:.3g} %, where F.1094 "
            f"allows a fixed link {one.allowed_percent:g} %.",
        )


def _draw_both(figure: "Figure", reply: SimulationReply) -> None:
    bars, left_out = largest_bars([Bar(one.name, one.share_of_mean_percent) for one in reply.sources])
    bars_inches = 0.26 * len(bars)
    figure.set_size_inches(9, 6.2 + bars_inches)
    above, below = figure.subfigures(2, height_ratios=[4.3, 0.85 + bars_inches], squeeze=False)[:, 0]
    _draw_exceedance(above.subplots(), reply)
    by_name = {one.name: one for one in reply.sources}
    columns = {"% of the mean": [bar.value for bar in bars]}
    for index, criterion in sorted(enumerate(reply.criteria), key=lambda pair: pair[1].met):
        shares = [by_name[bar.name].share_of_exceedances_percent[index] for bar in bars]
        if None not in shares and len(columns) <= _MOST_CRITERIA_WITH_BARS:
            columns[f"% when above {wording.decibels(criterion.max_i_over_n_db)} dB"] = [one or 0 for one in shares]
    panels = below.subplots(1, len(columns), squeeze=False)[0]
    for axes, (title, percents) in zip(panels, columns.items(), strict=True):
        parts = [Bar(label(bar.name, 28), one, text=f"{one:.1f}") for bar, one in zip(bars, percents, strict=True)]
        draw_bars(axes, parts, textwrap.fill(title, 100 // len(columns) - 8))
        axes.set(xlim=(0, 100), xticks=[0, 50, 100])
        axes.tick_params(axis="y", labelleft=axes is panels[0], length=0)
    panels[0].set_title(f"Each source's part{left_out}")


def _draw_exceedance(axes: "Axes", reply: SimulationReply) -> None:
    levels_db = [one for curve in reply.curves for one in curve.high_i_over_n_db if one is not None]
    limits_db = [one.max_i_over_n_db for one in reply.criteria]
    shown_db = [*levels_db, *limits_db] or [0.0]
    left_db = max(min(shown_db), min([max(shown_db), *limits_db]) - _WIDEST_DB)
    room_db = max(0.06 * (max(shown_db) - left_db), 1)
    axes.set(yscale="log", xlim=(left_db - room_db, max(shown_db) + room_db))
    for curve, (colour, style) in zip(_distinct(reply.curves), ((BLUE, "-"), (GREEN, "--")), strict=False):
        # No interference lies off the left edge.
        middle, low, high = (
            np.nan_to_num(np.array(one, dtype=float), nan=left_db - 1000)
            for one in (curve.i_over_n_db, curve.low_i_over_n_db, curve.high_i_over_n_db)
        )
        axes.plot(middle, curve.time_percents, color=colour, ls=style, label=wording.FADINGS[curve.fading])
        band = f"{reply.confidence_percent:g} % confidence" if style == "-" else None
        axes.fill_betweenx(curve.time_percents, low, high, color=colour, alpha=0.2, lw=0, label=band)
    if not levels_db:
        axes.text(0.5, 0.5, "No interference at these percentages", ha="center", transform=axes.transAxes)
    _draw_criteria(axes, reply)
    percents = [one for curve in reply.curves for one in curve.time_percents]
    axes.set_ylim(min([1, *percents, *(one.time_percent for one in reply.criteria)]) / 2, 100)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set(xlabel=f"I/N (dB), where N is {reply.noise_dbw:.1f} dBW".replace("-", "−"), ylabel="Time exceeded (%)")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, fontsize=8.5)
    axes.grid()


def _distinct(curves: list[Curve]) -> list[Curve]:
    """One curve stands for both ways of fading if they give the same levels."""
    if len(curves) > 1 and curves[0].i_over_n_db == curves[1].i_over_n_db:
        return [curves[0].model_copy(update={"fading": None})]
    return curves


def _draw_criteria(axes: "Axes", reply: SimulationReply) -> None:
    named = set()
    left_db, right_db = axes.get_xlim()
    room_db = 0.25 * (right_db - left_db)
    for one in reply.criteria:
        outcome, colour = wording.outcome(reply, one), verdict_colour(one.met)
        place = (one.max_i_over_n_db, one.time_percent)
        name = None if outcome in named else f"Criterion: {outcome}"
        axes.plot(*place, "o" if one.met else "X", color=colour, markersize=9, mec="white", zorder=5, label=name)
        named.add(outcome)
        if one.low_i_over_n_db is not None and one.high_i_over_n_db is not None:
            axes.hlines(one.time_percent, one.low_i_over_n_db, one.high_i_over_n_db, color="black", lw=1)
        # The curve falls to the right, so there is room above a mark beyond it, and below one short of it.
        side = 1 if one.max_i_over_n_db < (right_db - room_db if one.met else left_db + room_db) else -1
        margin = "" if one.margin_db is None else f", margin {wording.decibels(one.margin_db)} dB"
        axes.annotate(
            f"{one.time_percent:g} %{margin}",
            place,
            xytext=(5 * side, 7 if one.met else -13),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            color=colour,
            fontsize=8.5,
            bbox={"fc": "white", "ec": "none", "alpha": 0.75, "pad": 1},
        )
