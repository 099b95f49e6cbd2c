"""From stations and their terrain to the link that P.452-18 and P.1812-8 work on (P.452-18 § 3.2.1)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np

from app.domain.arrays import Array, Bools, Values
from app.domain.propagation.terrestrial.climate import Zones, zones
from app.domain.propagation.terrestrial.paths import Paths
from app.domain.sphere import EARTH_RADIUS_KM, destination

Map: TypeAlias = Callable[[Array, Array], Array]
"""A quantity at some latitudes and longitudes, in degrees."""


@dataclass(frozen=True)
class RefractivityMaps:
    """Where ΔN and N0 come from. A map is read only if some path has no given value."""

    delta_n: Map
    n0: Map


@dataclass(frozen=True)
class Stations:
    """The stations at the ends of some paths. Each field has a value for each path, or one for all."""

    frequency_ghz: Values
    time_percent: Values
    tx_height_m: Values
    """The antenna's height above the ground, as is the receiver's."""
    rx_height_m: Values
    vertical: Bools | bool
    """Whether the polarisation is vertical."""
    tx_latitude_rad: Values
    tx_longitude_rad: Values
    bearing_rad: Values
    """The direction of the path at the transmitter, east of true north."""
    tx_coast_km: Values = math.nan
    """The distance to the coast. Where this or the receiver's is NaN, the zones of the profile give it."""
    rx_coast_km: Values = math.nan
    delta_n: Values = math.nan
    """The lapse rate of refractivity, in N-units/km. Where this or N0 is NaN, the map gives it."""
    n0: Values = math.nan


@dataclass(frozen=True)
class Link:
    """All that is known of some paths. Each field has a value for each path, or one for all."""

    paths: Paths
    zones: Zones
    frequency: Values
    """In GHz."""
    percent: Values
    heights_m: Array
    """The antennas' heights above the ground: a row for the transmitters, and one for the receivers."""
    vertical: Bools | bool
    coast_km: Array
    """The distances to the coast, in the same two rows."""
    centre_latitude_deg: Array
    delta_n: Values
    n0: Values


def link_of(paths: Paths, stations: Stations, maps: RefractivityMaps) -> Link:
    """Measure the zones of each path, and take its climate at its centre: half its length from the transmitter."""
    measured = zones(paths)
    half_arc = paths.length_km / (2 * EARTH_RADIUS_KM)
    if np.count_nonzero(np.isnan(stations.delta_n + stations.n0)):
        centre = destination(stations.tx_latitude_rad, stations.tx_longitude_rad, stations.bearing_rad, half_arc)
        latitude_deg, longitude_deg = map(np.degrees, centre)
        delta_n = _given_or(stations.delta_n, partial(maps.delta_n, latitude_deg, longitude_deg))
        n0 = _given_or(stations.n0, partial(maps.n0, latitude_deg, longitude_deg))
    else:
        latitude_deg = _latitude_deg(stations, half_arc)
        delta_n = stations.delta_n
        n0 = stations.n0
    heights_m, coast_km = np.empty((2, 2, len(paths.last)))
    heights_m[0] = stations.tx_height_m
    heights_m[1] = stations.rx_height_m
    coast_km[0] = _given_or(stations.tx_coast_km, lambda: measured.tx_coast_km)
    coast_km[1] = _given_or(stations.rx_coast_km, lambda: measured.rx_coast_km)
    return Link(
        paths=paths,
        zones=measured,
        frequency=stations.frequency_ghz,
        percent=stations.time_percent,
        heights_m=heights_m,
        vertical=stations.vertical,
        coast_km=coast_km,
        centre_latitude_deg=latitude_deg,
        delta_n=delta_n,
        n0=n0,
    )


def _given_or(given: Values, found: Callable[[], Array]) -> Values:
    """What is given, and what is found where that is NaN."""
    if isinstance(given, float):
        return found() if math.isnan(given) else given
    is_missing = np.isnan(given)
    return np.where(is_missing, found(), given) if is_missing.any() else given


def _latitude_deg(stations: Stations, arc: Array) -> Array:
    """The latitude of `destination`, which without the longitude takes a third of the time."""
    latitude = stations.tx_latitude_rad
    sine = np.sin(latitude) * np.cos(arc) + np.cos(latitude) * np.cos(stations.bearing_rad) * np.sin(arc)
    return np.asarray(np.degrees(np.arcsin(np.minimum(np.maximum(sine, -1.0), 1.0))))
