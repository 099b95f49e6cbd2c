"""From a hop's stations, equipment and interferers to its verdict by F.1094."""

import math
from collections.abc import Iterable

from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Caveat
from app.calculations.degradation.budget import METHOD
from app.calculations.degradation.hop.case import Case
from app.calculations.degradation.hop.caveats import feeder_caveats, model_caveats
from app.calculations.degradation.hop.examples import EXAMPLES
from app.calculations.degradation.hop.interferers import InterfererLevel, interferer_levels
from app.calculations.degradation.hop.path import hop_terrain, path_columns
from app.calculations.degradation.hop.prediction import predict
from app.calculations.degradation.hop.reply import (
    HopClearance,
    HopInterferer,
    HopOutage,
    HopReply,
    HopSteps,
    HopTotalOutage,
    HopWorstCaseBySource,
)
from app.calculations.degradation.hop.request import HopRequest
from app.calculations.degradation.hop.simulated import simulate, source_caveats
from app.calculations.degradation.hop.sources import WithSources
from app.calculations.degradation.hop.terrain_caveats import terrain_caveats
from app.calculations.propagation import free_space
from app.calculations.propagation.common.fading import P838, P841
from app.calculations.propagation.p530.multipath import MultipathSteps
from app.calculations.propagation.p530.rain import RainSteps
from app.domain.availability.hop import Outage
from app.domain.interference.coupling import threshold_degradation_db
from app.domain.propagation.free_space import free_space_loss_db

P530 = cite(
    "P.530",
    "§§ 2.1 to 2.4.1, 2.4.5, 4, 5.1, 6.2.4, 6.2.5 and 7",
    note="Selective fading needs a signature. Reflections, wet snow and equipment failures are left out.",
)
P676 = cite("P.676", "Annex 1, § 1", note="At sea level and 15 °C.")
METHODS = (P530, free_space.METHOD, P676, P838, P841)
_WITHOUT_SIGNATURE = "Selective fading, except in `cautious`: give `signature`"
_WITHOUT_CROSS_POLAR = "Cross-polar interference (XPD): give `cross_polar` if the hop uses both polarisations"
_OTHER_DIRECTION = "The other direction of the hop"


@calculation("degradation/hop", examples=EXAMPLES, heavy=True)
def hop(request: HopRequest) -> HopReply:
    """A hop against its objectives

    From two stations, their equipment and the interferers: the received level, clearance, fade margin, and outage by
    flat and selective fading, rain and cross-polar interference (P.530), what each interferer adds, and the verdict of
    F.1094. It passes if the path is clear and every allowance is shown to be met. `left_out` lists the effects that are
    not included.
    """
    warnings: list[Caveat] = []
    methods = list(METHODS)
    prediction = predict(request, hop_terrain(request))
    terrain_data, section, path, fades = prediction.terrain, prediction.section, prediction.path, prediction.fades

    # What the interferers add to the outage (§ 7).
    levels = interferer_levels(request, prediction.link, methods, warnings)
    means, varying = simulate(prediction, methods, warnings)
    levels += means
    case = Case(request, section, fades, levels, prediction.unobstructed_margin_db, varying)
    result = case.performance
    degraded_db = result.degraded_margin_db
    has_selective = case.cautious is None

    warnings = [*terrain_caveats(case, terrain_data), *warnings]
    warnings += model_caveats(case, path)
    warnings += feeder_caveats(case)
    warnings += source_caveats(request, lambda change: case.with_sources(change).verdict["findings"])
    estimate = case.with_sources(lambda varying: varying.with_more_samples(math.inf))
    return HopReply(
        **case.verdict,
        frequency_mhz=request.frequency_mhz,
        distance_km=section.length_km,
        carrier_dbw=prediction.unobstructed_dbw - case.clearance.diffraction_loss_db,
        threshold_dbw=prediction.threshold_dbw,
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
        cautious=case.cautious and HopWorstCaseBySource.under(case.cautious.performance.total, case.cautious.verdict),
        required_signature_depth_db=case.required_depth_db,
        interferers=list(map(_interferer, levels, result.parts, estimate.performance.parts)),
        left_out=_left_out(case),
        steps=HopSteps(
            eirp_dbw=float(prediction.link.eirp_dbw[0]),
            free_space_loss_db=float(free_space_loss_db(request.frequency_mhz, section.length_km)),
            gas_loss_db=prediction.gas_db,
            noise_dbw=float(prediction.link.noise_dbw[0]),
            multipath=None if path is None else MultipathSteps.of(path),
            rain=RainSteps.of(prediction.rain_rate_mm_h, fades.rain),
            path=path_columns(request, terrain_data, section, case.clearance, case.low_clearance),
        ),
        method=METHOD,
        supporting_methods=methods,
        warnings=warnings,
    )


def always_left_out(request: WithSources, levels: Iterable[InterfererLevel]) -> list[str]:
    """The causes of outage that no input brings in. Ducting is one, unless every interferer is simulated by P.452."""
    is_all_simulated = bool(request.sources) and all(level.is_simulated for level in levels)
    has_ducting = is_all_simulated and all(source.includes_ducting() for source in request.sources)
    return [
        "Reflections from the ground or water",
        "Wet snow, and wet or iced antennas",
        "Equipment failures and maintenance",
        *([] if has_ducting else ["Short-term enhancement of interference, as by ducting"]),
        "The clearance of a diversity antenna",
    ]


def _left_out(case: Case) -> list[str]:
    always = always_left_out(case.request, case.levels)
    optional = {_WITHOUT_SIGNATURE: case.cautious is not None, _WITHOUT_CROSS_POLAR: case.fades.cross_polar is None}
    return [*(cause for cause, is_left_out in optional.items() if is_left_out), *always, _OTHER_DIRECTION]


def _interferer(level: InterfererLevel, part: Outage, estimate: Outage) -> HopInterferer:
    level_db = level.i_over_n_db
    return HopInterferer(
        name=level.name,
        category=level.category,
        i_over_n_db=level_db,
        threshold_degradation_db=0.0 if level_db is None else float(threshold_degradation_db(level_db)),
        added_outage=HopOutage.of(part),
        estimated_added_outage=HopOutage.of(estimate) if level.is_simulated else None,
        coupling=level.coupling,
    )
