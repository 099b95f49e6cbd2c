"""What the frequency plan of a circuit and that of a network share."""

from collections.abc import Callable, Mapping
from typing import Annotated, Literal

from pydantic import Field

from app.calculations.core.models import Caveat
from app.domain.propagation.hf.circuit import MAX_POWER_DBW, Performance, System
from app.domain.propagation.hf.error_range import at_low_end
from app.domain.propagation.hf.services import plausible_powers
from app.domain.reliability.frequency_plan import Cause

PlanFor = Annotated[
    Literal["median", "low_end"],
    Field(
        description="The wanted signal that the plan is made for: P.533's `median`, or the `low_end` of its error "
        "range, which nine measured monthly medians in ten exceeded. All results are for that signal."
    ),
]


def as_planned(system: System, result: Performance, plan_for: PlanFor) -> Performance:
    """The performance with the signal that the plan is made for."""
    return at_low_end(system, result) if plan_for == "low_end" else result


def planning_note(plan_for: PlanFor) -> str:
    """The sentence that the citation's note gains when the plan is not made for the median signal."""
    if plan_for == "low_end":
        return "The wanted signal is at the low end of the error range, from CCIR data bank D1."
    return ""


def advice_warnings(advised_dbw: Mapping[str, float], service: str | None) -> list[Caveat]:
    """The warning that the power advised for some stations, given by their names, is more than they can have."""
    plausible = plausible_powers(service, is_in_watts=False)
    stations = [name for name, power_dbw in advised_dbw.items() if power_dbw > plausible.most_dbw]
    if not stations:
        return []
    message = (
        f"The power that is advised for {', '.join(stations)} is very high for {plausible.users}. Look for other "
        "frequencies, better antennas or a lower target instead."
    )
    return [Caveat(code="implausible_power", message=message).advisory()]


def power_cannot_help(when: Callable[[Cause], str]) -> list[Caveat]:
    """The warnings that no power serves some hours although they have a supported frequency.

    `when` gives the words that name the hours of a cause, or an empty text if there are none.
    """
    warnings = []
    if hours := when("multipath"):
        message = f"{hours}, multipath or the spread limits rule out the target at any power."
        warnings.append(Caveat(code="power_cannot_help", message=message))
    if hours := when("too_weak"):
        message = f"{hours}, the target needs more than {MAX_POWER_DBW} dBW."
        warnings.append(Caveat(code="power_cannot_help", message=message))
    return warnings
