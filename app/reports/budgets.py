"""What is used, against what is allowed."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from app.calculations.availability.channel.run import ChannelReply
from app.calculations.core.models import Finding
from app.calculations.degradation.assessment import DegradationReply
from app.calculations.interference.assessment.findings import AggregateVerdict, SingleEntry
from app.reports.availability.objective import availability_text, objective_percent, verdict_text
from app.reports.availability.satellite_path import draw_paths
from app.reports.core.canvas import BLUE, SKY, VERMILION, label
from app.reports.core.catalogue import plots

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_PARTS = 15
_MOST_ALLOWANCES = 45
_LONGEST_BAR = 3.0
"""As a multiple of what is allowed. A longer bar would leave no room to read the others."""
_LEVEL_STYLES = {"Aggregate limit": "--", "Single-entry limit": "-.", "Noise": ":"}
_OBJECTIVE_NAMES = {"esr": "ESR", "sesr": "SESR", "bber": "BBER"}
_GROUP_NAMES = {"fixed_service": "fixed service", "co_primary": "co-primary services", "other": "all other sources"}


class _Bar(NamedTuple):
    """A row of a chart. Without a text of its own, it is labelled with its value."""

    name: str
    value: float
    colour: str = SKY
    text: str | None = None

    def label_text(self) -> str:
        return f"{self.value:.4g}".replace("-", "−") if self.text is None else self.text


def _colour(passed: bool | None) -> str:
    return VERMILION if passed is False else BLUE


def _name(given: str | None, field: str, index: int) -> str:
    """The user's label for a member of a list, or else its place in the request."""
    return f"{field}[{index}]" if given is None else given


def _height_of_bars(count: int) -> float:
    return 2.1 + 0.36 * count


def _draw_bars(axes: "Axes", bars: Sequence[_Bar], axis_title: str, floor: float = 0) -> None:
    """Bars that start at `floor`. A miss is hatched too, for print."""
    for index, bar in enumerate(bars):
        hatch = "//" if bar.colour == VERMILION else ""
        axes.barh(index, bar.value - floor, height=0.62, left=floor, color=bar.colour, ec="white", hatch=hatch)
    axes.set_yticks(range(len(bars)), [label(bar.name) for bar in bars])
    # The figures stand in a column on the right, where the line of a limit cannot cross them.
    figures = axes.secondary_yaxis("right")
    figures.set_yticks(range(len(bars)), [bar.label_text() for bar in bars])
    figures.tick_params(length=0)
    axes.set(xlabel=axis_title, ylim=(len(bars) - 0.4, -0.6))
    axes.margins(x=0.06)
    axes.grid(axis="x")


def _greatest(parts: Sequence[_Bar]) -> tuple[list[_Bar], str]:
    """The greatest parts, and what the title must add if some are left out."""
    ranked = sorted(parts, key=lambda part: -part.value)[:_MOST_PARTS]
    if len(ranked) < len(parts):
        return ranked, f" (the {len(ranked)} greatest of {len(parts)})"
    return ranked, ""


def _limit(axes: "Axes", value: float, text: str, style: str = "--") -> None:
    axes.axvline(value, color="black", ls=style, label=text)


def _allowance_name(field: str) -> str:
    """`used_percent.sesr.co_primary` is `SESR: co-primary services`. A share keeps the name that its user gave it."""
    table, _, rest = field.partition(".")
    objective, _, part = rest.partition(".")
    if table == "used_percent":
        part = _GROUP_NAMES[part]
    elif table == "undivided_used_percent":
        part = "fixed service, in no share"
    objective = objective.removesuffix("_ratio").removesuffix("_per_year").replace("_", " ")
    return f"{_OBJECTIVE_NAMES.get(objective, objective)}: {part}"


def _allowance_bar(finding: Finding) -> _Bar:
    """A bar whose length is 1 where the allowance is just used up, and whose label has the reply's numbers."""
    name = _allowance_name(finding.field)
    if finding.value is None:
        return _Bar(name, 0.0, VERMILION, "not assessed")
    used_percent = float(finding.value)
    allowed_percent = float(finding.limit)
    if allowed_percent > 0:
        length = min(used_percent / allowed_percent, _LONGEST_BAR)
    else:
        length = 0.0 if finding.passed else _LONGEST_BAR
    digits = 3 if finding.passed else 5  # A narrow miss must not be rounded to its allowance.
    text = f"{used_percent:.{digits}g} % used, {allowed_percent:g} % allowed"
    return _Bar(name, length, _colour(finding.passed), text)


@plots
def degradation(figure: "Figure", reply: DegradationReply) -> None:
    """Each share of each objective, drawn to the scale of its own allowance."""
    bars = [_allowance_bar(finding) for finding in reply.findings]
    cut = ""
    if len(bars) > _MOST_ALLOWANCES:
        cut = f" (the {_MOST_ALLOWANCES} worst of {len(bars)})"
        bars = sorted(bars, key=lambda bar: (bar.colour != VERMILION, -bar.value))[:_MOST_ALLOWANCES]
    figure.set_figheight(_height_of_bars(len(bars)))
    axes = figure.subplots()
    _draw_bars(
        axes, bars, "How much of its own allowance each uses\n(the figures on the right are in % of the objective)"
    )
    axes.set_xticks([0, 0.5, 1, 2, _LONGEST_BAR], ["none", "half", "all", "twice", "3 times\nor more"])
    axes.set_xlim(0, 1.1 * max(1.0, *(bar.value for bar in bars)))
    _limit(axes, 1, "Allowance")
    if any(one.value is not None and not one.passed for one in reply.findings):
        outcome = "beyond the allowances"
    elif reply.passed:
        outcome = "within the allowances"
    else:
        outcome = "not all assessed"
    axes.set_title(f"Shares of the objectives: {outcome}{cut}")
    figure.legend(loc="outside upper right")


def _limit_levels_dbw(reply: AggregateVerdict, entries: Sequence[SingleEntry]) -> dict[str, float]:
    """The interference at which the tightest criterion of each scope is just met, by the name of its line."""
    aggregate = []
    single = []
    for finding in reply.findings:
        # C/(N+I) has no line: only the other criteria move dB for dB with the level that they judge.
        # A worst case repeats a criterion, with a level that is not drawn.
        if finding.margin is None or "n_plus_i" in finding.field or finding.field.startswith("worst_case."):
            continue
        if finding.worst is None:
            aggregate.append(reply.interference_dbw + finding.margin)
        else:
            index, _, _ = finding.worst.removeprefix("interferers[").partition("]")
            single.append(entries[int(index)].interference_dbw + finding.margin)
    scopes = {"Aggregate limit": aggregate, "Single-entry limit": single}
    return {name: min(levels) for name, levels in scopes.items() if levels}


@plots
def interference(figure: "Figure", reply: AggregateVerdict) -> None:
    """Each interferer and their sum, against the level at which the tightest criterion is just met."""
    entries: list[SingleEntry] = getattr(reply, "interferers", [])
    parts, cut = _greatest(
        [_Bar(_name(one.name, "interferers", index), one.interference_dbw) for index, one in enumerate(entries)]
    )
    bars = [_Bar("All together", reply.interference_dbw, _colour(reply.passed)), *parts]
    lines: dict[str, float] = {} if reply.noise_dbw is None else {"Noise": reply.noise_dbw}
    lines |= _limit_levels_dbw(reply, entries)
    floor_dbw = min([*(bar.value for bar in bars), *lines.values()]) - 10
    figure.set_figheight(_height_of_bars(len(bars)))
    axes = figure.subplots()
    _draw_bars(axes, bars, "Interference at the receiver (dBW)", floor_dbw)
    for name, level_dbw in lines.items():
        _limit(axes, level_dbw, name, _LEVEL_STYLES[name])
    margin = "" if reply.margin_db is None else f": margin {reply.margin_db:+.1f} dB"
    axes.set_title(f"Interference{cut}{margin}")
    figure.legend(loc="outside upper right", ncols=3)


def _totals(reply: ChannelReply) -> list[_Bar]:
    """The whole channel as stated, and again with a bound on what is left out, each in its own verdict's colour."""
    stated_passed = reply.findings[0].passed if reply.findings else None
    bars = [_Bar("Whole channel", reply.unavailability_percent, _colour(stated_passed))]
    if reply.cautious is not None:
        worst_percent = reply.cautious.unavailability_percent
        objective = objective_percent(reply)
        scale_percent = max(reply.unavailability_percent, 0 if objective is None else 100 - objective)
        length = min(worst_percent, _LONGEST_BAR * scale_percent)
        text = f"{worst_percent:.4g}"
        if length < worst_percent:
            text += " (cut)"
        bars.append(_Bar("Whole channel, at worst", length, _colour(reply.passed), text))
    return bars


@plots
def channel(figure: "Figure", reply: ChannelReply) -> None:
    """Each component's unavailability and their sum, against the objective; below it, the fades of its paths."""
    shares = enumerate(reply.components)
    parts, cut = _greatest([_Bar(_name(one.name, "components", i), one.unavailability_percent) for i, one in shares])
    bars = [*_totals(reply), *parts]
    if reply.satellite_paths:
        heights = [_height_of_bars(len(bars)) - 1.7, 3.6]
        figure.set_figheight(sum(heights) + 1.5)
        axes, below = figure.subplots(2, height_ratios=heights)
        draw_paths(below, [(path.name, path.prediction) for path in reply.satellite_paths])
    else:
        figure.set_figheight(_height_of_bars(len(bars)))
        axes = figure.subplots()
    _draw_bars(axes, bars, f"Unavailability (% of the time){cut}")
    if (objective := objective_percent(reply)) is not None:
        _limit(axes, 100 - objective, f"The objective allows {100 - objective:.6g} %")
        figure.legend(*axes.get_legend_handles_labels(), loc="outside upper right")
    axes.set_title(f"Available for {availability_text(reply)} %{verdict_text(reply, reply.cautious)}")
