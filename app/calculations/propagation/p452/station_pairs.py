"""P.452 between many pairs of stations, over the installed terrain."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

import numpy as np
from pydantic import Field

from app.calculations.core.models import Method
from app.calculations.propagation.common.clear_air import INSTALLED_MAPS
from app.calculations.propagation.p452.run import METHOD
from app.calculations.propagation.terrain.caveats import TerrainFindings, surface_heights_m
from app.calculations.propagation.terrain.ground import GroundOptions
from app.domain.arrays import Array, Bools, Ints, Values
from app.domain.propagation.terrestrial import p452, sampling
from app.domain.propagation.terrestrial.least_loss import GREATEST_N0, least_loss_db
from app.domain.propagation.terrestrial.link import Stations, link_of
from app.domain.propagation.terrestrial.paths import Joined, Profile
from app.domain.propagation.terrestrial.shared_paths import Transmissions, shared_losses
from app.domain.sphere import EARTH_RADIUS_KM, arc_and_bearing
from app.settings import settings

LOWEST_MHZ = 100.0
HIGHEST_MHZ = 50_000.0
_LOWEST_ANTENNA_M = 0.01
_POINTS_AT_ONCE = 60_000
_PAIRS_AT_ONCE = 4000


class P452Between(GroundOptions):
    """P.452 over the installed terrain. The stations give the places, heights and frequencies."""

    method: Literal["p452"] = Field(description="The propagation method.")
    step_km: float = Field(default=0.1, ge=0.001, le=100, description="The greatest spacing of a profile's points.")
    polarization: Literal["horizontal", "vertical"] = Field(
        default="vertical", description="The polarisation, for diffraction over smooth ground and sea."
    )
    delta_n: float | None = Field(
        default=None, ge=0, le=150, description="Lapse rate of refractivity in N-units/km, ΔN; by default from the map."
    )
    n0: float | None = Field(
        default=None, ge=200, le=500, description="Refractivity at sea level in N-units, N0; by default from the map."
    )
    pressure_hpa: float = Field(default=1013.25, ge=200, le=1200, description="Dry air pressure, for gas attenuation.")
    temperature_c: float = Field(default=15, ge=-90, le=60, description="Air temperature, for gas attenuation.")

    def point_count(self, distance_km: Array) -> int:
        """The points of the profiles of these lengths, which count as `path_points`."""
        return int(sampling.point_counts(distance_km, self.step_km).sum())

    def least_loss_db(self, frequency_mhz: Values, distance_km: Values, time_percent: Values) -> Array:
        """A lower bound on the loss over any terrain, for distances above 0 and the method's frequencies."""
        n0 = GREATEST_N0 if self.n0 is None else self.n0
        return least_loss_db(frequency_mhz / 1000, distance_km, time_percent, n0)


@dataclass(frozen=True)
class Sites:
    """One end of each pair. Each field has a value for each pair, or one for all."""

    latitude_deg: Values
    longitude_deg: Values
    height_m: Values
    """The antenna's height above the ground. One of less than 0.01 m counts as 0.01 m."""
    gain_dbi: Values = 0.0
    """The antenna's gain towards the path. It is used only for the coupling loss of troposcatter."""
    ground_m: Values = math.nan
    """The stated ground above sea level. It replaces the terrain's, unless it is NaN or would bury the antenna."""


class Reason(IntEnum):
    """Why a pair has no loss."""

    COMPUTED = 0
    MISSING_TILE = 1
    VOID = 2
    TOO_SHORT = 3
    TOO_LONG = 4
    """Beyond 10,000 km, or with more points than one profile may have."""
    FREQUENCY_OUT_OF_RANGE = 5
    NO_ANTENNA_HEIGHT = 6


@dataclass(frozen=True)
class PairLosses:
    """Arrays have a value for each pair. Losses and horizons are NaN unless the reason is `COMPUTED`."""

    loss_db: Array
    """The basic transmission loss, with a row for each time percentage."""
    distance_km: Array
    tx_horizon_deg: Array
    """The elevation of the horizon, or of the other antenna where that is in sight."""
    rx_horizon_deg: Array
    trans_horizon: Bools
    reason: Ints
    findings: TerrainFindings
    method: Method


@dataclass(frozen=True)
class _Routes:
    """Great circles from transmitters to receivers. Pairs with the same places and heights share a route.

    `counts` is the number of points in each profile. `heights_m` (the antennas above the ground) and `ground_m` (the
    stated ground) have a row for the transmitters and one for the receivers.
    """

    latitude_rad: Array
    longitude_rad: Array
    bearing_rad: Array
    length_km: Array
    counts: Ints
    heights_m: Array
    ground_m: Array

    def only(self, rows: Ints | Bools) -> "_Routes":
        """Some of the routes."""
        return _Routes(**{name: values[..., rows] for name, values in vars(self).items()})


@dataclass(frozen=True)
class _Chunk:
    """Pairs whose profiles are few enough to be read together."""

    pairs: Ints
    route_of_pair: Ints
    """For each of the pairs, the number of its route within this chunk."""
    pair_of_route: Ints
    """For each route, one of the pairs that take it."""


def losses_between(
    options: P452Between, tx: Sites, rx: Sites, frequency_mhz: Values, time_percents: Sequence[float]
) -> PairLosses:
    """The losses that are not exceeded for percentages of the average year, from 0.001 to 50.

    Pairs with the same places and heights share a profile. A climate map that is needed and missing is refused.
    """
    places = (tx.latitude_deg, tx.longitude_deg, rx.latitude_deg, rx.longitude_deg)
    columns = (*places, tx.height_m, rx.height_m, tx.ground_m, rx.ground_m)
    *ends, frequency, tx_gain, rx_gain = np.broadcast_arrays(
        *columns, np.atleast_1d(frequency_mhz), tx.gain_dbi, rx.gain_dbi
    )
    sites = np.array(ends, dtype=float)  # a row for each of `columns`, and a column for each pair
    places_deg, heights_m, ground_m = np.split(sites, [4, 6])
    lat, lon, rx_lat, rx_lon = np.radians(places_deg)
    arc, bearing = arc_and_bearing(lat, lon, rx_lat, rx_lon)
    length_km = EARTH_RADIUS_KM * arc
    counts = sampling.point_counts(length_km, options.step_km)
    routes = _Routes(lat, lon, bearing, length_km, counts, np.maximum(heights_m, _LOWEST_ANTENNA_M), ground_m)
    reason = _reasons(routes, frequency)

    loss_db = np.full((len(time_percents), len(reason)), np.nan)
    horizon_deg = np.full((2, len(reason)), np.nan)
    trans_horizon = np.zeros(len(reason), dtype=bool)
    percents = np.array(time_percents, dtype=float)
    findings = TerrainFindings()
    for chunk in _chunks(sites, counts, np.flatnonzero(reason == Reason.COMPUTED)):
        chunk_routes = routes.only(chunk.pair_of_route)
        paths, reason_of_route = _profiles(options, chunk_routes, findings)
        reason[chunk.pairs] = reason_of_route[chunk.route_of_pair]
        if paths is None:
            continue
        is_whole = reason_of_route == Reason.COMPUTED
        link = link_of(paths, _stations(options, chunk_routes.only(is_whole)), INSTALLED_MAPS)
        geometry = p452.analysed(link)
        # Only the routes without a gap have a profile in `paths`, so they are numbered anew.
        path_of_route = np.cumsum(is_whole) - 1
        has_path = is_whole[chunk.route_of_pair]
        usable = chunk.pairs[has_path]
        path_index = path_of_route[chunk.route_of_pair[has_path]]
        horizon_deg[:, usable] = np.degrees(geometry.horizon_mrad / 1000)[:, path_index]
        trans_horizon[usable] = geometry.trans_horizon[path_index]
        for start in range(0, len(usable), _PAIRS_AT_ONCE):
            part = slice(start, start + _PAIRS_AT_ONCE)
            some = usable[part]
            sent = Transmissions(path_index[part], frequency[some] / 1000, tx_gain[some], rx_gain[some])
            losses = shared_losses(link, geometry, sent, percents, options.pressure_hpa, options.temperature_c)
            loss_db[:, some] = losses.blended_db
    tx_horizon_deg, rx_horizon_deg = horizon_deg
    return PairLosses(
        loss_db=loss_db,
        distance_km=length_km,
        tx_horizon_deg=tx_horizon_deg,
        rx_horizon_deg=rx_horizon_deg,
        trans_horizon=trans_horizon,
        reason=reason,
        findings=findings,
        method=METHOD,
    )


def _reasons(routes: _Routes, frequency_mhz: Array) -> Ints:
    """The reason of each pair, as far as it is known before any terrain is read."""
    reason = np.full(len(frequency_mhz), Reason.COMPUTED, np.int8)
    reason[np.isnan(routes.heights_m).any(axis=0)] = Reason.NO_ANTENNA_HEIGHT
    reason[~((frequency_mhz >= LOWEST_MHZ) & (frequency_mhz <= HIGHEST_MHZ))] = Reason.FREQUENCY_OUT_OF_RANGE
    reason[(routes.length_km > sampling.LONGEST_KM) | (routes.counts > settings().max_profile_points)] = Reason.TOO_LONG
    reason[routes.length_km < sampling.SHORTEST_KM] = Reason.TOO_SHORT
    return reason


def _chunks(sites: Array, counts: Ints, wanted: Ints) -> list[_Chunk]:
    """Divide the pairs whose indices are `wanted`. They are sorted first, so that those of one route are neighbours."""
    if not len(wanted):
        return []
    key = np.nan_to_num(sites[:, wanted], nan=-1e9)  # NaN would differ from itself.
    order = np.lexsort(key[::-1])
    pairs = wanted[order]
    starts_route = np.append(True, np.diff(key[:, order]).any(axis=0))
    chunk = np.cumsum(np.where(starts_route, counts[pairs], 0)) // _POINTS_AT_ONCE
    cuts = np.flatnonzero(np.diff(chunk)) + 1
    parts = zip(np.split(pairs, cuts), np.split(starts_route, cuts), strict=True)
    return [
        _Chunk(pairs=some, route_of_pair=np.cumsum(starts) - 1, pair_of_route=some[starts]) for some, starts in parts
    ]


def _profiles(options: P452Between, routes: _Routes, findings: TerrainFindings) -> tuple[Joined | None, Ints]:
    """The profiles of the routes that have no gap (None if all have one), and the reason of every route."""
    counts = routes.counts
    points = sampling.points_along(
        routes.latitude_rad, routes.longitude_rad, routes.bearing_rad, routes.length_km, counts
    )
    ground = options.ground_at(points.latitude_deg, points.longitude_deg)
    first = np.cumsum(counts) - counts
    gaps = np.full(len(counts), Reason.COMPUTED, np.int8)
    gaps[np.logical_or.reduceat(np.isnan(ground.height_m), first)] = Reason.VOID
    gaps[np.logical_or.reduceat(ground.is_missing, first)] = Reason.MISSING_TILE
    is_whole = gaps == Reason.COMPUTED
    is_used = is_whole.repeat(counts)
    findings.note(ground, is_used)
    if not is_whole.any():
        return None, gaps
    height_m = surface_heights_m(ground, points.distance_km == 0, is_used, findings)
    used = slice(None) if is_whole.all() else is_used
    distance_km = points.distance_km[used]
    paths = Joined(
        Profile(distance_km, height_m[used], np.zeros(len(distance_km)), ground.zone[used]), counts[is_whole]
    )
    _put_stated_ground(paths, routes.only(is_whole), findings)
    return paths, gaps


def _put_stated_ground(paths: Joined, routes: _Routes, findings: TerrainFindings) -> None:
    """Put the stations' stated ground heights at the ends of the profiles, unless that would bury an antenna.

    A buried antenna would be shielded by a hill that is not there, and its interference would be hidden.
    """
    ends = np.array([paths.first, paths.last])
    read_m = paths.terrain.height_m[ends]
    difference_m = np.nan_to_num(np.abs(routes.ground_m - read_m))
    findings.ground_difference_m = max(findings.ground_difference_m, float(difference_m.max()))
    paths.terrain.height_m[ends] = np.where(routes.ground_m + routes.heights_m > read_m, routes.ground_m, read_m)


def _stations(options: P452Between, routes: _Routes) -> Stations:
    tx_height_m, rx_height_m = routes.heights_m
    return Stations(
        frequency_ghz=math.nan,  # This and the percentage come with each transmission.
        time_percent=math.nan,
        tx_height_m=tx_height_m,
        rx_height_m=rx_height_m,
        vertical=options.polarization == "vertical",
        tx_latitude_rad=routes.latitude_rad,
        tx_longitude_rad=routes.longitude_rad,
        bearing_rad=routes.bearing_rad,
        delta_n=math.nan if options.delta_n is None else options.delta_n,
        n0=math.nan if options.n0 is None else options.n0,
    )
