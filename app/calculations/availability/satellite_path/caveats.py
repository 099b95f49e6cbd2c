"""Citations and caveats of a satellite path's prediction."""

from collections.abc import Collection, Mapping, Sequence

from app.calculations.availability.common import Objective
from app.calculations.availability.satellite_path.reply import SatellitePathReply
from app.calculations.availability.satellite_path.request import SatellitePath
from app.calculations.availability.satellite_path.worst_case import ASSUMED_S4, NO_IONOSPHERE, WorstCase
from app.calculations.availability.worst_case import Omission
from app.calculations.core.citations import cite
from app.calculations.core.models import Caveat, Method
from app.calculations.propagation import free_space
from app.calculations.propagation.p681 import P681
from app.domain.availability.ionosphere import PESSIMISTIC_AT_MHZ, PESSIMISTIC_PERCENTS, SEVERE_BELOW_MHZ, belt_at
from app.domain.availability.satellite_path import IONOSPHERE_BELOW_GHZ, PathOutage
from app.domain.propagation import roadside

METHOD = cite(
    "P.618",
    "§§ 2.2.1.1, 2.4.1, 2.5 and 3",
    note="Every fade beyond the margin counts, however short. Below 4 GHz the troposphere's scintillation is "
    "extrapolated. Depolarisation, interference, and reflections from land or from a vehicle's own body are not "
    "included.",
)
_S4 = cite(
    "P.531",
    "amplitude scintillation",
    note="Nakagami's law with m = 1/S4², independent of the other fades. S4 is scaled as f^-1.5 up to 1; above 0.6 it "
    "is not reduced for a higher frequency.",
)
_BOUNDED = "availability_bounded"
_SLIGHT_DB = 0.2
"""Our own limit. The worst-case cloud is below it at L and S band, and at C band unless the path is low."""
_IONOSPHERE = Caveat(
    code=NO_IONOSPHERE,
    message="Ionospheric scintillation (P.531) is not included. At L band it can exceed 10 dB after sunset near the "
    "magnetic equator, and it matters at high latitudes too. Give ionosphere, with an allowance or a "
    "distribution of S4.",
)


def supporting_methods(path: SatellitePath, bounded: Collection[Omission]) -> list[Method]:
    """The Recommendations that a prediction uses besides P.618."""
    methods = path.climate_methods(bounded)
    if path.link_budget is not None:
        methods.append(free_space.METHOD)
    if path.terminal == "land_mobile":
        methods.append(P681)
    if path.ionosphere is not None and path.ionosphere.s4_distribution is not None:
        methods.append(_S4)
    return methods


def ionosphere_warnings(path: SatellitePath, worst: WorstCase) -> list[Caveat]:
    """The caveat on the ionosphere, where it can matter."""
    if worst.belt is not None:
        where = "is" if path.longitude_deg is not None else "has no longitude, and may be"
        message = (
            f"The station {where} in the {worst.belt} belt of ionospheric scintillation, which the main figures omit. "
            "Give ionosphere, with an allowance or a distribution of S4."
        )
        if ASSUMED_S4 in worst.left_out:
            levels = ", ".join(f"{s4:g} for {percent:g} %" for s4, percent in PESSIMISTIC_PERCENTS[worst.belt].items())
            message += (
                " Until then, a verdict and the required margin allow for radiorel's own pessimistic S4 at "
                f"{PESSIMISTIC_AT_MHZ} MHz: {levels} of the time."
            )
        return [Caveat(code=ASSUMED_S4, message=message, location="ionosphere")]
    if path.ionosphere is not None or path.frequency_mhz / 1000 >= IONOSPHERE_BELOW_GHZ:
        return []
    is_calm = path.frequency_mhz >= SEVERE_BELOW_MHZ and belt_at(path.latitude_deg, path.longitude_deg) is None
    return [] if is_calm else [_IONOSPHERE]


def shadowing_warnings(outage: PathOutage, elevation_deg: float) -> list[Caveat]:
    """What is assumed of a land mobile terminal's surroundings."""
    if outage.driving is None:
        return []
    message = (
        "P.681 gives roadside shadowing as a percentage of distance. It is used as a percentage of time, for a "
        f"terminal that drives at a steady speed along tree-lined roads for {100 * outage.driving.share:g} % of its "
        "time, in any weather, and is in the open for the rest. Buildings, bridges and tunnels are not included."
    )
    warnings = [Caveat(code="shadowing_taken_as_time", message=message)]
    if elevation_deg > roadside.HIGHEST_DEG:
        message = (
            f"The shadowing model is valid up to 60° of elevation. Its fades at 60° are used for {elevation_deg:.0f}°."
        )
        warnings.append(Caveat(code="shadowing_extrapolated", message=message))
    return warnings


def bound_warning(outage: PathOutage, margin_db: float, omits_sea: bool) -> Caveat:
    """Why the time at a margin over a clear sky is only a bound."""
    median_db = outage.weather.fade_db[-1] + outage.allowance_db
    if margin_db < median_db:
        reason = f"is less than the {median_db:.3g} dB that is exceeded for half of the year, the limit of P.618"
    elif outage.driving is None:
        deepest_db = outage.weather.fade_db[0] + outage.allowance_db
        reason = f"is more than the {deepest_db:.3g} dB of weather for 0.001 % of the year, the limit of P.618"
    else:
        reason = "is more than the fade over 1 % of the road, the limit of P.681"
    message = (
        f"The clear-sky margin of {margin_db:.3g} dB {reason}. The unavailability from the modelled fades is an upper "
        "bound."
    )
    if omits_sea:
        message += " The sea can take far more: see the figures under cautious."
    return Caveat(code=_BOUNDED, message=message)


def without_harmless_bounds(
    warnings: list[Caveat], objective: Objective, worst_percent: float, paths: Sequence[SatellitePathReply]
) -> list[Caveat]:
    """With an objective, an upper bound on the time lost is worth a caveat only if it may be why that is missed."""
    bounded_percent = sum(path.unavailability_percent for path in paths if path.is_bound)
    may_decide = objective.is_met_by(worst_percent + bounded_percent) and not objective.is_met_by(worst_percent)
    if objective.objective_percent is None or may_decide:
        return warnings
    return [one for one in warnings if one.code != _BOUNDED]


def without_slight_weather(path: SatellitePathReply, bounds_db: Mapping[Omission, float]) -> list[Caveat]:
    """A path's caveats, less those on a slight cloud or humidity that takes no time. The worst case still has them."""
    slight = {code for code, bound_db in bounds_db.items() if bound_db < _SLIGHT_DB}
    harmless = {code for code, percent in omitted_percents(path).items() if code in slight and percent == 0}
    return [one for one in path.warnings if one.code not in harmless]


def omitted_percents(path: SatellitePathReply) -> dict[str, float]:
    """For each omitted effect, the time that the worst case adds to its cause. Cloud and humidity share theirs."""
    if path.cautious is None:
        return {}
    nominal, worst = path.causes, path.cautious.causes
    weather_percent = worst.weather_percent - nominal.weather_percent
    sea_percent = worst.sea_multipath_percent - nominal.sea_multipath_percent
    added: dict[str, float] = {
        "cloud_not_included": weather_percent,
        "humidity_not_included": weather_percent,
        "multipath_not_included": sea_percent,
        "calm_sea_assumed": sea_percent,
        "terminal_not_stated": sea_percent,
        ASSUMED_S4: worst.ionosphere_percent - nominal.ionosphere_percent,
    }
    return {code: max(added[code], 0.0) for code in path.cautious.left_out}


def heaviest_first(warnings: list[Caveat], percents: Mapping[str, float]) -> list[Caveat]:
    """The caveats by the time that their codes stand for. A finding names its causes in this order."""
    return sorted(warnings, key=lambda one: -percents.get(one.code, 0.0))
