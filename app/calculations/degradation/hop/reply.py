"""The reply of a hop."""

from collections.abc import Mapping
from copy import copy
from typing import Annotated, Any, Self

from pydantic import Field

from app.calculations.core.basis import Fact, Figure, Margin, Proviso, worst_case
from app.calculations.core.columns import Column
from app.calculations.core.models import Output
from app.calculations.degradation.verdict import DegradationVerdict, SourceUse, Usage
from app.calculations.propagation.p530.multipath import MultipathSteps
from app.calculations.propagation.p530.rain import RainSteps
from app.domain.availability.degradation import Category, Group, Objective
from app.domain.availability.hop import Outage
from app.domain.propagation.p530.clearance import Clearance


class HopClearance(Output):
    """The point at which the terrain comes closest to the ray, counted in Fresnel radii."""

    k_factor: Figure[float] = Field(description="The effective Earth-radius factor, k.")
    ratio: Figure[float] = Field(description="Clearance over Fresnel radius, h/F1; negative where the ray is blocked.")
    distance_km: Figure[float] = Field(description="The point's distance from the transmitter.")
    clearance_m: Figure[float] = Field(
        description="Height of the ray above the ground and clutter at the point of minimum clearance, h, less "
        "`obstacle_uncertainty_m`."
    )
    fresnel_radius_m: Figure[float] = Field(
        description="Radius of the first Fresnel zone at the point of minimum clearance, F1 (P.530 equation 3)."
    )
    diffraction_loss_db: Figure[float] = Field(
        description="Diffraction loss over average terrain, Ad (P.530 equation 2)."
    )

    @classmethod
    def of(cls, clearance: Clearance) -> Self:
        """From the domain's result."""
        return cls.model_validate(clearance, from_attributes=True)


_CLEAR_AIR_TEXT = (
    "Flat, selective and cross-polar outage together in the average worst month (P.530 equation 177): the SESR in %."
)
TOTAL_I_OVER_N_TEXT = (
    "I/N of all interferers together; null without interference. With `sources`, it is the level that is exceeded for "
    "20 % of the time, and the degraded margins are those at this level."
)
_CLEAR_AIR_ANNUAL_TEXT = "Flat, selective and cross-polar outage together in the average year."


def _part_of(total: str) -> Proviso:
    """An upper limit on a cause whose name reads like the total must also hold for that total."""
    return Proviso(total, ("outage_has_other_causes",), guards=("max",))


class HopOutage(Output):
    """Time in outage, by cause and in all. Where a warning says so, the part of rain is an upper bound."""

    multipath_worst_month_percent: Annotated[Figure[float], _part_of("clear_air_worst_month_percent")] = Field(
        description="Outage by flat multipath fading in the average worst month."
    )
    multipath_annual_percent: Annotated[Figure[float], _part_of("clear_air_annual_percent")] = Field(
        description="Outage by flat multipath fading in the average year."
    )
    rain_annual_percent: Annotated[Figure[float], _part_of("total_rain_annual_percent")] = Field(
        description="Outage by rain attenuation in the average year."
    )
    rain_errored_worst_month_percent: Figure[float] = Field(
        description="The 5 % of the worst month's rain outage that may be severely errored seconds (P.530 § 2.4.5). It "
        "adds to the SESR if there is no objective for `unavailability_ratio`."
    )
    selective_worst_month_percent: Figure[float | None] = Field(
        description="Outage by selective fading in the average worst month (P.530 equations 117 and 161); null if it "
        "is left out for want of a signature."
    )
    cross_polar_worst_month_percent: Figure[float] = Field(
        description="Cross-polar outage in clear air in the average worst month (P.530 equations 106 and 177)."
    )
    cross_polar_rain_annual_percent: Figure[float] = Field(
        description="Cross-polar outage in rain in the average year (P.530 equation 115). Without "
        "`extrapolate_rain`, a rarer outage is given as 0.001 %."
    )
    clear_air_worst_month_percent: Figure[float] = Field(description=_CLEAR_AIR_TEXT)
    clear_air_annual_percent: Figure[float] = Field(description=_CLEAR_AIR_ANNUAL_TEXT)
    total_rain_annual_percent: Figure[float] = Field(
        description="The larger of rain's outages by attenuation and by cross-polar interference (P.530 § 7): the "
        "unavailability in %."
    )
    rain_outage_intensity_per_year: Figure[float] = Field(
        description="Number of rain outages of 10 s or longer in the average year (P.530 equation 78)."
    )

    @classmethod
    def of(cls, outage: Outage, has_selective: bool = True) -> Self:
        """From the domain's result."""
        return cls(**vars(outage) | ({} if has_selective else {"selective_worst_month_percent": None}))


class HopTotalOutage(HopOutage):
    """Time in outage with interference. Without a signature, a limit on clear air must also hold under `cautious`."""

    clear_air_worst_month_percent: Annotated[
        float, worst_case("cautious.clear_air_worst_month_percent", "signature_needed")
    ] = Field(description=_CLEAR_AIR_TEXT)
    clear_air_annual_percent: Annotated[float, worst_case("cautious.clear_air_annual_percent", "signature_needed")] = (
        Field(description=_CLEAR_AIR_ANNUAL_TEXT)
    )


class HopWorstCase(Usage, HopOutage):
    """Time in outage with a pessimistic signature, and what that uses of each allowance."""

    @classmethod
    def under(cls, outage: Outage, verdict: Mapping[str, Any]) -> Self:
        """From the outage in the worst case, and the verdict on it."""
        return cls(**vars(outage), **{name: value for name, value in verdict.items() if name in cls.model_fields})


class HopWorstCaseBySource(HopWorstCase):
    """Time in outage with a pessimistic signature, and what that uses of each allowance, in all and by source."""

    sources: list[SourceUse] = Field(description="Each source's part of the objectives in this worst case.")


def _with_worst_case(name: str) -> Any:
    """A field of `Usage`, on which a limit must also hold under `cautious`."""
    field = copy(Usage.model_fields[name])
    field.metadata = [*field.metadata, worst_case(f"cautious.{name}", "signature_needed")]
    return field


class HopUsage(Usage):
    """What is used of each allowance. Without a signature, a limit on it must also hold under `cautious`."""

    margin_percent: float = _with_worst_case("margin_percent")
    used_percent: dict[Objective, dict[Group, float]] = _with_worst_case("used_percent")
    fixed_service_used_percent: dict[Objective, dict[str, float]] = _with_worst_case("fixed_service_used_percent")
    undivided_used_percent: dict[Objective, float] = _with_worst_case("undivided_used_percent")


class HopCoupling(Output):
    """How another link's transmitter reaches the hop's receiver."""

    distance_km: Figure[float] = Field(description="Distance from the interfering transmitter to the hop's receiver.")
    tx_off_axis_deg: Figure[float] = Field(description="Angle from the interferer's beam to the receiver.")
    rx_off_axis_deg: Figure[float] = Field(description="Angle from the receiver's beam to the interferer.")
    eirp_towards_victim_dbw: Figure[float] = Field(description="The interferer's e.i.r.p. towards the receiver.")
    basic_transmission_loss_db: Figure[float] = Field(description="Loss of the path in free space or by P.452, Lb.")
    rx_gain_dbi: Figure[float] = Field(description="Gain of the receiving antenna towards the interferer.")
    rejection_db: Figure[float] = Field(description="Frequency-dependent rejection.")
    polarization_loss_db: Figure[float] = Field(description="Discrimination between crossed polarisations.")
    interference_dbw: Figure[float] = Field(description="The interference at the receiver input.")


class HopInterferer(Output):
    """The effect of one interferer on the hop."""

    name: str = Field(description="The interferer's name, or the id of its link.")
    category: Category = Field(description="Category of the source in F.1094.")
    i_over_n_db: Figure[float | None] = Field(
        description="The interferer's I/N, or a simulated source's mean; null if nothing of it enters the receiver."
    )
    threshold_degradation_db: Figure[float] = Field(
        description="How far the interferer would raise the threshold if it were alone, and steady at that I/N."
    )
    added_outage: HopOutage = Field(
        description="The interferer's part of the added outage, in proportion to its power. With `sources`, it is "
        "the upper end of a 95 % confidence interval."
    )
    estimated_added_outage: HopOutage | None = Field(
        description="For a simulated source, the estimate of that part without any allowance for the sampling error."
    )
    coupling: HopCoupling | None = Field(description="For a link that reaches the receiver, the terms of its I/N.")


class HopPath(Output):
    """The path at the profile's points, and at those of minimum clearance. Heights are above sea level."""

    distance_km: Figure[Column] = Field(description="Distance from the transmitter.")
    ground_m: Figure[Column] = Field(description="The height of the ground.")
    obstacle_m: Figure[Column] = Field(description="The top of the clutter, or the ground where there is none.")
    bulge_m: Figure[Column] = Field(description="How far the Earth's curvature raises the terrain at the median k.")
    low_k_bulge_m: Figure[Column] = Field(description="How far the Earth's curvature raises the terrain at the low k.")
    ray_m: Figure[Column] = Field(description="The straight line between the antennas.")
    fresnel_radius_m: Figure[Column] = Field(description="Radius of the first Fresnel zone, F1.")


class HopSteps(Output):
    """The terms of the budget, and the values behind the fading."""

    eirp_dbw: Figure[float] = Field(description="The e.i.r.p. in the main beam.")
    free_space_loss_db: Figure[float] = Field(description="Loss in free space.")
    gas_loss_db: Figure[float] = Field(description="Attenuation by oxygen and water vapour (P.530 equation 1).")
    noise_dbw: Figure[float] = Field(description="Noise at the receiver input, N.")
    multipath: MultipathSteps | None = Field(description="The values of P.530 § 2.3; null on a path of 5 km or less.")
    rain: RainSteps = Field(description="The values of P.530 § 2.4.1.")
    path: HopPath = Field(description="The terrain, the ray and its Fresnel zone.")


class HopReply(HopUsage, DegradationVerdict):
    """A hop's levels, clearance and outage, and what they use of each allowance of F.1094."""

    sources: Annotated[list[SourceUse], worst_case("cautious.sources", "signature_needed")] = Field(
        description="Each source's part: the hop's own fading, and then each interferer."
    )
    frequency_mhz: Fact[float] = Field(description="Centre frequency of the hop, as given.")
    distance_km: Fact[float] = Field(description="Length of the hop, d.")
    carrier_dbw: Figure[float] = Field(
        description="The wanted signal at the receiver input when it does not fade, C. Free space, gases, diffraction "
        "at the median k and the feeder losses are subtracted."
    )
    threshold_dbw: Figure[float] = Field(description="The receiver's threshold without interference.")
    fade_margin_db: Margin[float] = Field(description="Flat fade margin without interference, F.")
    i_over_n_db: Figure[float | None] = Field(description=TOTAL_I_OVER_N_TEXT)
    threshold_degradation_db: Figure[float] = Field(
        description="How far interference raises the threshold, 10 log(1 + I/N)."
    )
    degraded_fade_margin_db: Margin[float] = Field(description="Flat fade margin with interference.")
    low_k_margin_db: Margin[float] = Field(
        description="The degraded fade margin with the diffraction loss of the low k."
    )
    clearance: HopClearance = Field(description="Minimum clearance at the median k.")
    low_k_clearance: HopClearance = Field(description="Minimum clearance at the low k.")
    diversity_improvement: Figure[float] = Field(
        description="The factor by which diversity shortens the multipath outage at the degraded margin, I."
    )
    outage: HopTotalOutage = Field(
        description="The outage with interference: the hop's own and all that interferers add. With `sources`, it "
        "is the upper end of a 95 % confidence interval."
    )
    outage_without_interference: HopOutage = Field(description="The hop's own outage, a source of the fixed service.")
    cautious: HopWorstCaseBySource | None = Field(
        description="The outage with interference, and the use of the allowances, with a pessimistic signature; null "
        "if a signature is given, or the path is too short for multipath."
    )
    required_signature_depth_db: Figure[float | None] = Field(
        description="The least depth of a signature with which every allowance is met, for a width equal to the "
        "bandwidth and a delay of 6.3 ns; null if no signature is enough."
    )
    interferers: list[HopInterferer] = Field(
        description="Each interferer: those given by I/N, the links, and `sources`."
    )
    left_out: list[str] = Field(description="Other causes of outage, which the prediction does not include.")
    steps: HopSteps = Field(description="Intermediate values.")
