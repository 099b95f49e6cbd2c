"""A satellite path in its worst case, with a pessimistic value for each effect that the request omits."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

from app.calculations.availability.satellite_path.request import SatellitePath
from app.calculations.availability.worst_case import Omission
from app.domain.antennas.dish import diameter_in_wavelengths, ideal_gain_dbi
from app.domain.availability import sea_multipath
from app.domain.availability.satellite_path import PathOutage
from app.domain.propagation.p618.total import Weather

_CIRCULAR_TILT_DEG = 45
_DISHES_FROM_MHZ = 3000
_SMALLEST_DISH_M = 0.3


@dataclass(frozen=True)
class WorstCase:
    """The worst-case weather and outage, and the omitted effects that they include."""

    left_out: list[Omission]
    weather: Weather
    outage: PathOutage


def worst_case(path: SatellitePath, weather: Weather, outage: PathOutage, accepted: Collection[str]) -> WorstCase:
    """The worst case of a path. Effects whose codes the request accepts are not added."""
    bounds_db = {kind: bound_db for kind, bound_db in path.omitted_db(weather).items() if kind not in accepted}
    left_out = list(bounds_db)
    weather = replace(
        weather,
        cloud_db=weather.cloud_db + bounds_db.get("cloud_not_included", 0.0),
        humid_gas_db=weather.humid_gas_db + bounds_db.get("humidity_not_included", 0.0),
    )
    multipath_db = None if "multipath_not_included" in accepted else _multipath_db(path, weather.rain.elevation_deg)
    if multipath_db is not None:
        left_out.append("multipath_not_included")
    if left_out:
        outage = PathOutage(weather.curve(), outage.driving, multipath_db)
    return WorstCase(left_out, weather, outage)


def _multipath_db(path: SatellitePath, elevation_deg: float) -> float | None:
    """A bound on the reflection from the sea; None where there is none that matters."""
    if path.terminal not in ("maritime", "aeronautical"):
        return None
    is_circular = path.polarization_tilt_deg == _CIRCULAR_TILT_DEG
    power_db = sea_multipath.max_multipath_db(path.frequency_mhz / 1000, elevation_deg, _gain_dbi(path), is_circular)
    return power_db if power_db > sea_multipath.NEGLIGIBLE_DB else None


def _gain_dbi(path: SatellitePath) -> float:
    """The terminal's gain, from its dish or its G/T. Without either, it has the widest beam usual in its band."""
    diameter_m = path.antenna_diameter_m
    if diameter_m is None:
        if path.link_budget is not None and path.noise_temperature_k is not None:
            return path.link_budget.g_over_t_db_k + 10 * math.log10(path.noise_temperature_k)
        if path.frequency_mhz < _DISHES_FROM_MHZ:
            return 0.0
        diameter_m = _SMALLEST_DISH_M
    wavelengths = diameter_in_wavelengths(0.0, path.frequency_mhz, diameter_m)
    return float(ideal_gain_dbi(wavelengths)) + 10 * math.log10(path.antenna_efficiency)
