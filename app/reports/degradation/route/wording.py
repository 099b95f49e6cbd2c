"""How a route's reports word its verdict."""

from app.calculations.core.models import Finding
from app.calculations.degradation.route.reply import Cause, RouteReply
from app.reports.degradation.wording import GROUPS, OBJECTIVES, failure_reasons

CAUSES: dict[Cause, str] = {
    "clearance": "too little clearance",
    "weak_signal": "a signal below the threshold",
    "flat_fading": "flat multipath fading",
    "selective_fading": "selective fading",
    "cross_polar": "cross-polar interference",
    "rain": "rain",
    "rain_bound": "the upper bound that stands for rare rain outage (for an estimate, set extrapolate_rain)",
    "interference": "interference",
    "warning": "a blocking warning",
}
_ON_A_PATH = {
    "clearance.ratio": "clearance at the median k (F1)",
    "low_k_clearance.ratio": "clearance at the low k (F1)",
    "low_k_margin_db": "margin at the low k (dB)",
}


def title(reply: RouteReply) -> str:
    """The route's name, or its terminals."""
    return reply.name or f"{reply.hops[0].a.site} to {reply.hops[-1].b.site}"


def headline(reply: RouteReply) -> str:
    """The verdict, the capacity at which it holds, and the kinds of reason for a failure."""
    if reply.passed:
        return f"PASS at {reply.capacity_mbps:g} Mbit/s. Every path is clear, and every allowance is met both ways."
    return f"FAIL at {reply.capacity_mbps:g} Mbit/s: {failure_reasons(reply)}."


def summary(reply: RouteReply) -> str:
    """The capacities and the weakest hop."""
    most = "at no capacity" if reply.max_capacity_mbps is None else f"up to {reply.max_capacity_mbps:g} Mbit/s"
    weakest = reply.weakest
    return (
        f"The route passes {most}. Its mean capacity is {reply.mean_capacity_mbps:.3f} Mbit/s. The weakest hop is "
        f"{weakest.hop} ({weakest.direction}), mainly because of {CAUSES[weakest.cause]}."
    )


def subject(reply: RouteReply, finding: Finding) -> str:
    """What a finding is about, in words."""
    if finding.field == "warnings":
        return "Blocking warning"
    if finding.field.startswith("hops["):
        hop, direction, field = finding.field.split(".", 2)
        return f"{reply.hops[int(hop[5:-1])].name}, {direction}: {_ON_A_PATH[field]}"
    direction, _, field = finding.field.partition(".")
    if field.startswith("cautious."):
        direction, field = f"{direction} with a pessimistic signature", field.removeprefix("cautious.")
    table, objective, *part = field.split(".", 2)
    sources = GROUPS[part[0]] if table == "used_percent" else f"Share {part[0]}" if part else "In no share"
    names: dict[str, str] = {str(key): name for key, name in OBJECTIVES.items()}
    return f"{direction.capitalize()}, {names[objective]}: {sources} (% of the objective)"


def percent(value: float | None) -> str:
    """An outage, to three digits."""
    return "not given" if value is None else f"{value:.3g}"
