"""From a hop's stations, equipment and interferers to its verdict by F.1094."""

import numpy as np

from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Caveat
from app.calculations.degradation.budget import METHOD
from app.calculations.degradation.hop.case import Case, cross_polar_on, rain_on, selective_on
from app.calculations.degradation.hop.caveats import model_caveats
from app.calculations.degradation.hop.examples import EXAMPLES
from app.calculations.degradation.hop.interferers import InterfererLevel, interferer_levels
from app.calculations.degradation.hop.path import hop_terrain, path_columns, section_of
from app.calculations.degradation.hop.reply import (
    HopClearance,
    HopInterferer,
    HopOutage,
    HopReply,
    HopSteps,
    HopTotalOutage,
)
from app.calculations.degradation.hop.request import HopRequest
from app.calculations.degradation.hop.terrain_caveats import terrain_caveats
from app.calculations.interference.registers.link_columns import columns_of
from app.calculations.propagation import free_space
from app.calculations.propagation.common.fading import P838, P841, climate_value
from app.calculations.propagation.p530.multipath import MultipathSteps
from app.calculations.propagation.p530.rain import RainSteps
from app.domain.availability.hop import Fades, Outage, gas_loss_db
from app.domain.interference.coupling import threshold_degradation_db
from app.domain.propagation.free_space import free_space_loss_db
from app.domain.propagation.p530.clearance import Section
from app.domain.propagation.p530.diversity import Diversity
from app.domain.propagation.p530.multipath import MultipathPath, has_multipath

P530 = cite(
    "P.530",
    "§§ 2.1 to 2.4.1, 2.4.5, 4, 5.1, 6.2.4, 6.2.5 and 7",
    note="Selective fading needs a signature. Reflections, wet snow and equipment failures are left out.",
)
P676 = cite("P.676", "Annex 1, § 1", note="At sea level and 15 °C.")
_WITHOUT_SIGNATURE = "Selective fading, except in `cautious`: give `signature`"
_WITHOUT_CROSS_POLAR = "Cross-polar interference (XPD): give `cross_polar` if the hop uses both polarisations"
LEFT_OUT = (
    "Reflections from the ground or water",
    "Wet snow, and wet or iced antennas",
    "Equipment failures and maintenance",
    "Short-term enhancement of interference, as by ducting",
    "The clearance of a diversity antenna",
    "The other direction of the hop",
)


@calculation("degradation/hop", examples=EXAMPLES, heavy=True)
def hop(request: HopRequest) -> HopReply:
    """A hop against its objectives

    From two stations, their equipment and the interferers: the received level, clearance, fade margin, and outage by
    flat and selective fading, rain and cross-polar interference (P.530), what each interferer adds, and the verdict of
    F.1094. It passes if the path is clear and every allowance is shown to be met. `left_out` lists the effects that are
    not included.
    """
    warnings: list[Caveat] = []
    methods = [P530, free_space.METHOD, P676, P838, P841]
    frequency_ghz = request.frequency_mhz / 1000

    # The path (P.530 § 2.2).
    terrain_data = hop_terrain(request)
    section = section_of(request, terrain_data.points)

    # The unfaded signal (§ 2.1).
    own = request.link(
        tx_ground_m=section.tx_altitude_m - request.tx_height_m, rx_ground_m=section.rx_altitude_m - request.rx_height_m
    )
    link = columns_of([own])
    eirp_dbw = float(link.eirp_dbw[0])
    noise_dbw = float(link.noise_dbw[0])
    gas_db = gas_loss_db(frequency_ghz, section.length_km, request.water_vapour_g_m3)
    unobstructed_dbw = float(link.carrier_dbw[0]) - gas_db
    threshold_dbw = _threshold_dbw(request, noise_dbw)

    # Its fading (§§ 2.3, 2.4.1, 4, 5.1 and 6.2), in the climate of the path's centre.
    latitude_deg, longitude_deg = request.placed().course().places_deg(np.array(section.length_km / 2)).tolist()
    path = _multipath_path(request, section, latitude_deg, longitude_deg)
    rain_rate_mm_h = climate_value(request, "rain_rate_mm_h", latitude_deg, longitude_deg)
    fades = Fades(
        multipath=None if path is None else path.fading(),
        diversity=_diversity(request, section),
        rain=rain_on(request, section, rain_rate_mm_h),
        selective=selective_on(request, section),
        cross_polar=cross_polar_on(request, section, rain_rate_mm_h),
    )

    # What the interferers add to the outage (§ 7).
    levels = interferer_levels(request, link, methods, warnings)
    case = Case(request, section, fades, levels, unobstructed_margin_db=unobstructed_dbw - threshold_dbw)
    result = case.performance
    degraded_db = result.degraded_margin_db
    has_selective = case.cautious is None

    warnings = [*terrain_caveats(case, terrain_data), *warnings]
    warnings += model_caveats(case, path)
    return HopReply(
        **case.verdict,
        frequency_mhz=request.frequency_mhz,
        distance_km=section.length_km,
        carrier_dbw=unobstructed_dbw - case.clearance.diffraction_loss_db,
        threshold_dbw=threshold_dbw,
        fade_margin_db=case.margin_db,
        i_over_n_db=result.i_over_n_db,
        threshold_degradation_db=result.threshold_degradation_db,
        degraded_fade_margin_db=degraded_db,
        low_k_margin_db=case.low_k_margin_db,
        clearance=HopClearance.of(case.clearance),
        low_k_clearance=HopClearance.of(case.low_clearance),
        diversity_improvement=fades.improvement(degraded_db),
        outage=HopTotalOutage.of(result.total, has_selective),
        outage_without_interference=HopOutage.of(result.own, has_selective),
        cautious=None if case.cautious is None else HopOutage.of(case.cautious.performance.total),
        required_signature_depth_db=case.required_depth_db,
        interferers=[_interferer(level, part) for level, part in zip(levels, result.parts, strict=True)],
        left_out=_left_out(case),
        steps=HopSteps(
            eirp_dbw=eirp_dbw,
            free_space_loss_db=float(free_space_loss_db(request.frequency_mhz, section.length_km)),
            gas_loss_db=gas_db,
            noise_dbw=noise_dbw,
            multipath=None if path is None else MultipathSteps.of(path),
            rain=RainSteps.of(rain_rate_mm_h, fades.rain),
            path=path_columns(request, terrain_data, section, case.clearance, case.low_clearance),
        ),
        method=METHOD,
        supporting_methods=methods,
        warnings=warnings,
    )


def _left_out(case: Case) -> list[str]:
    optional = {_WITHOUT_SIGNATURE: case.cautious is not None, _WITHOUT_CROSS_POLAR: case.fades.cross_polar is None}
    return [*(cause for cause, is_left_out in optional.items() if is_left_out), *LEFT_OUT]


def _threshold_dbw(request: HopRequest, noise_dbw: float) -> float:
    if request.threshold_dbw is not None:
        return request.threshold_dbw
    assert request.required_c_over_n_db is not None
    return noise_dbw + request.required_c_over_n_db


def _multipath_path(
    request: HopRequest, section: Section, latitude_deg: float, longitude_deg: float
) -> MultipathPath | None:
    if not has_multipath(section.length_km):
        return None
    return MultipathPath(
        frequency_ghz=request.frequency_mhz / 1000,
        distance_km=section.length_km,
        tx_altitude_m=section.tx_altitude_m,
        rx_altitude_m=section.rx_altitude_m,
        mean_ground_m=section.mean_ground_m,
        log_k=climate_value(request, "log_k", latitude_deg, longitude_deg),
        dn75=climate_value(request, "dn75", latitude_deg, longitude_deg),
    )


def _diversity(request: HopRequest, section: Section) -> Diversity | None:
    given = request.diversity
    if given is None:
        return None
    return Diversity(
        frequency_ghz=request.frequency_mhz / 1000,
        distance_km=section.length_km,
        antenna_spacing_m=0.0 if given.antenna_spacing_m is None else given.antenna_spacing_m,
        frequency_spacing_ghz=0.0 if given.frequency_spacing_mhz is None else given.frequency_spacing_mhz / 1000,
        gain_difference_db=0.0 if given.gain_difference_db is None else given.gain_difference_db,
    )


def _interferer(level: InterfererLevel, part: Outage) -> HopInterferer:
    level_db = level.i_over_n_db
    return HopInterferer(
        name=level.name,
        category=level.category,
        i_over_n_db=level_db,
        threshold_degradation_db=0.0 if level_db is None else float(threshold_degradation_db(level_db)),
        added_outage=HopOutage.of(part),
        coupling=level.coupling,
    )
