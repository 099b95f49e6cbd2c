"""From a hop's stations, equipment and interferers to its verdict by F.1094."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.findings import judge
from app.calculations.core.models import Caveat, Finding
from app.calculations.degradation import hop_doubts
from app.calculations.degradation.budget import METHOD
from app.calculations.degradation.hop_examples import EXAMPLES
from app.calculations.degradation.hop_interferers import Arrival, arrivals_at
from app.calculations.degradation.hop_path import ground_caveats, path_columns, section_of
from app.calculations.degradation.hop_reply import HopClearance, HopInterferer, HopOutage, HopReply, HopSteps
from app.calculations.degradation.hop_request import HopRequest
from app.calculations.degradation.verdict import degradation_verdict
from app.calculations.interference.links import columns_of
from app.calculations.propagation import free_space
from app.calculations.propagation.fading import P838, P841, climate_value
from app.calculations.propagation.p530_multipath import MultipathSteps, multipath_warnings
from app.calculations.propagation.p530_rain import RainSteps, rain_warnings
from app.domain.availability.degradation import GROUP_OF, Objective, Source
from app.domain.availability.hop import Accounting, Fades, Outage, Performance, gas_loss_db, performance
from app.domain.interference.coupling import threshold_degradation_db
from app.domain.propagation.free_space import free_space_loss_db
from app.domain.propagation.p530.clearance import Section, low_k_factor
from app.domain.propagation.p530.diversity import Diversity
from app.domain.propagation.p530.multipath import MultipathPath, has_multipath
from app.domain.propagation.p530.rain_fading import RainFading, rain_fading

P530 = cite(
    "P.530",
    "§§ 2.1 to 2.4.1, 6.2.4, 6.2.5 and 7",
    note="Flat fading and rain only. Selective fading, cross-polar interference, reflections, wet snow and equipment "
    "failures are left out.",
)
P676 = cite("P.676", "Annex 1, § 1", note="At sea level and 15 °C.")
LEFT_OUT = (
    "Selective fading, which can dominate on long, wideband hops",
    "Cross-polar interference (XPD) on hops that use both polarisations",
    "Reflections from the ground or water",
    "Wet snow, and wet or iced antennas",
    "Equipment failures and maintenance",
    "Short-term enhancement of interference, as by ducting",
    "The clearance of a diversity antenna",
    "The other direction of the hop",
)
_OWN_FADING = "the hop's own fading"
_NOT_ASSESSED: dict[Objective, str] = {
    "esr": "Not assessed: give esr_per_sesr, your equipment's ratio of ESR to SESR.",
    "bber": "Not assessed: give bber_per_sesr, your equipment's ratio of BBER to SESR.",
    "outage_intensity_per_year": "Not assessed: the hop has no model of the number of outages.",
}


@calculation("degradation/hop", examples=EXAMPLES, heavy=True)
def hop(request: HopRequest) -> HopReply:
    """A hop against its objectives

    From two stations, their equipment and the interferers: the received level, clearance, fade margin, and outage by
    multipath and rain (P.530), what each interferer adds, and the verdict of F.1094. It passes if the path is clear and
    every allowance is shown to be kept. `left_out` lists what the figures do not hold.
    """
    warnings: list[Caveat] = []
    methods = [P530, free_space.METHOD, P676, P838, P841]
    frequency_ghz = request.frequency_mhz / 1000

    # The path (P.530 § 2.2).
    cut = section_of(request, warnings)
    low_k = _low_k(request, cut)
    clearance = cut.clearance(request.median_k)
    low_clearance = cut.clearance(low_k)

    # The unfaded signal (§ 2.1).
    own = request.link(
        tx_ground_m=cut.tx_altitude_m - request.tx_height_m, rx_ground_m=cut.rx_altitude_m - request.rx_height_m
    )
    link = columns_of([own])
    eirp_dbw = float(link.eirp_dbw[0])
    noise_dbw = float(link.noise_dbw[0])
    gas_db = gas_loss_db(frequency_ghz, cut.length_km, request.water_vapour_g_m3)
    carrier_dbw = float(link.carrier_dbw[0]) - gas_db - clearance.diffraction_loss_db
    threshold_dbw = _threshold_dbw(request, noise_dbw)
    margin_db = carrier_dbw - threshold_dbw

    # Its fading (§§ 2.3, 2.4.1 and 6.2), in the climate of the path's centre.
    latitude_deg, longitude_deg = request.placed().course().places_deg(np.array(cut.length_km / 2)).tolist()
    path = _multipath_path(request, cut, latitude_deg, longitude_deg)
    rain_rate_mm_h = climate_value(request, "rain_rate_mm_h", latitude_deg, longitude_deg)
    fades = Fades(
        multipath=None if path is None else path.fading(),
        diversity=_diversity(request, cut),
        rain=_rain(request, cut, rain_rate_mm_h),
    )

    # What the interferers add to the outage (§ 7).
    arrivals = arrivals_at(request, link, methods, warnings)
    result = performance(fades, margin_db, [arrival.i_over_n_db for arrival in arrivals])
    degraded_db = result.degraded_margin_db
    # The diffraction loss at the low k takes the place of that at the median k.
    low_k_margin_db = degraded_db + clearance.diffraction_loss_db - low_clearance.diffraction_loss_db
    accounting = Accounting(request.objectives, request.per_sesr())

    warnings += ground_caveats(request, low_k)
    findings = [
        judge("clearance.ratio", clearance.ratio, "min", request.min_clearance_ratio),
        judge("low_k_clearance.ratio", low_clearance.ratio, "min", request.min_low_k_clearance_ratio),
        judge("low_k_margin_db", low_k_margin_db, "min", 0.0),
    ]

    warnings += hop_doubts.path_warnings(clearance, degraded_db)
    warnings += multipath_warnings(path)
    warnings += hop_doubts.diversity_warnings(fades, degraded_db)
    warnings += rain_warnings(frequency_ghz, cut.length_km)
    warnings += hop_doubts.rain_bound_warnings(fades.rain, margin_db, degraded_db)
    warnings += hop_doubts.accounting_warnings(accounting, fades)
    return HopReply(
        **_verdict(request, accounting, arrivals, result, findings),
        frequency_mhz=request.frequency_mhz,
        distance_km=cut.length_km,
        carrier_dbw=carrier_dbw,
        threshold_dbw=threshold_dbw,
        fade_margin_db=margin_db,
        i_over_n_db=result.i_over_n_db,
        threshold_degradation_db=result.threshold_degradation_db,
        degraded_fade_margin_db=degraded_db,
        low_k_margin_db=low_k_margin_db,
        clearance=HopClearance.of(clearance),
        low_k_clearance=HopClearance.of(low_clearance),
        diversity_improvement=fades.improvement(degraded_db),
        outage=HopOutage.of(result.total),
        outage_without_interference=HopOutage.of(result.own),
        interferers=[_interferer(arrival, part) for arrival, part in zip(arrivals, result.parts, strict=True)],
        left_out=list(LEFT_OUT),
        steps=HopSteps(
            eirp_dbw=eirp_dbw,
            free_space_loss_db=float(free_space_loss_db(request.frequency_mhz, cut.length_km)),
            gas_loss_db=gas_db,
            noise_dbw=noise_dbw,
            multipath=None if path is None else MultipathSteps.of(path),
            rain=RainSteps.of(rain_rate_mm_h, fades.rain),
            path=path_columns(cut, request.median_k, low_k),
        ),
        method=METHOD,
        supporting_methods=methods,
        warnings=warnings,
    )


def _low_k(request: HopRequest, cut: Section) -> float:
    if request.low_k_factor is not None:
        return request.low_k_factor
    return min(low_k_factor(cut.length_km), request.median_k)


def _threshold_dbw(request: HopRequest, noise_dbw: float) -> float:
    if request.threshold_dbw is not None:
        return request.threshold_dbw
    assert request.required_c_over_n_db is not None
    return noise_dbw + request.required_c_over_n_db


def _multipath_path(
    request: HopRequest, cut: Section, latitude_deg: float, longitude_deg: float
) -> MultipathPath | None:
    if not has_multipath(cut.length_km):
        return None
    return MultipathPath(
        frequency_ghz=request.frequency_mhz / 1000,
        distance_km=cut.length_km,
        tx_altitude_m=cut.tx_altitude_m,
        rx_altitude_m=cut.rx_altitude_m,
        mean_ground_m=cut.mean_ground_m,
        log_k=climate_value(request, "log_k", latitude_deg, longitude_deg),
        dn75=climate_value(request, "dn75", latitude_deg, longitude_deg),
    )


def _rain(request: HopRequest, cut: Section, rain_rate_mm_h: float) -> RainFading:
    # P.838 starts at 1 GHz. Rain takes next to nothing there, and less below.
    frequency_ghz = max(request.frequency_mhz / 1000, 1)
    tilt_deg = 90 if request.polarization == "vertical" else 0
    rain = rain_fading(frequency_ghz, cut.length_km, rain_rate_mm_h, tilt_deg)
    return rain.extrapolated() if request.extrapolate_rain else rain


def _diversity(request: HopRequest, cut: Section) -> Diversity | None:
    given = request.diversity
    if given is None:
        return None
    return Diversity(
        frequency_ghz=request.frequency_mhz / 1000,
        distance_km=cut.length_km,
        antenna_spacing_m=0.0 if given.antenna_spacing_m is None else given.antenna_spacing_m,
        frequency_spacing_ghz=0.0 if given.frequency_spacing_mhz is None else given.frequency_spacing_mhz / 1000,
        gain_difference_db=0.0 if given.gain_difference_db is None else given.gain_difference_db,
    )


def _verdict(
    request: HopRequest,
    accounting: Accounting,
    arrivals: Sequence[Arrival],
    result: Performance,
    first_findings: list[Finding],
) -> dict[str, Any]:
    """The fields of a `DegradationVerdict`, with the findings on the allowances last."""
    sources = [Source(_OWN_FADING, "fixed_service", accounting.used_percent(result.own))]
    for arrival, part in zip(arrivals, result.parts, strict=True):
        sources.append(Source(arrival.name, GROUP_OF[arrival.category], accounting.used_percent(part), arrival.share))
    verdict = degradation_verdict(request, sources, _NOT_ASSESSED)
    return verdict | {"findings": first_findings + verdict["findings"]}


def _interferer(arrival: Arrival, part: Outage) -> HopInterferer:
    level_db = arrival.i_over_n_db
    return HopInterferer(
        name=arrival.name,
        category=arrival.category,
        i_over_n_db=level_db,
        threshold_degradation_db=0.0 if level_db is None else float(threshold_degradation_db(level_db)),
        added_outage=HopOutage.of(part),
        coupling=arrival.coupling,
    )
