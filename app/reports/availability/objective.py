"""How the plots of availability state their objective."""

from textwrap import fill

from app.calculations.availability.common import AvailabilityReply, CautiousPeriod
from app.calculations.availability.worst_case import CautiousAvailability
from app.reports.core.wording import number, value_text

_TITLE_WIDTH = 76
_LEFT_OUT = {
    "cloud_not_included": "cloud",
    "humidity_not_included": "humidity",
    "paths_taken_as_independent": "shared rain",
    "rain_probability_assumed": "the probability of rain",
    "diversity_beyond_method": "fades rarer than 0.001 %",
    "multipath_not_included": "sea multipath",
    "calm_sea_assumed": "waves under 1 m",
    "terminal_not_stated": "sea multipath, if this is a ship",
    "ionospheric_scintillation_assumed": "the ionosphere",
    "sun_not_included": "sun outages",
    "quiet_sun_assumed": "an active Sun",
    "gaps": "gaps",
    "events_without_length": "events without length",
    "coarse_sampling": "outages between samples",
    "bad_at_the_edge": "bad time at the edges",
    "values_frozen": "frozen values",
}


def objective_percent(reply: AvailabilityReply) -> float | None:
    """The objective that a reply was judged by. All its findings have that one limit."""
    return float(reply.findings[0].limit) if reply.findings else None


def availability_text(reply: AvailabilityReply) -> str:
    """The availability, with as many digits as it takes to tell it from the objective."""
    return value_text(reply.findings[0]) if reply.findings else number(reply.availability_percent)


def left_out_text(cautious: CautiousAvailability | CautiousPeriod) -> str:
    """The effects that a request omits, as `cloud and humidity`."""
    *others, last = (_LEFT_OUT[kind] for kind in cautious.left_out if kind != "unclassified_events")
    return f"{', '.join(others)} and {last}" if others else last


def _worst_case_text(cautious: CautiousAvailability | CautiousPeriod, percent: str) -> str:
    omitted = f"That leaves out {left_out_text(cautious)}."
    worst = f"At worst it is {percent} %."
    if len(omitted) + len(worst) < _TITLE_WIDTH:
        return f"\n{omitted} {worst}"
    return f"\n{fill(omitted, _TITLE_WIDTH)}\n{worst}"


def verdict_text(
    reply: AvailabilityReply, cautious: CautiousAvailability | CautiousPeriod | None = None, is_bound: bool = False
) -> str:
    """What a title says after the availability. A miss that depends on a bound is only "not shown to meet"."""
    sea = ""
    if cautious is not None and "multipath_not_included" in cautious.left_out:
        sea = _worst_case_text(cautious, number(cautious.availability_percent))
    if not reply.findings:
        return sea
    stated = reply.findings[0]
    objective = f"the objective of {number(stated.limit, 12)} %"
    if reply.passed:
        return f": meets {objective}{sea}"
    if cautious is not None and any(
        one.field == "cautious.availability_percent" and not one.passed for one in reply.findings
    ):
        return f": not shown to meet {objective}{_worst_case_text(cautious, value_text(reply.findings[1]))}"
    if is_bound or stated.passed:
        return f": not shown to meet {objective}"
    return f": misses {objective}"
