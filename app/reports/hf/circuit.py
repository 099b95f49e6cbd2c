"""Reliability by hour and frequency, between the LUF and the MUF, and at both ends of the error range."""

from textwrap import shorten
from typing import TYPE_CHECKING, Any

import numpy as np

from app.calculations.hf.circuit.reply import CircuitReply, HourSummary, Prediction
from app.domain.arrays import Array
from app.reports.core.canvas import VERMILION
from app.reports.core.catalogue import plots
from app.reports.core.wording import percent_text
from app.reports.hf.wording import conditions_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.collections import Collection
    from matplotlib.figure import Figure

_UNSUPPORTED = {"facecolor": "#e6e6e6", "edgecolor": "#b5b5b5", "hatch": "////", "linewidth": 0}
_MEDIAN = "supported_reliability_percent"
_MAX_LABELS = 35
"""About as many frequencies can be written one above the other beside the main chart."""
_HOURS = {"xlim": (-0.5, 23.5), "xticks": range(0, 24, 3)}


@plots
def reliability(figure: "Figure", reply: CircuitReply) -> None:
    """Every colour of the scale is the reliability of one supported frequency in one hour."""
    figure.set_size_inches(10, 7.3)
    title = f"{reply.distance_km:,.0f} km in {conditions_text(reply.assumed)}"
    if reply.assumed.ground and any(one.wave == "ground" for one in reply.predictions):
        title += f"\nGround wave (P.368) over {shorten(reply.assumed.ground.replace('_', ' '), 100)}."
    figure.suptitle(title, x=0.005, ha="left", fontsize=11)
    panels = figure.subplot_mosaic(
        [["best", "key"], ["median", "high"], ["median", "low"]], width_ratios=[2.5, 1], height_ratios=[1, 1.6, 1.6]
    )
    hours = sorted(reply.hours, key=lambda one: one.hour_utc)
    median = panels["median"]
    cells = _chart(median, reply, hours, _MEDIAN)
    _limits(median, hours, reply.luf_reliability_percent)
    median.set(title="As predicted", xlabel="Hour (UTC)", ylabel="Frequency (MHz)")
    if reply.sweep_step_mhz is None:
        _name_frequencies(median, reply)
    for end in ("low", "high"):
        _chart(panels[end], reply, hours, f"supported_reliability_{end}_percent")
        panels[end].set_title(f"Signal at the {end} end of its range", fontsize=9)
    panels["low"].set_xlabel("Hour (UTC)")
    _line(panels["low"], hours, "luf_at_low_end_mhz", color="black", linewidth=1.2)
    figure.colorbar(cells, ax=[panels["high"], panels["low"]], label="Reliability of one frequency (%)", aspect=35)

    _best(panels["best"], reply, hours)
    handles, labels = median.get_legend_handles_labels()
    panels["key"].legend(handles, labels, loc="center left", fontsize=8.5, borderaxespad=0).set_in_layout(False)
    panels["key"].set_axis_off()


def _chart(axes: "Axes", reply: CircuitReply, hours: list[HourSummary], field: str) -> "Collection":
    """A cell for each prediction, and nothing between them: the reliability there is not known."""
    from matplotlib.collections import PolyCollection

    frequencies = np.unique([one.frequency_mhz for one in reply.predictions])
    highest_mhz = max(one.basic_muf_10_mhz for one in hours)
    by_ground = [one for one in reply.predictions if one.wave == "ground" and one.reliability_percent > 0]
    if reply.sweep_step_mhz is None:
        top = 1.08 * max(highest_mhz, frequencies[-1])
        bottom = 0.0
        # A row is made thinner where it would touch that of the next frequency.
        gaps_mhz = np.diff(frequencies, prepend=-np.inf, append=np.inf)
        rows_mhz = np.minimum(0.8 * np.minimum(gaps_mhz[:-1], gaps_mhz[1:]), top / 25)
    else:
        # A short path uses a small part of the sweep.
        highest_mhz = max([highest_mhz, *(one.frequency_mhz for one in by_ground)])
        top = min(max(1.15 * highest_mhz, 5), 30 + reply.sweep_step_mhz / 2)
        bottom = 2 - reply.sweep_step_mhz / 2
        rows_mhz = np.full(len(frequencies), reply.sweep_step_mhz)
    thickness_mhz = dict(zip(frequencies.tolist(), rows_mhz.tolist(), strict=True))

    upper_decile_mhz = {one.hour_utc: one.basic_muf_10_mhz for one in hours}
    supported = [one for one in reply.predictions if _is_supported(one, upper_decile_mhz)]
    square = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])
    outlines = [square * (1, thickness_mhz[one.frequency_mhz]) + (one.hour_utc, one.frequency_mhz) for one in supported]
    cells = PolyCollection(outlines, array=[getattr(one, field) for one in supported], cmap="viridis")
    cells.set(clim=(0, 100), edgecolor="face", linewidth=0.3)
    axes.add_collection(cells)
    if by_ground and field == _MEDIAN:
        dots: dict[str, Any] = {
            "color": "black",
            "mec": "white",
            "mew": 0.4,
            "ms": 3,
            "label": "The ground wave serves",
        }
        axes.plot([one.hour_utc for one in by_ground], [one.frequency_mhz for one in by_ground], "o", **dots)

    floor = np.array(list(upper_decile_mhz.values()))
    if reply.sweep_step_mhz is not None:
        # The hatching starts where the hour's cells end, which is within half a step of the decile.
        floor = bottom + reply.sweep_step_mhz * np.searchsorted(frequencies, floor, side="right")
    style: dict[str, Any] = _UNSUPPORTED | {"label": "Unsupported: too far above the MUF", "zorder": 0.6}
    axes.bar(list(upper_decile_mhz), np.maximum(top - floor, 0), width=1, bottom=floor, **style)
    axes.set(ylim=(bottom, top), **_HOURS)
    axes.locator_params(axis="y", integer=True, steps=[1, 2, 5, 10])
    _line(axes, hours, "basic_muf_mhz", color=VERMILION, linewidth=1.8, label="Basic MUF, median")
    if reply.sweep_step_mhz is None:
        lost = [one for one in reply.predictions if not _is_supported(one, upper_decile_mhz)]
        if lost:
            crosses: dict[str, Any] = {"color": "#555555", "ms": 3, "label": "A listed frequency, unsupported"}
            axes.plot([one.hour_utc for one in lost], [one.frequency_mhz for one in lost], "x", **crosses)
    return cells


def _is_supported(one: Prediction, upper_decile_mhz: dict[int, float]) -> bool:
    return one.wave == "ground" or one.frequency_mhz <= upper_decile_mhz[one.hour_utc]


def _name_frequencies(axes: "Axes", reply: CircuitReply) -> None:
    """Write each listed frequency beside its row, unless it would run into the one below."""
    _, top_mhz = axes.get_ylim()
    named: list[float] = []
    for frequency in sorted({one.frequency_mhz for one in reply.predictions}):
        if not named or frequency - named[-1] >= top_mhz / _MAX_LABELS:
            named.append(frequency)
    axes.secondary_yaxis("right").set_ticks(named, [f"{one:g}" for one in named], fontsize=7.5)


def _limits(axes: "Axes", hours: list[HourSummary], luf_percent: float) -> None:
    """Draw the deciles of the MUF, and the LUF."""
    _line(axes, hours, "basic_muf_10_mhz", color=VERMILION, linewidth=1.1, ls=":", label="MUF on 10 % of the days")
    _line(axes, hours, "basic_muf_90_mhz", color=VERMILION, linewidth=1.1, ls="--", label="MUF on 90 % of the days")
    label = f"LUF for {luf_percent:g} %"
    if all(one.luf_mhz is None for one in hours):
        label += ": none in any hour"
    elif any(one.luf_mhz is None for one in hours):
        label += ", where there is one"
    _line(axes, hours, "luf_mhz", color="black", linewidth=1.8, label=label)


def _line(axes: "Axes", hours: list[HourSummary], field: str, **style: Any) -> None:
    """An hourly frequency. The line breaks where an hour was not asked for or has no value."""
    from matplotlib.patheffects import withStroke

    values = np.full(24, np.nan)
    values[[one.hour_utc for one in hours]] = np.array([getattr(one, field) for one in hours], float)
    edge = [withStroke(linewidth=style["linewidth"] + 1.4, foreground="white")]
    axes.plot(values, path_effects=edge, **style)
    alone = np.flatnonzero(_has_no_neighbour(values))
    style.pop("label", None)
    axes.hlines(values[alone], alone - 0.5, alone + 0.5, path_effects=edge, **style)


def _has_no_neighbour(values: Array) -> Array:
    missing = np.isnan(np.pad(values, 1, constant_values=np.nan))
    return np.asarray(~missing[1:-1] & missing[:-2] & missing[2:])


def _best(axes: "Axes", reply: CircuitReply, hours: list[HourSummary]) -> None:
    """Each hour's best supported frequency alone, with its error range."""
    from matplotlib import colormaps

    upper_decile_mhz = {one.hour_utc: one.basic_muf_10_mhz for one in hours}

    def merit(one: Prediction) -> tuple[bool, float, float]:
        """As for `best_frequency_mhz`, the S/N decides between equal reliabilities."""
        snr_db = one.ground_wave.snr_db if one.ground_wave and one.wave == "ground" else one.snr_db
        return _is_supported(one, upper_decile_mhz), one.supported_reliability_percent, snr_db

    times = [one.hour_utc for one in hours]
    best = [max((one for one in reply.predictions if one.hour_utc == hour), key=merit) for hour in times]
    percent = np.array([one.supported_reliability_percent for one in best])
    low = np.array([one.supported_reliability_low_percent for one in best])
    high = np.array([one.supported_reliability_high_percent for one in best])
    axes.bar(times, percent, width=0.85, color=colormaps["viridis"](percent / 100))
    axes.errorbar(times, low, [np.zeros_like(low), high - low], ls="", color="#777777", linewidth=1.2, capsize=2.5)
    useful = [one for one in best if one.supported_reliability_percent > 0]
    names = axes.secondary_xaxis("top")
    names.set_ticks([one.hour_utc for one in useful], [f"{one.frequency_mhz:.3g}" for one in useful], fontsize=6)
    names.tick_params(length=0, pad=2)
    worst = percent.argmin()
    title = (
        f"The best single frequency gives {percent_text(percent[worst])} % in the worst hour, {times[worst]:02} UTC "
        f"(error range: {percent_text(low[worst])} to {percent_text(high[worst])} %).\n"
        "Above each bar is that frequency in MHz. The whiskers show the error range."
    )
    if not reply.is_sweep and len(reply.predictions) > len(hours):
        together = percent_text(reply.supported_worst_reception_reliability_percent)
        title = f"All the supported frequencies together give {together} % in their worst hour.\n{title}"
    axes.set(ylabel="Best (%)", ylim=(0, 104), **_HOURS)
    axes.set_title(title, fontsize=9)
    axes.grid(axis="y")
