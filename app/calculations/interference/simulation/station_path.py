"""Solves the path from a fixed station to the victim."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from app.calculations.core.models import Caveat
from app.calculations.interference.simulation.antennas import pattern_of
from app.calculations.interference.simulation.fixed_station import FixedStation
from app.calculations.interference.simulation.propagation import (
    ClearAir,
    FreeSpacePaths,
    P528Paths,
    P1546Paths,
    Propagation,
    Site,
)
from app.calculations.shared.losses import other_loss_caveats
from app.domain.arrays import Array
from app.domain.errors import InputError, located
from app.domain.propagation.free_space import free_space_loss_db, wavelength_m
from app.domain.propagation.terrestrial.paths import Paths, Profile
from app.domain.simulation.path_loss import Predicted
from app.domain.simulation.stations import straight_ray
from app.domain.simulation.victim import Victim

_NEAREST_KM = 0.001


@dataclass(frozen=True)
class StationPath:
    """What one station gives."""

    free_space_dbw: float
    """The level at the victim in free space, less the surroundings' loss, and before any is lost outside its band."""
    excess_db: Array | None
    """The further loss at each of the method's times; None in free space."""
    is_beyond_horizon: bool
    last_ground_m: float | None
    """The ground at the victim's end of the profile, unless that is level ground."""
    warnings: list[Caveat]


def solve_path(
    station: FixedStation, method: FreeSpacePaths | Propagation, victim: Victim, frequency_mhz: float
) -> StationPath:
    """A station's path, with each end's gain in the direction in which the path leaves it."""
    distance_km, victim_azimuth_deg, station_azimuth_deg = station.seen_from(victim)
    ground_m = victim.ground_m if station.ground_m is None else station.ground_m
    ray_km, *elevations_deg = straight_ray(distance_km, victim.ground_m + victim.height_m, ground_m + station.height_m)
    if ray_km < max(_NEAREST_KM, float(wavelength_m(frequency_mhz)) / 1000):
        raise InputError("The station is at the victim's antenna. Check its coordinates.", code="out_of_range")
    site = Site(victim.latitude_deg, victim.longitude_deg, victim.height_m, station.height_m, frequency_mhz)
    warnings: list[Caveat] = []
    of_method: list[Caveat] = []
    pattern = None if station.antenna is None else pattern_of(station.antenna, frequency_mhz, warnings)

    def gains_dbi(victim_deg: float, station_deg: float) -> tuple[float, float]:
        own_dbi = station.gain_dbi(pattern, station_azimuth_deg, station_deg, warnings)
        return own_dbi, float(victim.gain_dbi(victim_azimuth_deg, victim_deg))

    found = last_ground_m = None
    with located("propagation"):
        if isinstance(method, P528Paths):
            rise_m = ground_m - victim.ground_m
            heights_m = victim.height_m + max(-rise_m, 0), station.height_m + max(rise_m, 0)
            site = replace(site, victim_height_m=heights_m[0], station_height_m=heights_m[1])
            found = method.predict(site, np.array([distance_km]), of_method)
        elif not isinstance(method, FreeSpacePaths):
            found, profile = _over_terrain(station, method, site, gains_dbi, of_method)
            last_ground_m = None if method.is_level else float(profile.height_m[-1])
    if found is not None:
        elevations_deg = [found.victim_elevation_deg.item(), found.station_elevation_deg.item()]
    gains = gains_dbi(*elevations_deg)
    free_db = float(free_space_loss_db(frequency_mhz, ray_km))
    warnings += other_loss_caveats(station.other_loss_db, free_db)
    power_dbw = station.tx_power_dbw if station.eirp_dbw is None else station.eirp_dbw
    assert power_dbw is not None
    surroundings_db = _surroundings_db(station, method, site, distance_km, warnings)
    return StationPath(
        free_space_dbw=power_dbw + sum(gains) - station.other_loss_db - surroundings_db - free_db,
        excess_db=None if found is None else found.loss_db[0] - free_db,
        is_beyond_horizon=found is not None and bool(found.beyond_horizon.any()),
        last_ground_m=last_ground_m,
        warnings=warnings + [caveat.within("propagation") for caveat in of_method],
    )


def _surroundings_db(
    station: FixedStation, method: FreeSpacePaths | Propagation, site: Site, distance_km: float, warnings: list[Caveat]
) -> float:
    if (surroundings := station.surroundings) is None:
        return 0.0
    with located("surroundings"):
        surroundings.check_band(site.frequency_mhz)
    place_deg = station.latitude_deg, station.longitude_deg
    path = method.path(site, place_deg) if isinstance(method, ClearAir | P1546Paths) else None
    found = surroundings.caveats(path, distance_km, heights_m=(site.station_height_m, site.victim_height_m))
    warnings += [caveat.within("surroundings") for caveat in (*found, *surroundings.interference_caveats())]
    return float(surroundings.loss_db(site.frequency_mhz, distance_km))


def _over_terrain(
    station: FixedStation,
    method: ClearAir | P1546Paths,
    site: Site,
    gains_dbi: Callable[[float, float], tuple[float, float]],
    warnings: list[Caveat],
) -> tuple[Predicted, Profile]:
    place_deg = station.latitude_deg, station.longitude_deg
    if isinstance(method, P1546Paths):
        by_curves = method.path(site, place_deg)
        profile = by_curves.profile_of(method.profile)
        warnings += by_curves.terrain_warnings(method.profile, zones_count=True)
        return method.predict(by_curves, [profile], warnings), profile
    path = method.path(site, place_deg)
    profile, found = path.points_and_warnings()
    warnings += found
    link = method.link(path, Paths([method.with_likely_sea(profile, warnings)]))
    # P.452 takes the gains for troposcatter, and they depend on the horizons that it finds.
    uncoupled = method.predict(link)
    gains = gains_dbi(uncoupled.victim_elevation_deg.item(), uncoupled.station_elevation_deg.item())
    return method.predict(link, gains), profile
