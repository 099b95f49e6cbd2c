"""Availability of a channel whose components must all work (M.828-2, recommends 2)."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from app.calculations.availability.channel.assessed import Assessed, PredictedPath, PredictedTransponder, left_out_of
from app.calculations.availability.channel.causes import CAUSES_TEXT, Cause, CauseShare, shares_of
from app.calculations.availability.channel.caveats import supporting_methods, warnings_of
from app.calculations.availability.channel.component import ChannelComponent, work_of
from app.calculations.availability.channel.examples import EXAMPLES
from app.calculations.availability.common import AvailabilityReply, Objective, m828
from app.calculations.availability.worst_case import PREDICTED_WORST_CASE_TEXT, CautiousAvailability, with_worst_case
from app.calculations.core.basis import Figure
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Output
from app.calculations.core.work import Work
from app.calculations.propagation.common.fading import TimeBasis
from app.domain.availability.channel import of_channel

_TRANSPONDER_NOTE = (
    "A transponder's legs are joined by the power sum of their noise and interference, over the joint distribution of "
    "their fades. The transponder is linear or holds its level, and the interference does not fade."
)


class ChannelRequest(WithAccept, Objective):
    """The components that must all work."""

    components: list[ChannelComponent] = Field(
        min_length=1, max_length=1000, description="The components, all of which must work."
    )
    time_basis: TimeBasis = Field(
        default="average_year",
        description="The period of the objective and of the result. All predicted paths are taken to have their worst "
        "month at once. MTBF and MTTR give the same mean in every month, and given figures must be for this period.",
    )

    def work(self) -> Work:
        return work_of(self.components)


class ComponentShare(Output):
    """One component's part in the unavailability of the channel."""

    name: str | None = Field(description="Name of the component.")
    availability_percent: Figure[float] = Field(description="The availability of the component.")
    unavailability_percent: Figure[float] = Field(
        description="The component's contribution to the channel's unavailability."
    )


class CautiousChannel(CautiousAvailability):
    """A channel's availability with a worst-case value for each omitted effect."""

    independent_availability_percent: Figure[float] = Field(
        description="Product of the components' availabilities, which is exact if they fail independently."
    )
    components: list[ComponentShare] = Field(description="The components, in the order given.")
    causes: dict[Cause, CauseShare] = Field(
        description="An upper bound for each cause: it has all the time that the worst case adds to the components "
        "in which it acts, so these may add up to more than the total."
    )


class ChannelReply(AvailabilityReply):
    """The channel's availability, by the recommended sum and exactly."""

    independent_availability_percent: Annotated[float, with_worst_case("cautious.independent_availability_percent")] = (
        Field(description="Product of the components' availabilities, which is exact if they fail independently.")
    )
    components: Annotated[list[ComponentShare], with_worst_case("cautious.components")] = Field(
        description="The components, in the order given."
    )
    time_basis: TimeBasis = Field(description="The period of the availabilities and of the objective.")
    causes: Annotated[dict[Cause, CauseShare], with_worst_case("cautious.causes")] = Field(description=CAUSES_TEXT)
    transponders: list[PredictedTransponder] = Field(
        default_factory=list, description="Clear-sky ratios of each transponder, including those in redundant groups."
    )
    satellite_paths: list[PredictedPath] = Field(
        default_factory=list,
        description="Prediction for each satellite path, including those in redundant groups. For a transponder's leg "
        "it is that of C/(N+I) while the other leg is in a clear sky.",
    )
    cautious: CautiousChannel | None = Field(default=None, description=PREDICTED_WORST_CASE_TEXT)

    def summary_notes(self) -> list[str]:
        shares = [
            f"{cause.replace('_', ' ')} {one.share_of_objective_percent:,.1f} %"
            for cause, one in self.causes.items()
            if one.share_of_objective_percent
        ]
        if len(shares) < 2:
            return []
        return [f"Shares of the unavailability that the objective allows: {', '.join(shares)}."]


def _shares(components: Sequence[ChannelComponent], percents: Sequence[float]) -> list[ComponentShare]:
    return [
        ComponentShare(name=part.name, availability_percent=percent, unavailability_percent=100 - percent)
        for part, percent in zip(components, percents, strict=True)
    ]


def _causes(parts: Sequence[Assessed], is_worst_case: bool = False) -> dict[Cause, float]:
    """The time lost to each cause. Where the sum would pass 100 %, it is scaled to that, as the total is limited."""
    scale = 100 / max(sum(100 - part.percent for part in parts), 100)
    lost: dict[Cause, float] = defaultdict(float)
    for part in parts:
        added_percent = max(part.percent - part.worst_case_percent, 0) if is_worst_case else 0
        for cause, percent in part.causes.items():
            lost[cause] = min(lost[cause] + scale * percent + added_percent, 100)
    return lost


def _worst_case_figures(request: ChannelRequest, parts: Sequence[Assessed]) -> CautiousChannel | None:
    left_out = left_out_of(parts)
    if not left_out:
        return None
    percents = [part.worst_case_percent for part in parts]
    availability = of_channel(np.array(percents))
    return CautiousChannel(
        left_out=left_out,
        availability_percent=availability.summed_percent,
        unavailability_percent=100 - availability.summed_percent,
        independent_availability_percent=availability.independent_percent,
        components=_shares(request.components, percents),
        causes=shares_of(_causes(parts, is_worst_case=True), request.objective_percent),
    )


@calculation("availability/channel", examples=EXAMPLES)
def channel(request: ChannelRequest) -> ChannelReply:
    """Availability of a channel

    100 % minus the sum of the components' unavailabilities (M.828-2, recommends 2), and the exact product. A component
    may be a path to a satellite, or an uplink and a downlink through a transparent transponder, whose availability is
    then predicted. The reply gives the share of the objective that each cause takes.
    """
    parts = [
        part.assess(("components", index), request.accepted_codes(), request.time_basis)
        for index, part in enumerate(request.components)
    ]
    percents = [part.percent for part in parts]
    availability = of_channel(np.array(percents))
    warnings = []
    if availability.is_sum_coarse:
        message = (
            "The unavailabilities are too large for their sum to be accurate. Use independent_availability_percent."
        )
        warnings.append(Caveat(code="coarse_approximation", message=message))
    return ChannelReply(
        **request.verdict(availability.summed_percent),
        cautious=_worst_case_figures(request, parts),
        independent_availability_percent=availability.independent_percent,
        components=_shares(request.components, percents),
        time_basis=request.time_basis,
        causes=shares_of(_causes(parts), request.objective_percent),
        transponders=[one for part in parts for one in part.transponders],
        satellite_paths=[path for part in parts for path in part.paths],
        method=m828("recommends 2", _TRANSPONDER_NOTE if any(part.transponders for part in parts) else None),
        supporting_methods=supporting_methods(parts),
        warnings=warnings + warnings_of(parts, request),
    )
