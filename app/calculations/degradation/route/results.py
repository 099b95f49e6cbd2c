"""The parts of a route's reply."""

from collections.abc import Sequence
from typing import Any

from app.calculations.degradation.hop.interferers import InterfererLevel
from app.calculations.degradation.hop.path import path_columns
from app.calculations.degradation.hop.reply import HopClearance, HopTotalOutage
from app.calculations.degradation.route.cases import Step
from app.calculations.degradation.route.heights import lowest_heights
from app.calculations.degradation.route.parts import RouteEnd, RouteModulation
from app.calculations.degradation.route.reply import (
    RouteHopDirection,
    RouteHopModulation,
    RouteHopResult,
    RouteInterferer,
    RouteOutage,
    RouteStation,
)
from app.calculations.degradation.route.tandem import Tandem
from app.domain.availability.route import mean_capacity_mbps
from app.domain.propagation.free_space import free_space_loss_db

_MAX_LISTED = 20


def modulation_of(step: Step) -> RouteModulation:
    """The row of the radio's table."""
    return step.leg.radio.modulations[step.modulation]


def outage_fields(tandem: Tandem) -> dict[str, Any]:
    """The fields of a `RouteOutage`."""
    worst = tandem.cautious or tandem.outage
    return {
        "capacity_mbps": min(modulation_of(step).capacity_mbps for step in tandem.steps),
        "outage": HopTotalOutage.of(tandem.outage, has_selective=tandem.cautious is None),
        "cautious": tandem.cautious,
        "availability_percent": max(100 - worst.clear_air_annual_percent - worst.total_rain_annual_percent, 0.0),
    }


def mean_of(rows: Sequence[RouteOutage]) -> float:
    """The mean capacity, from the rows of rising capacity."""
    return mean_capacity_mbps([row.capacity_mbps for row in rows], [100 - row.availability_percent for row in rows])


def hop_direction(judged: Step, steps: Sequence[Step], levels: Sequence[InterfererLevel]) -> RouteHopDirection:
    """A leg, with its steps in the order of its radio's table."""
    case = judged.case
    result = case.performance
    modulations = [_modulation(steps[index]) for index in judged.leg.radio.by_capacity()]
    strongest = sorted(levels, key=lambda level: -(level.i_over_n_db or 0.0))[:_MAX_LISTED]
    return RouteHopDirection(
        frequency_mhz=case.request.frequency_mhz,
        modulation=modulation_of(judged).name,
        free_space_loss_db=float(free_space_loss_db(case.request.frequency_mhz, case.section.length_km)),
        gas_loss_db=judged.prediction.gas_db,
        clearance=HopClearance.of(case.clearance),
        low_k_clearance=HopClearance.of(case.low_clearance),
        low_k_margin_db=case.low_k_margin_db,
        i_over_n_db=result.i_over_n_db,
        threshold_degradation_db=result.threshold_degradation_db,
        diversity_improvement=case.fades.improvement(result.degraded_margin_db),
        used_percent=case.accounting.used_percent(result.total),
        cautious_used_percent=case.cautious and case.accounting.used_percent(case.cautious.performance.total),
        mean_capacity_mbps=mean_of(modulations),
        modulations=modulations,
        interferers=[RouteInterferer.model_validate(level, from_attributes=True) for level in strongest],
    )


def _modulation(step: Step) -> RouteHopModulation:
    case = step.case
    assert case.request.tx_power_dbw is not None
    return RouteHopModulation(
        **outage_fields(Tandem([step])),
        name=modulation_of(step).name,
        tx_power_dbw=case.request.tx_power_dbw,
        carrier_dbw=step.prediction.threshold_dbw + case.margin_db,
        threshold_dbw=step.prediction.threshold_dbw,
        fade_margin_db=case.margin_db,
        degraded_fade_margin_db=case.performance.degraded_margin_db,
        warning_codes=list(dict.fromkeys(caveat.code for caveat in step.own_caveats)),
    )


def hop_result(forward: Step, reverse: Step, directions: Sequence[RouteHopDirection]) -> RouteHopResult:
    """A hop, from its two legs at the judged modulation."""
    leg = forward.leg
    case = forward.case
    path = forward.prediction.path
    return RouteHopResult(
        name=leg.hop.label,
        distance_km=case.section.length_km,
        a=_station(forward, leg.hop.a),
        b=_station(reverse, leg.hop.b),
        radio=leg.radio.name,
        bandwidth_hz=forward.prediction.own.width_hz,
        noise_figure_db=leg.radio.noise_figure_db,
        transmitter_mask=leg.radio.transmitter_mask,
        receiver_mask=leg.radio.receiver_mask,
        polarization=case.request.polarization,
        dual_polarization=leg.hop.dual_polarization,
        log_k=None if path is None else path.log_k,
        dn75=None if path is None else path.dn75,
        rain_rate_mm_h=forward.prediction.rain_rate_mm_h,
        forward=directions[0],
        reverse=directions[1],
        lowest_heights=lowest_heights(forward, reverse) if leg.route.find_heights else None,
        path=path_columns(case.request, forward.prediction.terrain, case.section, case.clearance, case.low_clearance),
    )


def _station(sending: Step, end: RouteEnd) -> RouteStation:
    station = sending.prediction.link.tx
    antenna = sending.leg.route.antenna_of(end)
    return RouteStation(
        site=end.site,
        latitude_deg=station.latitude_deg[0],
        longitude_deg=station.longitude_deg[0],
        ground_m=round(station.ground_m[0], 9),
        height_m=end.height_m,
        antenna=antenna.name,
        pattern=antenna.own_pattern,
        gain_dbi=antenna.gain_dbi,
        diameter_m=antenna.diameter_m,
        feeder_loss_db=end.feeder_loss_db or 0.0,
        azimuth_deg=station.azimuth_deg[0],
        elevation_deg=station.elevation_deg[0],
        antenna_spacing_m=None if end.diversity is None else end.diversity.antenna_spacing_m,
        frequency_spacing_mhz=None if end.diversity is None else end.diversity.frequency_spacing_mhz,
    )
