"""The reply of a route."""

from typing import Annotated, Literal

from pydantic import Field

from app.calculations.core.basis import Fact, Figure, Margin, condition, worst_case
from app.calculations.core.models import Output, Verdict
from app.calculations.degradation.hop.reply import (
    TOTAL_I_OVER_N_TEXT,
    HopClearance,
    HopCoupling,
    HopPath,
    HopTotalOutage,
    HopUsage,
    HopWorstCase,
)
from app.domain.availability.degradation import Category, Group, Objective
from app.domain.interference.links import Polarization

Cause = Literal[
    "clearance",
    "weak_signal",
    "flat_fading",
    "selective_fading",
    "cross_polar",
    "rain",
    "rain_bound",
    "interference",
    "warning",
]
_MEAN_TEXT = "over the average year. Where a signature is missing, the pessimistic one counts."
_SIGNATURE = "signature_needed"
_UNLESS_BLOCKED = condition(
    "is_blocked",
    "equals",
    False,
    _SIGNATURE,
    "unusual_signature",
    "diversity_extrapolated",
    "extrapolation_decides",
)
"""The reply's own warnings are only those of the judged capacity."""
_OUTAGE_TEXT = "The time below this capacity, with interference."
_AVAILABILITY_TEXT = (
    "Part of the average year with at least this capacity, after clear-air and rain outage. Where a signature is "
    "missing, the pessimistic one counts."
)


class RouteOutage(Output):
    """The time for which a capacity is not reached."""

    capacity_mbps: Fact[float] = Field(description="Capacity of one direction.")
    outage: HopTotalOutage = Field(description=_OUTAGE_TEXT)
    cautious: HopWorstCase | None = Field(
        description="The outage and the use of the allowances with a pessimistic signature wherever one is missing; "
        "null if none is."
    )
    availability_percent: Figure[float] = Field(description=_AVAILABILITY_TEXT)


class RouteHopModulation(RouteOutage):
    """One direction of a hop at one modulation."""

    name: str = Field(description="Name of the modulation.")
    tx_power_dbw: Fact[float] = Field(description="Transmitter output power.")
    carrier_dbw: Figure[float] = Field(description="The wanted signal at the receiver input when it does not fade, C.")
    threshold_dbw: Figure[float] = Field(description="The receiver's threshold without interference.")
    fade_margin_db: Figure[float] = Field(description="Flat fade margin without interference, F.")
    degraded_fade_margin_db: Figure[float] = Field(description="Flat fade margin with interference.")
    warning_codes: list[str] = Field(description="Codes of the warnings on the hop's models at this modulation.")


class RouteInterferer(Output):
    """An interferer that reaches a receiver."""

    name: str = Field(description="The interferer's name, the id of its link, or the sites of another hop.")
    category: Category = Field(description="Category of the source in F.1094.")
    i_over_n_db: Figure[float] = Field(description="The interferer's I/N, or a simulated source's mean.")
    is_simulated: Fact[bool] = Field(description="Whether it is one of `sources`, whose level varies.")
    coupling: HopCoupling | None = Field(description="For a link or another hop, the terms of its I/N.")


class RouteHopDirection(Output):
    """One direction of a hop."""

    frequency_mhz: Fact[float] = Field(description="Centre frequency, as given.")
    modulation: str = Field(description="The modulation at which the hop is judged.")
    free_space_loss_db: Figure[float] = Field(description="Loss in free space.")
    gas_loss_db: Figure[float] = Field(description="Attenuation by oxygen and water vapour.")
    clearance: HopClearance = Field(description="Minimum clearance at the median k.")
    low_k_clearance: HopClearance = Field(description="Minimum clearance at the low k.")
    low_k_margin_db: Margin[float] = Field(
        description="The degraded fade margin of the judged modulation, with the diffraction loss of the low k."
    )
    i_over_n_db: Figure[float | None] = Field(description=TOTAL_I_OVER_N_TEXT)
    threshold_degradation_db: Figure[float] = Field(description="How far interference raises the threshold.")
    diversity_improvement: Figure[float] = Field(
        description="The factor by which diversity shortens the flat-fading outage of the judged modulation, I."
    )
    used_percent: Annotated[dict[Objective, float], worst_case("cautious_used_percent", _SIGNATURE)] = Field(
        description="Percentage of each of the route's objectives that the hop uses, with its interference."
    )
    cautious_used_percent: Figure[dict[Objective, float] | None] = Field(
        description="The hop's `used_percent` with a pessimistic signature; null if it needs none."
    )
    mean_capacity_mbps: Figure[float] = Field(description=f"Mean capacity of the hop alone {_MEAN_TEXT}")
    modulations: list[RouteHopModulation] = Field(description="Each modulation, from the lowest capacity up.")
    interferers: list[RouteInterferer] = Field(description="The 20 strongest interferers. All of them count.")


class RouteStation(Output):
    """One end of a hop."""

    site: str = Field(description="Name of the site.")
    latitude_deg: Fact[float] = Field(description="Latitude of the site, north positive.")
    longitude_deg: Fact[float] = Field(description="Longitude of the site, east positive.")
    ground_m: Fact[float] = Field(description="Height of the site above sea level, as given or from the profile.")
    height_m: Fact[float] = Field(description="Height of the antenna above the ground.")
    antenna: str = Field(description="Name of the antenna.")
    pattern: str | None = Field(description="Name of the antenna's own pattern; null if it has the request's.")
    gain_dbi: Fact[float] = Field(description="Gain of the antenna.")
    diameter_m: Fact[float | None] = Field(description="Diameter of the dish, if given.")
    feeder_loss_db: Fact[float] = Field(description="Loss between the radio and the antenna.")
    azimuth_deg: Fact[float] = Field(description="Direction of the beam, east of true north.")
    elevation_deg: Fact[float] = Field(description="Elevation of the beam.")
    antenna_spacing_m: Fact[float | None] = Field(description="Spacing of a diversity antenna; null without one.")
    frequency_spacing_mhz: Fact[float | None] = Field(description="Spacing of a diversity channel; null without one.")


class RouteHeights(Output):
    """The lowest antennas that clear a path, above the ground. A height is null if it would be over 400 m."""

    a_height_m: Figure[float | None] = Field(description="Height at `a`, to be used together with `b_height_m`.")
    b_height_m: Figure[float | None] = Field(description="Height at `b`, to be used together with `a_height_m`.")
    a_alone_height_m: Figure[float | None] = Field(description="Height at `a`, if the antenna at `b` stays as given.")
    b_alone_height_m: Figure[float | None] = Field(description="Height at `b`, if the antenna at `a` stays as given.")


class RouteHopResult(Output):
    """A hop in both directions."""

    name: str = Field(description="Name of the hop.")
    distance_km: Fact[float] = Field(description="Length of the hop, d.")
    a: RouteStation = Field(description="The end nearer to the start of the route.")
    b: RouteStation = Field(description="The end nearer to the end of the route.")
    radio: str = Field(description="Name of the radio.")
    bandwidth_hz: Fact[float] = Field(description="Bandwidth of the radio.")
    noise_figure_db: Fact[float] = Field(description="Noise figure of the radio.")
    transmitter_mask: str | None = Field(description="Name of the radio's emission mask; null for the request's.")
    receiver_mask: str | None = Field(description="Name of the radio's receiver response; null for the request's.")
    polarization: Polarization = Field(description="Polarisation of the hop.")
    dual_polarization: Fact[bool] = Field(description="Whether a second signal uses the other polarisation.")
    log_k: Fact[float | None] = Field(description="Logarithm of the geoclimatic factor; null without multipath.")
    dn75: Fact[float | None] = Field(description="The refractivity statistic dN75; null without multipath.")
    rain_rate_mm_h: Fact[float] = Field(description="Rain rate that is exceeded for 0.01 % of the year.")
    forward: RouteHopDirection = Field(description="The direction from `a` to `b`.")
    reverse: RouteHopDirection = Field(description="The direction from `b` to `a`.")
    lowest_heights: RouteHeights | None = Field(description="The lowest antennas; null without `find_heights`.")
    path: HopPath = Field(description="The terrain, the ray and the Fresnel zone of the forward direction.")


class RouteCapacity(RouteOutage):
    """One direction from end to end, with each hop at its lowest modulation that carries a capacity."""

    outage: Annotated[HopTotalOutage, _UNLESS_BLOCKED] = Field(description=_OUTAGE_TEXT)
    availability_percent: Annotated[float, _UNLESS_BLOCKED] = Field(description=_AVAILABILITY_TEXT)
    modulations: list[str] = Field(description="The modulation of each hop.")
    used_percent: Annotated[
        dict[Objective, dict[Group, float]], _UNLESS_BLOCKED, worst_case("cautious.used_percent", _SIGNATURE)
    ] = Field(description="Percentage of each objective that each group uses at this capacity.")
    meets_objectives: Figure[bool] = Field(description="Whether this direction would pass at this capacity.")
    is_blocked: Fact[bool] = Field(description="Whether a warning would block at this capacity.")
    blocking_warnings: list[str] = Field(description="Codes of the warnings that would block at this capacity.")


class RouteDirection(HopUsage, RouteOutage):
    """One direction from end to end, at the judged modulations."""

    mean_capacity_mbps: Figure[float] = Field(description=f"Mean capacity from end to end {_MEAN_TEXT}")
    capacities: list[RouteCapacity] = Field(description="Each capacity that the route can have, from the lowest up.")


class RouteWeakest(Output):
    """The hop that fails the route, or else the one that takes most of its fullest allowance."""

    hop: str = Field(description="Name of the hop.")
    direction: Literal["forward", "reverse"] = Field(description="The hop's weaker direction.")
    cause: Cause = Field(
        description="The main cause. `rain_bound` is the 0.001 % that each hop adds for rarer rain outage, and "
        "`warning` is a blocking warning."
    )
    objective: Objective | None = Field(
        description="The objective of that allowance; null for a path that fails or a warning."
    )
    used_percent: Figure[float | None] = Field(
        description="Percentage of the objective that the hop takes within that allowance; null without `objective`."
    )


class RouteReply(Verdict):
    """A route's outage and capacity in both directions, and what they use of each allowance of F.1094."""

    name: str | None = Field(description="Name of the route, as given.")
    length_km: Fact[float] = Field(description="Sum of the hops' lengths.")
    objectives: Fact[dict[Objective, float]] = Field(description="The objectives for the route's own length.")
    capacity_mbps: Fact[float] = Field(description="The capacity at which the route is judged.")
    max_capacity_mbps: Figure[float | None] = Field(
        description="The highest capacity up to which both directions would pass; null if the lowest would not."
    )
    mean_capacity_mbps: Figure[float] = Field(description=f"The lesser direction's mean capacity {_MEAN_TEXT}")
    margin_percent: Annotated[
        Margin[float],
        worst_case("forward.cautious.margin_percent", _SIGNATURE),
        worst_case("reverse.cautious.margin_percent", _SIGNATURE),
    ] = Field(description="Smallest margin among the allowances that have sources, in percent of the objective.")
    not_assessed: list[Objective] = Field(description="The objectives that cannot be shown to be met.")
    weakest: RouteWeakest = Field(description="The weakest hop at the judged modulations, and its main cause.")
    forward: RouteDirection = Field(description="The direction from the first site to the last.")
    reverse: RouteDirection = Field(description="The direction from the last site to the first.")
    hops: list[RouteHopResult] = Field(description="Each hop, in the order given.")
    left_out: list[str] = Field(description="Other causes of outage, which the prediction does not include.")
