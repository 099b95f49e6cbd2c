"""The terrain under a hop."""

from dataclasses import dataclass, replace

import numpy as np

from app.calculations.core.models import Caveat
from app.calculations.core.work import admit_profile
from app.calculations.degradation.hop.reply import HopPath
from app.calculations.degradation.hop.request import HopRequest
from app.calculations.propagation.terrain.ground import ZONES_ASSUMED, Ground
from app.calculations.propagation.terrain.profile import TerrainSource
from app.domain.errors import InputError, MissingDataError
from app.domain.propagation.p530.clearance import Clearance, Section, section
from app.domain.propagation.terrestrial.alignment import tolerance_km
from app.domain.propagation.terrestrial.paths import Profile

_MIN_POINTS_SHOWN = 201


@dataclass(frozen=True)
class HopTerrain:
    """What is known of the ground from station to station."""

    points: Profile
    ground: Ground | None
    """The installed terrain at the points; None for a given profile and for level ground."""
    warnings: list[Caveat]
    stretch: float = 1.0
    """The factor that made the profile as long as the hop."""


def hop_terrain(request: HopRequest) -> HopTerrain:
    """The profile, stretched to the distance between the stations. One that is not of this path is refused."""
    terrain_data = _as_read(request)
    length_km = request.placed().course().apart_km
    assert length_km is not None
    profile_km = float(terrain_data.points.distance_km[-1])
    if abs(profile_km - length_km) > tolerance_km(length_km):
        message = (
            f"The profile is {profile_km:.4g} km long, and the stations are {length_km:.4g} km apart. Check the "
            "stations' coordinates, and that the profile is of this path."
        )
        raise InputError(message, "profile", code="profile_contradicts_stations")
    distance_km = terrain_data.points.distance_km / profile_km * length_km
    return replace(
        terrain_data, points=replace(terrain_data.points, distance_km=distance_km), stretch=length_km / profile_km
    )


def _as_read(request: HopRequest) -> HopTerrain:
    placed = request.placed()
    terrain = request.terrain()
    if not isinstance(terrain, TerrainSource) or terrain.source == "flat":
        return HopTerrain(placed.profile_of(terrain), None, placed.terrain_warnings(terrain))
    admit_profile(placed.point_count(terrain))
    warnings: list[Caveat] = []
    try:
        points, ground = placed.at_raster_resolution(terrain, warnings)
    except MissingDataError as missing:
        raise missing.amend(lambda fault: replace(fault, message=f"{fault.message} Or give the profile.")) from None
    return HopTerrain(points, ground, [one for one in warnings if one != ZONES_ASSUMED])


def section_of(request: HopRequest, points: Profile) -> Section:
    """The path section over a profile. A station stands on its given ground, or else on the profile's."""
    tx_ground_m = float(points.height_m[0]) if request.tx_ground_m is None else request.tx_ground_m
    rx_ground_m = float(points.height_m[-1]) if request.rx_ground_m is None else request.rx_ground_m
    altitudes_m = (tx_ground_m + request.tx_height_m, rx_ground_m + request.rx_height_m)
    exact = section(points.distance_km, points.height_m, points.clutter_m, altitudes_m, request.frequency_mhz / 1000)
    return replace(exact, uncertainty_m=request.obstacle_uncertainty_m)


def path_columns(
    request: HopRequest, terrain_data: HopTerrain, section: Section, median: Clearance, low: Clearance
) -> HopPath:
    """The path section as the reply shows it, to the centimetre. Installed terrain is thinned to the request's step."""
    shown = np.arange(len(section.distance_km))
    if terrain_data.ground is not None:
        even_km = np.linspace(
            0, section.length_km, max(request.placed().point_count(request.terrain()), _MIN_POINTS_SHOWN)
        )
        shown = np.unique(
            np.searchsorted(section.distance_km, np.append(even_km, [median.distance_km, low.distance_km]))
        )
    return HopPath(
        distance_km=np.round(section.distance_km[shown], 5),
        ground_m=np.round(section.ground_m[shown], 2),
        obstacle_m=np.round(section.obstacle_m[shown], 2),
        bulge_m=np.round(section.bulge_m(median.k_factor)[shown], 2),
        low_k_bulge_m=np.round(section.bulge_m(low.k_factor)[shown], 2),
        ray_m=np.round(section.ray_m[shown], 2),
        fresnel_radius_m=np.round(section.fresnel_radius_m[shown], 2),
    )
