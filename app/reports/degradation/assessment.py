"""Bar chart of the degradation against each allowance."""

from typing import TYPE_CHECKING

from app.calculations.core.models import Finding
from app.calculations.degradation.assessment import DegradationReply
from app.reports.core.bar_chart import LONGEST_BAR, Bar, draw_bars, draw_limit, height_of_bars, verdict_colour
from app.reports.core.canvas import VERMILION
from app.reports.core.catalogue import plots

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ALLOWANCES = 45
_OBJECTIVE_NAMES = {"esr": "ESR", "sesr": "SESR", "bber": "BBER"}
_GROUP_NAMES = {"fixed_service": "fixed service", "co_primary": "co-primary services", "other": "all other sources"}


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


def _allowance_bar(finding: Finding) -> Bar:
    """A bar whose length is 1 where the allowance is just used up, and whose label has the reply's numbers."""
    name = _allowance_name(finding.field)
    if finding.value is None:
        return Bar(name, 0.0, VERMILION, "not assessed")
    used_percent = float(finding.value)
    allowed_percent = float(finding.limit)
    if allowed_percent > 0:
        length = min(used_percent / allowed_percent, LONGEST_BAR)
    else:
        length = 0.0 if finding.passed else LONGEST_BAR
    digits = 3 if finding.passed else 5  # A narrow miss must not be rounded to its allowance.
    text = f"{used_percent:.{digits}g} % used, {allowed_percent:g} % allowed"
    return Bar(name, length, verdict_colour(finding.passed), text)


@plots
def degradation(figure: "Figure", reply: DegradationReply) -> None:
    """Each share of each objective, drawn to the scale of its own allowance."""
    bars = [_allowance_bar(finding) for finding in reply.findings]
    cut = ""
    if len(bars) > _MOST_ALLOWANCES:
        cut = f" (the {_MOST_ALLOWANCES} worst of {len(bars)})"
        bars = sorted(bars, key=lambda bar: (bar.colour != VERMILION, -bar.value))[:_MOST_ALLOWANCES]
    figure.set_figheight(height_of_bars(len(bars)))
    axes = figure.subplots()
    draw_bars(
        axes, bars, "How much of its own allowance each uses\n(the figures on the right are in % of the objective)"
    )
    axes.set_xticks([0, 0.5, 1, 2, LONGEST_BAR], ["none", "half", "all", "twice", "3 times\nor more"])
    axes.set_xlim(0, 1.1 * max(1.0, *(bar.value for bar in bars)))
    draw_limit(axes, 1, "Allowance")
    if any(one.value is not None and not one.passed for one in reply.findings):
        outcome = "beyond the allowances"
    elif reply.passed:
        outcome = "within the allowances"
    else:
        outcome = "not all assessed"
    axes.set_title(f"Shares of the objectives: {outcome}{cut}")
    figure.legend(loc="outside upper right")
