"""The table of a method's loss from all places around a victim."""

import math
from dataclasses import fields

import numpy as np

from app.calculations.core.models import Caveat, once_each
from app.calculations.core.work import Work, admit_profile
from app.calculations.interference.simulation.propagation import (
    SEA_ASSUMED,
    ClearAir,
    P528Paths,
    P1546Paths,
    Propagation,
    Site,
)
from app.calculations.propagation.p528 import LAYERS
from app.calculations.propagation.terrain.caveats import TerrainFindings
from app.calculations.propagation.terrain.fans import fan_around
from app.calculations.propagation.terrain.ground import ZONES_ASSUMED
from app.calculations.propagation.terrain.profile import TerrainSource
from app.domain.arrays import Array, Ints
from app.domain.errors import InputError, located
from app.domain.propagation.ends import radio_horizon_km
from app.domain.propagation.terrestrial.paths import COASTAL_LAND, Fan, Profile, Radial
from app.domain.simulation.path_loss import LossTable, Predicted, Reach

_PATHS_AT_ONCE = 4000
_AIR_DISTANCES = 150
_HORIZON_DISTANCES = 50
_NEAREST_AIR_KM = 0.01


def _source(method: ClearAir | P1546Paths) -> TerrainSource:
    if not isinstance(method.profile, TerrainSource):
        raise InputError("Paths from many places need a source of terrain, such as {source: terrain}.", "profile")
    if method.profile.length_km is not None:
        raise InputError("Each path has its own length. Leave this out.", "profile", "length_km")
    return method.profile


def _layout(method: ClearAir | P1546Paths, reach: Reach) -> tuple[int, Array, Ints]:
    """The number of radials, the distances of their points, and the points at which the tabulated paths end."""
    source = _source(method)
    if method.is_level:
        radial_count, most_ends = 1, 2000
    elif isinstance(method, P1546Paths):  # Each of its paths has to be read from the far end.
        radial_count, most_ends = 120, 100
    else:
        radial_count, most_ends = 360, 300
    farthest_km = max(reach.farthest_km, method.shortest_km)
    last = max(math.ceil(farthest_km / source.step_km - 1e-9), 2)
    admit_profile(last + 1)
    points_km = np.linspace(0, farthest_km, last + 1)
    nearest = int(points_km.searchsorted(reach.nearest_km, side="right")) - 1
    first = max(nearest, int(points_km.searchsorted(method.shortest_km)), 2)
    # Even steps in the root of the distance: closer where the loss changes faster and the interference is stronger.
    ends = np.linspace(math.sqrt(first), math.sqrt(last), most_ends) ** 2
    return radial_count, points_km, np.unique(ends.round().astype(np.intp))


def table_work(method: Propagation, reach: Reach) -> Work:
    """The work of making a table. It is nothing if the request is yet to be refused."""
    if isinstance(method, P528Paths):
        return {"path_points": (_AIR_DISTANCES + _HORIZON_DISTANCES) * method.times.count * LAYERS}
    try:
        radial_count, points_km, ends = _layout(method, reach)
    except InputError:
        return {}
    read = int(ends.sum()) // 10 if isinstance(method, P1546Paths) else 0
    return {"path_points": radial_count * (len(points_km) + len(ends) * method.times.count + read)}


def loss_table(method: Propagation, site: Site, reach: Reach) -> tuple[LossTable, list[Caveat]]:
    """The table, and the warnings about its terrain. Errors and warnings are located at `propagation`."""
    warnings: list[Caveat] = []
    with located("propagation"):
        if isinstance(method, P528Paths):
            distance_km, found = _through_the_air(method, site, reach, warnings)
        else:
            distance_km, found = _over_the_ground(method, site, reach, warnings)
    rise_m = site.station_height_m - site.victim_height_m
    table = LossTable.of(reach, distance_km, site.frequency_mhz, rise_m, method.times, found)
    return table, [caveat.within("propagation") for caveat in once_each(warnings)]


def _through_the_air(method: P528Paths, site: Site, reach: Reach, warnings: list[Caveat]) -> tuple[Array, Predicted]:
    """P.528 is costly and smooth, so it is solved at few distances and interpolated to many."""
    ends_km = np.maximum([reach.nearest_km, reach.farthest_km], _NEAREST_AIR_KM)
    first, last = np.cbrt(ends_km)
    few_km, many_km = (np.linspace(first, last, count) ** 3 for count in (_AIR_DISTANCES, 20 * _AIR_DISTANCES))
    # The loss turns sharply upwards at the horizon.
    horizon_km = radio_horizon_km(site.victim_height_m, site.station_height_m)
    few_km = np.union1d(few_km, np.clip(horizon_km * np.linspace(0.92, 1.04, _HORIZON_DISTANCES), *ends_km))
    found = method.predict(site, np.minimum(few_km, ends_km[1]), warnings)

    def finer(values: Array) -> Array:
        return np.asarray(np.interp(np.log(many_km), np.log(few_km), values))

    return many_km, Predicted(
        np.apply_along_axis(finer, 0, found.loss_db),
        finer(found.victim_elevation_deg),
        finer(found.station_elevation_deg),
        found.beyond_horizon,
    )


def _over_the_ground(
    method: ClearAir | P1546Paths, site: Site, reach: Reach, warnings: list[Caveat]
) -> tuple[Array, Predicted]:
    radial_count, points_km, ends = _layout(method, reach)
    centre_deg = site.latitude_deg, site.longitude_deg
    findings = TerrainFindings()
    parts = []
    sector_count = min(math.ceil(radial_count * len(ends) / _PATHS_AT_ONCE), radial_count)
    for azimuth_deg in np.array_split(reach.azimuths_deg(radial_count), sector_count):
        fan = fan_around(_source(method), centre_deg, azimuth_deg, points_km, [ends] * len(azimuth_deg), findings)
        warnings += [ZONES_ASSUMED] * findings.has_assumed_zones
        parts.append(_on_fan(method, site, fan, azimuth_deg.repeat(len(ends)), warnings))
    warnings += findings.warnings()
    if SEA_ASSUMED in warnings:
        warnings[:] = [caveat for caveat in warnings if caveat != ZONES_ASSUMED]
    columns = (np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Predicted))
    return points_km[ends], Predicted(*columns)


def _on_fan(
    method: ClearAir | P1546Paths, site: Site, fan: Fan, azimuth_deg: Array, warnings: list[Caveat]
) -> Predicted:
    centre_deg = site.latitude_deg, site.longitude_deg
    if isinstance(method, P1546Paths):
        if COASTAL_LAND in fan.terrain.zone:
            warnings.append(Caveat(code="coast_as_sea", message="Coastal land counts as cold sea."))
        profiles = [_back_from(radial.terrain, end) for radial in fan.radials for end in radial.last]
        return method.predict(method.path(site, centre_deg), profiles, warnings)
    fan = Fan([Radial(method.with_likely_sea(one.terrain, warnings), one.last) for one in fan.radials])
    swapped = {"tx_height_m": site.victim_height_m, "rx_height_m": site.station_height_m}
    outward = method.path(site, centre_deg).model_copy(update=swapped)
    return method.predict(method.link(outward, fan, np.radians(azimuth_deg)), from_victim=True)


def _back_from(radial: Profile, end: int) -> Profile:
    """The ground from a point of a radial to its start."""
    return Profile(*(getattr(radial, field.name)[: end + 1] for field in fields(Profile))).reversed()
