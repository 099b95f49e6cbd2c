"""A hop's path with its Fresnel zone, and what it uses of each allowance of F.1094."""

import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from app.calculations.core.models import Finding
from app.calculations.degradation.hop.reply import HopClearance, HopInterferer, HopPath, HopReply
from app.domain.availability.degradation import Objective
from app.domain.propagation.p530.rain_fading import MIN_PERCENT
from app.reports.core.canvas import BLUE, GROUND, GROUND_EDGE, SKY, VERMILION, label, rounded_up
from app.reports.core.catalogue import plots
from app.reports.degradation.wording import GROUPS, OBJECTIVES, failure_reasons

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_CLUTTER = "#8fbf9f"
_MAX_SHARES = 6


@dataclass(frozen=True)
class _Allowance:
    """A row of the table, with a finding for each objective."""

    name: str
    findings: list[Finding]

    @property
    def is_met(self) -> bool:
        return all(finding.passed for finding in self.findings)


@plots
def hop(figure: "Figure", reply: HopReply) -> None:
    """The verdict and its reasons appear above the path, and the allowances below it."""
    findings = {finding.field: finding for finding in reply.findings}
    allowances = _allowances(reply, findings)
    heights = [3.6, 0.26 * (len(allowances) + 1)]
    figure.set_size_inches(10, sum(heights) + 2.4)
    path, table = figure.subplots(2, height_ratios=heights)
    figure.suptitle(f"{_verdict(reply)}\n{_figures(reply)}", x=0.005, ha="left", fontsize=11)
    draw_path(path, reply.steps.path, reply.clearance, reply.low_k_clearance)
    _mark_clearances(path, reply, findings)
    path.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, fontsize=8.5)
    _draw_allowances(table, list(reply.used_percent), allowances)


def _verdict(reply: HopReply) -> str:
    name = f"{reply.distance_km:.1f} km at {reply.frequency_mhz:.9g} MHz"
    if reply.passed:
        return f"PASS: {name}. The path is clear, and every allowance is met."
    return textwrap.fill(f"FAIL: {name}. Reasons: {failure_reasons(reply)}.", 115)


def _figures(reply: HopReply) -> str:
    margin = f"Fade margin: {reply.fade_margin_db:.1f} dB"
    simulated = [one for one in reply.interferers if one.estimated_added_outage is not None]
    if simulated:
        margin += f", and {reply.degraded_fade_margin_db:.1f} dB or more for 80 % of the time with interference."
        margin += _simulated(simulated)
    elif reply.i_over_n_db is None:
        margin += ", with no interference."
    else:
        margin += f", and {reply.degraded_fade_margin_db:.1f} dB with interference (I/N {reply.i_over_n_db:.1f} dB)."
    outage = reply.outage
    rain = f"{outage.total_rain_annual_percent:.2g} %"
    is_too_rare = reply.outage_without_interference.rain_annual_percent == MIN_PERCENT
    if is_too_rare or any(warning.code == "rain_time_unknown" for warning in reply.warnings):
        rain = f"at most {rounded_up(outage.total_rain_annual_percent, digits=2):g} %"
    rain += " of the year"
    if outage.cross_polar_rain_annual_percent > outage.rain_annual_percent:
        rain += ", by cross-polar interference"
    return f"{margin}\nOutage in clear air: {_clear_air(reply)}.\nOutage in rain: {rain}."


def _simulated(sources: list[HopInterferer]) -> str:
    worst = max(sources, key=lambda one: one.added_outage.clear_air_worst_month_percent)
    level = "none drawn" if worst.i_over_n_db is None else f"mean I/N {worst.i_over_n_db:.1f} dB"
    others = f" and {len(sources) - 1} more" if len(sources) > 1 else ""
    return f"\nSimulated: {label(worst.name, 24)} ({level}){others}. Outage is the upper end of a 95 % interval."


def _clear_air(reply: HopReply) -> str:
    outage = reply.outage
    total = f"{outage.clear_air_worst_month_percent:.2g} % of the worst month"
    causes = {
        "flat": outage.multipath_worst_month_percent,
        "selective": outage.selective_worst_month_percent,
        "cross-polar": outage.cross_polar_worst_month_percent,
    }
    parts = [f"{name} {percent:.2g} %" for name, percent in causes.items() if percent]
    if len(parts) > 1:
        total += f" ({', '.join(parts)})"
    if reply.cautious is not None:
        total += f"; {reply.cautious.clear_air_worst_month_percent:.2g} % with a pessimistic signature"
    return total


def draw_path(axes: "Axes", path: HopPath, median: HopClearance, low: HopClearance) -> None:
    """The ray is drawn straight, and the terrain is raised by the Earth's bulge."""
    along_km = path.distance_km
    ground_m = path.ground_m + path.bulge_m
    zone_bottom_m = path.ray_m - path.fresnel_radius_m
    zone_top_m = path.ray_m + path.fresnel_radius_m
    lowest_m = min(ground_m.min(), zone_bottom_m.min())
    floor_m = lowest_m - max(0.1 * (path.ray_m.max() - lowest_m), 5)

    name = f"Ground at the median k, {median.k_factor:.2f}"
    axes.fill_between(along_km, floor_m, ground_m, facecolor=GROUND, edgecolor=GROUND_EDGE, linewidth=0.8, label=name)
    if (path.obstacle_m > path.ground_m).any():
        axes.fill_between(along_km, ground_m, path.obstacle_m + path.bulge_m, facecolor=_CLUTTER, label="Clutter")
    name = f"Obstacles at the low k, {low.k_factor:.2f}"
    axes.plot(along_km, path.obstacle_m + path.low_k_bulge_m, color=GROUND_EDGE, ls="--", linewidth=0.9, label=name)
    axes.fill_between(along_km, zone_bottom_m, zone_top_m, facecolor=SKY, alpha=0.35, label="First Fresnel zone, F1")
    axes.plot(along_km, path.ray_m, color=BLUE, label="Line of sight")
    ends = [0, -1]
    axes.vlines(along_km[ends], ground_m[ends], path.ray_m[ends], color="black", linewidth=2)  # the masts

    axes.set(
        xlabel="Distance from the transmitter (km)", ylabel="Height, with the Earth's bulge (m)", ylim=(floor_m, None)
    )
    axes.margins(x=0.01)
    axes.grid()


def _mark_clearances(axes: "Axes", reply: HopReply, findings: dict[str, Finding]) -> None:
    """The obstacle that comes closest to the ray, at each k."""
    path = reply.steps.path
    for name, clearance, finding, marker in (
        ("median", reply.clearance, findings["clearance.ratio"], "o"),
        ("low", reply.low_k_clearance, findings["low_k_clearance.ratio"], "s"),
    ):
        top_m = np.interp(clearance.distance_km, path.distance_km, path.ray_m) - clearance.clearance_m
        text = f"Clearance at the {name} k: {clearance.ratio:.2f} F1, needs {float(finding.limit):g}"
        colour = "black" if finding.passed else VERMILION
        axes.plot(clearance.distance_km, top_m, marker, color=colour, markersize=5, label=text)


def _allowances(reply: HopReply, findings: dict[str, Finding]) -> list[_Allowance]:
    """The three groups of sources, with the shares of the fixed service under their group."""
    objectives = list(reply.used_percent)

    def row(name: str, table: str, part: str = "") -> _Allowance:
        return _Allowance(name, [findings[f"{table}.{objective}{part}"] for objective in objectives])

    shares = [
        row(f"    of which {label(share, 24)}", "fixed_service_used_percent", f".{share}")
        for share in reply.fixed_service_used_percent[objectives[0]]
    ]
    if shares:
        shares.insert(0, row("    of which in no share", "undivided_used_percent"))
    if len(shares) > _MAX_SHARES:
        shares = sorted(shares, key=lambda share: share.is_met)[:_MAX_SHARES]
    fixed_service, *others = (row(name, "used_percent", f".{group}") for group, name in GROUPS.items())
    return [fixed_service, *shares, *others]


def _draw_allowances(axes: "Axes", objectives: list[Objective], allowances: list[_Allowance]) -> None:
    from matplotlib.transforms import Bbox

    header = ["Percent of each objective (F.1094)", "Allowed", *(OBJECTIVES[name] for name in objectives)]
    rows = [[one.name, f"{float(one.findings[0].limit):g}", *map(_used_text, one.findings)] for one in allowances]
    widths = [2.4, 0.7] + [1.1] * len(objectives)
    table = axes.table([header, *rows], colWidths=widths, cellLoc="right", edges="horizontal", bbox=Bbox.unit())
    table.auto_set_font_size(False)
    table.set_fontsize(9)
    for (row, column), cell in table.get_celld().items():
        cell.set(edgecolor="#cccccc", linewidth=0.6)
        if column == 0:
            cell.PAD = 0.01
            cell.set_text_props(ha="left")
        if row == 0:
            cell.set_text_props(fontweight="bold")
    for row, allowance in enumerate(allowances, start=1):
        for column, finding in enumerate(allowance.findings, start=2):
            if not finding.passed:
                table[row, column].set_text_props(color=VERMILION, fontweight="bold")
    axes.set_axis_off()


def _used_text(finding: Finding) -> str:
    if finding.value is None:
        return "not assessed"
    used_percent = float(finding.value)
    if finding.passed:
        return f"{used_percent:.2f} used"
    return f"{used_percent:,.2f} used ✗" if used_percent < 1000 else f"{used_percent:,.0f} used ✗"
