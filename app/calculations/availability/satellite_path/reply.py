"""The reply for a path between an earth station and a satellite."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from app.calculations.availability.common import AvailabilityReply
from app.calculations.availability.worst_case import PREDICTED_WORST_CASE_TEXT, CautiousAvailability, with_worst_case
from app.calculations.core.basis import Fact, Figure, Margin
from app.calculations.core.models import Output
from app.calculations.propagation.common.fading import TimeBasis
from app.calculations.propagation.p618 import SlantRainSteps
from app.domain.propagation.p682 import Polarization

GainSource: TypeAlias = Literal["given", "diameter", "g_over_t", "assumed"]


class SatelliteFade(Output):
    """The fades exceeded for one percentage of the average year."""

    time_percent: Figure[float] = Field(description="The percentage of the average year, p.")
    rain_db: Figure[float] = Field(description="Attenuation by rain, AR; 0 beyond 5 %.")
    scintillation_db: Figure[float] = Field(description="Fade by the troposphere's scintillation, AS.")
    attenuation_db: Figure[float] = Field(
        description="Gases, rain, cloud and scintillation together, over free space, AT."
    )
    noise_rise_db: Figure[float] = Field(
        description="Rise of the system noise above its clear-sky value; 0 on an uplink."
    )
    weather_fade_db: Figure[float] = Field(description="Drop in C/N from clear sky, caused by attenuation and noise.")
    with_shadowing_db: Figure[float | None] = Field(
        description="Drop in C/N from clear sky, including roadside shadowing; null without shadowing, and outside "
        "the range of P.681."
    )
    total_fade_db: Figure[float | None] = Field(
        description="Drop in C/N from clear sky by the weather, the sea or trees, and the ionosphere together; null "
        "outside the range of the methods."
    )


class PathCauses(Output):
    """The unavailability by cause. Each has the time that it adds to those before it, so they sum to the whole."""

    weather_percent: Figure[float] = Field(description="Time that the troposphere alone would lose.")
    sea_multipath_percent: Figure[float] = Field(description="Time that multipath from the sea adds.")
    shadowing_percent: Figure[float] = Field(description="Time that roadside trees add.")
    ionosphere_percent: Figure[float] = Field(description="Time that ionospheric scintillation or its allowance adds.")


class SeaSteps(Output):
    """The reflection from the sea, and the values that it was computed from."""

    multipath_power_db: Figure[float] = Field(description="Mean power of the scattered wave against the direct one.")
    is_bound: Fact[bool] = Field(
        description="Whether the path is outside P.682's range, so that the power is a bound for the worst case only."
    )
    height_m: Fact[float] = Field(description="The antenna's height above the water, H.")
    gain_dbi: Figure[float] = Field(description="The antenna's gain, Gm; at least 0 dBi.")
    gain_source: GainSource = Field(description="Where the gain is from; `assumed` is radiorel's pessimistic value.")
    polarization: Polarization = Field(description="A tilt of 45° is circular, 90° vertical, and any other horizontal.")
    rough_sea_percent: Fact[float] = Field(description="Share of the time with a rough sea; for the rest it is calm.")


class SatellitePathSteps(Output):
    """The values that lead to the distribution of fades."""

    rain: SlantRainSteps = Field(description="The steps of the prediction of rain.")
    n_wet: Figure[float] = Field(description="Median wet refractivity, Nwet, as given or from the map.")
    scintillation_sigma_db: Figure[float] = Field(description="Standard deviation of the scintillation, σ.")
    clear_sky_gas_db: Figure[float] = Field(description="Attenuation by gases in a clear sky.")
    humid_gas_db: Figure[float] = Field(description="Attenuation by gases during fades, AG.")
    cloud_db: Figure[float] = Field(description="Attenuation by cloud during fades, AC; 0 if cloud is not given.")
    sea: SeaSteps | None = Field(description="The reflection from the sea; null on land, or if it is waived.")


class CautiousPath(CautiousAvailability):
    """A path's availability with a worst-case value for each omitted effect."""

    annual_unavailability_percent: Figure[float] = Field(
        description="Percentage of the average year with a fade beyond the margin."
    )
    worst_month_unavailability_percent: Figure[float] = Field(
        description="Percentage of the average worst month with a fade beyond the margin."
    )
    causes: PathCauses = Field(description="The unavailability in the worst case, by cause.")
    fades: list[SatelliteFade] = Field(description="The fades against the time for which they are exceeded.")


class SatellitePathReply(AvailabilityReply):
    """The availability of a path, and the margin that its objective needs."""

    time_basis: TimeBasis = Field(description="The period of `availability_percent` and of the objective.")
    annual_unavailability_percent: Annotated[float, with_worst_case("cautious.annual_unavailability_percent")] = Field(
        description="Percentage of the average year with a fade beyond the margin."
    )
    worst_month_unavailability_percent: Annotated[
        float, with_worst_case("cautious.worst_month_unavailability_percent")
    ] = Field(description="Percentage of the average worst month with a fade beyond the margin.")
    causes: Annotated[PathCauses, with_worst_case("cautious.causes")] = Field(
        description="The unavailability in the period of `time_basis`, by cause."
    )
    is_bound: Figure[bool] = Field(
        description="Whether the margin lies beyond the range of the methods, so that the time lost is only an upper "
        "bound for the effects in the main figures. Those under `cautious` can take more."
    )
    clear_sky_margin_db: Margin[float] = Field(description="How far C/N may fall below its value in a clear sky.")
    free_space_margin_db: Margin[float] = Field(
        description="Margin relative to free space: the clear-sky margin plus the clear-sky gaseous attenuation."
    )
    required_margin_db: Figure[float | None] = Field(
        description="Minimum margin that meets the objective, in the worst case too. Null without an objective, or "
        "if the objective is outside the range of the methods."
    )
    margin_over: Literal["clear_sky", "free_space"] = Field(description="Reference C/N of `required_margin_db`.")
    elevation_deg: Figure[float] = Field(description="Elevation of the path, θ.")
    fades: Annotated[list[SatelliteFade], with_worst_case("cautious.fades")] = Field(
        description="The fades against the time for which they are exceeded."
    )
    cautious: CautiousPath | None = Field(description=PREDICTED_WORST_CASE_TEXT)
    steps: SatellitePathSteps = Field(description="Intermediate values.")
