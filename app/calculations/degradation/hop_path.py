"""The terrain under a hop."""

from dataclasses import replace

import numpy as np

from app.calculations.core.models import Caveat
from app.calculations.degradation.hop_reply import HopPath
from app.calculations.degradation.hop_request import HopRequest
from app.calculations.propagation.terrain import TerrainSource
from app.domain.errors import InputError, MissingDataError
from app.domain.propagation.p530.clearance import Section, section
from app.domain.propagation.terrestrial.alignment import slack_km
from app.domain.propagation.terrestrial.paths import Profile

_SAME_GROUND_M = 10.0
_WIDEST_STEP_KM = 2.0
_FEWEST_POINTS = 10
_FINE_STEP_KM = 0.1
"""Points this close together are enough on a short path, however few they are."""


def section_of(request: HopRequest, warnings: list[Caveat]) -> Section:
    """The cut from station to station. A profile that is not of this path is refused."""
    points = _profile(request)
    length_km = request.placed().course().apart_km
    assert length_km is not None
    profile_km = float(points.distance_km[-1])
    if abs(profile_km - length_km) > slack_km(length_km):
        message = f"The profile is {profile_km:.4g} km long, and the stations are {length_km:.4g} km apart."
        raise InputError(message, "profile", code="profile_contradicts_stations")
    warnings += request.placed().terrain_warnings(request.terrain())
    warnings += _doubts(request, points)
    tx_ground_m = float(points.height_m[0]) if request.tx_ground_m is None else request.tx_ground_m
    rx_ground_m = float(points.height_m[-1]) if request.rx_ground_m is None else request.rx_ground_m
    return section(
        points.distance_km / profile_km * length_km,  # stretched to the distance between the stations
        points.height_m,
        points.clutter_m,
        (tx_ground_m + request.tx_height_m, rx_ground_m + request.rx_height_m),
        request.frequency_mhz / 1000,
    )


def _profile(request: HopRequest) -> Profile:
    try:
        return request.placed().profile_of(request.terrain())
    except MissingDataError as missing:
        raise missing.amend(lambda fault: replace(fault, message=f"{fault.message} Or give the profile.")) from None


def ground_caveats(request: HopRequest, low_k: float) -> list[Caveat]:
    """A station's ground that differs from the profile's blocks if the path would not be clear on the profile's."""
    differing = ground_differences(request)
    if not differing:
        return []
    cut = section_of(request.model_copy(update={"tx_ground_m": None, "rx_ground_m": None}), warnings=[])
    is_clear = cut.clearance(request.median_k).ratio >= request.min_clearance_ratio
    is_clear_at_low_k = cut.clearance(low_k).ratio >= request.min_low_k_clearance_ratio
    return [one.advisory() for one in differing] if is_clear and is_clear_at_low_k else differing


def ground_differences(request: HopRequest) -> list[Caveat]:
    """A caveat for each station whose given ground is not the profile's."""
    caveats = []
    for field, station, end in (("tx_ground_m", "transmitter", 0), ("rx_ground_m", "receiver", -1)):
        if (given_m := getattr(request, field)) is None:
            continue
        profile_m = float(_profile(request).height_m[end])
        if abs(given_m - profile_m) > _SAME_GROUND_M:
            message = (
                f"The {station}'s ground is given as {given_m:.4g} m, and the profile has {profile_m:.4g} m there. "
                "The antenna stands on the given height, so check that the profile is of this path and this direction."
            )
            caveats.append(Caveat(code="station_ground_differs", message=message, location=field))
    return caveats


def _doubts(request: HopRequest, points: Profile) -> list[Caveat]:
    if isinstance(request.profile, TerrainSource) and request.profile.source == "flat":
        return [Caveat(code="level_ground_assumed", message="The clearance is over level ground, not real terrain.")]
    step_km = float(points.step_km.max())
    if step_km > _WIDEST_STEP_KM or (len(points.distance_km) < _FEWEST_POINTS and step_km > _FINE_STEP_KM):
        message = f"The profile's points are up to {step_km:.3g} km apart. An obstacle between them is not seen."
        return [Caveat(code="coarse_profile", message=message)]
    return []


def path_columns(cut: Section, median_k: float, low_k: float) -> HopPath:
    """The cut as the reply shows it, to the centimetre."""
    return HopPath(
        distance_km=np.round(cut.distance_km, 5),
        ground_m=np.round(cut.ground_m, 2),
        obstacle_m=np.round(cut.obstacle_m, 2),
        bulge_m=np.round(cut.bulge_m(median_k), 2),
        low_k_bulge_m=np.round(cut.bulge_m(low_k), 2),
        ray_m=np.round(cut.ray_m, 2),
        fresnel_radius_m=np.round(cut.fresnel_radius_m, 2),
    )
