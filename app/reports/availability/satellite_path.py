"""The fades of paths to satellites, against the time for which they are exceeded."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from app.calculations.availability.satellite_path.reply import SatelliteFade, SatellitePathReply
from app.domain.propagation.worst_month import annual_percent
from app.reports.availability.objective import availability_text, left_out_text, objective_percent, verdict_text
from app.reports.core.canvas import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, label
from app.reports.core.catalogue import plots

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)
_LEGEND_ROW_IN = 0.19


def _besides_weather(path: SatellitePathReply) -> list[str]:
    """The causes, other than the weather, that the path's whole fade includes."""
    included = {
        "sea multipath": path.steps.sea is not None and not path.steps.sea.is_bound,
        "shadowing": any(row.with_shadowing_db is not None for row in path.fades),
        "ionosphere": path.causes.ionosphere_percent > 0,
    }
    return [name for name, is_included in included.items() if is_included]


def _whole_fade(fades: Sequence[SatelliteFade]) -> tuple[list[float], list[float]]:
    """The percentages of the year, and the fall of C/N that is exceeded for each."""
    depths_db = {row.time_percent: row.total_fade_db for row in fades if row.total_fade_db is not None}
    return list(depths_db), list(depths_db.values())


def _is_safe_bound(path: SatellitePathReply) -> bool:
    """Whether the time lost is an upper bound, even with the effects that are left out."""
    worst = path.cautious or path
    return path.is_bound and worst.unavailability_percent <= path.unavailability_percent


def _margin_text(path: SatellitePathReply) -> str:
    bound = "at most " if _is_safe_bound(path) else ""
    text = f"Margin {path.clear_sky_margin_db:.1f} dB: loses {bound}{path.annual_unavailability_percent:.3g} %"
    if path.time_basis == "worst_month":
        text += f" of the year, {path.worst_month_unavailability_percent:.3g} % of the worst month"
    return text


def _draw_path(axes: "Axes", name: str, path: SatellitePathReply, colour: str) -> None:
    """The fade as a line, the margin as a dashed one, and a mark at the time that is lost."""
    if others := _besides_weather(path):
        name += f", with {' and '.join(others)}"
    axes.plot(*_whole_fade(path.fades), color=colour, lw=2, label=name)
    axes.axhline(path.clear_sky_margin_db, color=colour, ls="--", lw=1, label=_margin_text(path))
    marker = "<" if _is_safe_bound(path) else "o"
    axes.plot(path.annual_unavailability_percent, path.clear_sky_margin_db, marker, color=colour)
    if path.cautious is not None:
        lost_percent = path.cautious.annual_unavailability_percent
        text = f"With {left_out_text(path.cautious)} at worst: loses up to {lost_percent:.3g} % of the year"
        axes.plot(*_whole_fade(path.cautious.fades), color=colour, lw=2, alpha=0.35, label=text)


def _as_annual_percent(path: SatellitePathReply, worst_month_percent: float) -> float:
    """P.841 converts the weather alone. With other causes, the ratio is the one that the path has at its margin."""
    if _besides_weather(path) and path.worst_month_unavailability_percent > 0:
        return worst_month_percent * path.annual_unavailability_percent / path.worst_month_unavailability_percent
    return float(annual_percent(worst_month_percent))


def _draw_objective(axes: "Axes", reply: SatellitePathReply) -> None:
    """The time that the objective allows to be lost. The path meets it if its mark lies to the left."""
    objective = objective_percent(reply)
    if objective is None or objective == 100:
        return
    allowed_percent = 100 - objective
    text = f"Objective: {allowed_percent:.3g} %"
    if reply.time_basis == "worst_month":
        allowed_percent = _as_annual_percent(reply, allowed_percent)
        text += f" of the worst month, or {allowed_percent:.3g} % of the year"
    if reply.required_margin_db is not None:
        text += f"; needs {reply.required_margin_db:.2f} dB"
        if reply.margin_over == "free_space":
            text += " over free space"
    axes.axvline(allowed_percent, color="black", ls="--", lw=1, label=text)


def _finish(axes: "Axes", **legend_place: Any) -> None:
    axes.set(xscale="log", xlim=(0.0008, 120))
    axes.set(xlabel="Time exceeded (% of the average year)", ylabel="Fall of C/N below a clear sky (dB)")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid()
    # Left to itself, Matplotlib would drop a user's label that starts with an underscore.
    lines = [line for line in axes.get_lines() if line.get_marker() == "None"]
    axes.legend(
        lines, [str(line.get_label()) for line in lines], fontsize=9, frameon=True, edgecolor="white", **legend_place
    )


def draw_paths(axes: "Axes", paths: Sequence[tuple[str, SatellitePathReply]]) -> float:
    """The named paths of a channel; of many, those that lose most. Returns the inches that the legend takes below."""
    worst = sorted(paths, key=lambda path: -path[1].annual_unavailability_percent)[: len(_COLOURS)]
    for (name, path), colour in zip(worst, _COLOURS, strict=False):
        _draw_path(axes, label(name), path, colour)
    cut = f" (the {len(worst)} worst of {len(paths)})" if len(worst) < len(paths) else ""
    axes.set_title(f"Fades on the paths{cut}")
    _finish(axes, loc="upper center", bbox_to_anchor=(0.5, -0.16))
    return _LEGEND_ROW_IN * len(axes.get_legend_handles_labels()[0])


@plots
def satellite_path(figure: "Figure", reply: SatellitePathReply) -> None:
    """The whole fade and its chief parts, against the margin."""
    axes = figure.subplots()
    _draw_path(axes, "All together", reply, BLUE)
    _draw_objective(axes, reply)
    percents = [row.time_percent for row in reply.fades]
    if _besides_weather(reply):
        text = f"Weather alone: up to {reply.causes.weather_percent:.3g} % of the {reply.time_basis.replace('_', ' ')}"
        axes.plot(percents, [row.weather_fade_db for row in reply.fades], color=SKY, label=text)
    axes.plot(percents, [row.rain_db for row in reply.fades], color=GREEN, label="Rain")
    axes.plot(
        percents, [row.scintillation_db for row in reply.fades], color=GREY, ls=":", label="Tropospheric scintillation"
    )
    if any(row.noise_rise_db > 0 for row in reply.fades):
        axes.plot(percents, [row.noise_rise_db for row in reply.fades], color=VERMILION, ls="-.", label="Added noise")
    bound = "at least " if _is_safe_bound(reply) else ""
    period = reply.time_basis.replace("_", " ")
    verdict = verdict_text(reply, reply.cautious, reply.is_bound)
    axes.set_title(f"Available for {bound}{availability_text(reply)} % of the {period}{verdict}")
    _finish(axes)
