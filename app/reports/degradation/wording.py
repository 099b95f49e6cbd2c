"""The words that the reports of a hop and of a route share."""

from app.calculations.core.verdict import WARNINGS
from app.calculations.degradation.hop.reply import HopReply
from app.calculations.degradation.route.reply import RouteReply
from app.domain.availability.degradation import Objective

OBJECTIVES: dict[Objective, str] = {
    "esr": "ESR",
    "sesr": "SESR",
    "bber": "BBER",
    "unavailability_ratio": "Unavailability",
    "outage_intensity_per_year": "Outages a year",
}
GROUPS = {
    "fixed_service": "Own fading and other fixed links",
    "co_primary": "Co-primary services",
    "other": "All other sources",
}


def failure_reasons(reply: HopReply | RouteReply) -> str:
    """The kinds of reason why it fails. A miss only under `cautious` comes with a warning that names its cause."""
    missed = [one for one in reply.findings if not one.passed and "cautious" not in one.field.split(".")[:2]]
    exceeded = "an allowance is exceeded"
    if any(warning.code == "sampling_error" for warning in reply.warnings):
        exceeded += ", or too few samples show it to be met"
    codes = ", ".join(str(one.value) for one in missed if one.field == WARNINGS)
    reasons = {
        "too little clearance": any(one.field.endswith("clearance.ratio") for one in missed),
        "the signal falls below the threshold": any(one.field.endswith("low_k_margin_db") for one in missed),
        exceeded: any("used_percent." in one.field and one.value is not None for one in missed),
        "an objective is not assessed": bool(reply.not_assessed),
        f"a blocking warning ({codes})": bool(codes),
    }
    return "; ".join(text for text, holds in reasons.items() if holds)
