"""What a channel's unavailability is caused by, and the share of the objective that each cause takes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias

from pydantic import Field

from app.calculations.core.basis import Figure
from app.calculations.core.models import Output
from app.domain.availability.satellite_path import PathOutage

Cause: TypeAlias = Literal[
    "equipment",
    "given",
    "uplink_weather",
    "downlink_weather",
    "sea_multipath",
    "ionosphere",
    "shadowing",
    "sun_outages",
    "no_margin",
]
CAUSES_TEXT = (
    "The unavailability by cause, greatest first, which adds up to the total. `equipment` comes from MTBF and MTTR, "
    "`given` is an availability or a record without a stated cause, and `no_margin` is a link that fails in a clear "
    "sky."
)


class CauseShare(Output):
    """The time that a channel loses to one cause."""

    unavailability_percent: Figure[float] = Field(description="Percentage of the time that is lost to this cause.")
    share_of_objective_percent: Figure[float | None] = Field(
        description="Lost time as a percentage of the unavailability that the objective allows; null without an "
        "objective, or with one of 100 %."
    )


def shares_of(lost_percent: Mapping[Cause, float], objective_percent: float | None) -> dict[Cause, CauseShare]:
    """Each cause against the objective, greatest first."""
    allowed_percent = 0 if objective_percent is None else 100 - objective_percent
    return {
        cause: CauseShare(
            unavailability_percent=percent,
            share_of_objective_percent=100 * percent / allowed_percent if allowed_percent > 0 else None,
        )
        for cause, percent in sorted(lost_percent.items(), key=lambda item: -item[1])
    }


def causes_of_path(
    outage: PathOutage, direction: Literal["uplink", "downlink"], margin_db: float, is_monthly: bool
) -> dict[Cause, float]:
    """The time that a path loses. The weather has what it would take alone, and each further effect what it adds."""
    if margin_db < 0:
        return {"no_margin": outage.percent(margin_db, worst_month=is_monthly)}
    weather: Cause = "uplink_weather" if direction == "uplink" else "downlink_weather"
    weather_percent, local_percent, ionosphere_percent = outage.causes(margin_db, worst_month=is_monthly)
    causes: dict[Cause, float] = {weather: weather_percent}
    if outage.driving is not None:
        causes["shadowing"] = local_percent
    if outage.sea is not None:
        causes["sea_multipath"] = local_percent
    if outage.s4_levels or outage.allowance_db:
        causes["ionosphere"] = ionosphere_percent
    return causes


def bounded_causes(*worst: PathOutage) -> dict[Cause, float]:
    """The causes that may act only in the paths' worst case, so that its time is not put down to the weather alone."""
    causes: dict[Cause, float] = {"sea_multipath": 0.0} if any(outage.sea is not None for outage in worst) else {}
    if any(outage.s4_levels for outage in worst):
        causes["ionosphere"] = 0.0
    return causes


def sum_of_causes(parts: Iterable[Mapping[Cause, float]]) -> dict[Cause, float]:
    """The time that some parts together lose to each cause."""
    lost: dict[Cause, float] = defaultdict(float)
    for causes in parts:
        for cause, percent in causes.items():
            lost[cause] += percent
    return dict(lost)


def causes_of_group(members: Iterable[Mapping[Cause, float]], group_percent: float) -> dict[Cause, float]:
    """A group's unavailability, divided among the causes in proportion to the time that its members lose to each."""
    lost = sum_of_causes(members)
    total = sum(lost.values())
    return {cause: (100 - group_percent) * percent / total if total > 0 else 0.0 for cause, percent in lost.items()}
