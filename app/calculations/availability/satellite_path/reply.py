"""The reply for a path between an earth station and a satellite."""

from typing import Annotated, Literal

from pydantic import Field

from app.calculations.availability.common import AvailabilityReply
from app.calculations.availability.worst_case import ABOUT_CAUTIOUS, CautiousAvailability, with_bounds
from app.calculations.core.basis import Figure, Margin
from app.calculations.core.models import Output
from app.calculations.propagation.common.fading import TimeBasis
from app.calculations.propagation.p618 import SlantRainSteps


class SatelliteFade(Output):
    """What is exceeded for one percentage of the average year."""

    time_percent: Figure[float] = Field(description="The percentage of the average year, p.")
    rain_db: Figure[float] = Field(description="Attenuation by rain, AR; 0 beyond 5 %.")
    scintillation_db: Figure[float] = Field(description="Fade by the troposphere's scintillation, AS.")
    attenuation_db: Figure[float] = Field(
        description="Gases, rain, cloud and scintillation together, over free space, AT."
    )
    noise_rise_db: Figure[float] = Field(description="Rise of the system noise above a clear sky's; 0 on an uplink.")
    weather_fade_db: Figure[float] = Field(description="The fall of C/N below a clear sky's, by attenuation and noise.")
    with_shadowing_db: Figure[float | None] = Field(
        description="That fall with roadside shadowing; null without it, and where P.681 does not reach."
    )


class SatellitePathSteps(Output):
    """The values that lead to the distribution of fades."""

    rain: SlantRainSteps = Field(description="The steps of the prediction of rain.")
    n_wet: Figure[float] = Field(description="Median wet refractivity, Nwet, as given or from the map.")
    scintillation_sigma_db: Figure[float] = Field(description="Standard deviation of the scintillation, σ.")
    clear_sky_gas_db: Figure[float] = Field(description="Attenuation by gases in a clear sky.")
    humid_gas_db: Figure[float] = Field(description="Attenuation by gases during fades, AG.")
    cloud_db: Figure[float] = Field(description="Attenuation by cloud during fades, AC; 0 if it is left out.")


class CautiousPath(CautiousAvailability):
    """A path with a bound on each thing that is left out."""

    annual_unavailability_percent: Figure[float] = Field(
        description="Part of the average year with a fade beyond the margin."
    )
    worst_month_unavailability_percent: Figure[float] = Field(description="That part of the average worst month.")
    fades: list[SatelliteFade] = Field(description="The fades against the time for which they are exceeded.")


class SatellitePathReply(AvailabilityReply):
    """The availability of a path, and the margin that its objective needs."""

    time_basis: TimeBasis = Field(description="The period of `availability_percent` and of the objective.")
    annual_unavailability_percent: Annotated[float, with_bounds("cautious.annual_unavailability_percent")] = Field(
        description="Part of the average year with a fade beyond the margin."
    )
    worst_month_unavailability_percent: Annotated[float, with_bounds("cautious.worst_month_unavailability_percent")] = (
        Field(description="That part of the average worst month.")
    )
    is_bound: Figure[bool] = Field(
        description="Whether the margin lies beyond the range of the methods, so that the time lost is only an upper "
        "bound."
    )
    clear_sky_margin_db: Margin[float] = Field(description="How far C/N may fall below its value in a clear sky.")
    free_space_margin_db: Margin[float] = Field(
        description="The same margin counted from free space, which is greater by the clear sky's gases."
    )
    required_margin_db: Figure[float | None] = Field(
        description="The least margin that meets the objective, also with the bounds of `cautious`. It is null without "
        "an objective, or if the methods can show no margin to meet it."
    )
    margin_over: Literal["clear_sky", "free_space"] = Field(
        description="The C/N from which `required_margin_db` is counted."
    )
    elevation_deg: Figure[float] = Field(description="Elevation of the path, θ.")
    fades: Annotated[list[SatelliteFade], with_bounds("cautious.fades")] = Field(
        description="The fades against the time for which they are exceeded."
    )
    cautious: CautiousPath | None = Field(description=ABOUT_CAUTIOUS)
    steps: SatellitePathSteps = Field(description="Intermediate values.")
