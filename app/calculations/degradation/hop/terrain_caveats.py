"""Caveats on the terrain under a hop. Each blocks only if what is not known could change the verdict."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from app.calculations.core.models import Caveat
from app.calculations.degradation.hop.case import Case
from app.calculations.degradation.hop.path import HopTerrain, hop_terrain, section_of
from app.calculations.propagation.terrain.ground import Ground
from app.calculations.propagation.terrain.profile import TerrainSource
from app.domain.arrays import Bools
from app.domain.errors import InputError, MissingDataError
from app.domain.propagation.p530.clearance import hidden_obstacle_m
from app.domain.propagation.terrestrial.paths import SEA, Profile

SAME_GROUND_M = 10.0
_NARROW_ZONE_MHZ = 13_000
_USUAL_ERROR_M = 3.0
_WIDEST_STEP_KM = 2.0
_MIN_POINTS = 10
_FINE_STEP_KM = 0.1
"""Points this close together are enough on a short path, however few they are."""


def terrain_caveats(case: Case, terrain_data: HopTerrain) -> Iterator[Caveat]:
    """What was assumed about the terrain, and whether the verdict depends on it."""
    yield from terrain_data.warnings
    if terrain_data.ground is None:
        yield from _sparse_profile(case, terrain_data)
    else:
        yield from _filled_voids(case, terrain_data.points, terrain_data.ground)
        yield from _land_taken_as_sea(case, terrain_data.points, terrain_data.ground)
    yield from _ground_differences(case, terrain_data.points)
    yield from _uncertain_obstacles(case)


def _uncertain_obstacles(case: Case) -> Iterator[Caveat]:
    """A narrow Fresnel zone that is cleared by less than a usual error of the profile (P.530 § 2.2.2.1)."""
    if case.request.frequency_mhz <= _NARROW_ZONE_MHZ or "obstacle_uncertainty_m" in case.request.model_fields_set:
        return
    if case.first_failure_in(replace(case, section=replace(case.section, uncertainty_m=_USUAL_ERROR_M))):
        message = (
            f"The hop would fail with obstacles {_USUAL_ERROR_M:g} m higher. Give the accuracy of the profile's "
            "heights as obstacle_uncertainty_m."
        )
        yield Caveat(code="obstacle_heights_uncertain", message=message, location="obstacle_uncertainty_m")


def _sparse_profile(case: Case, terrain_data: HopTerrain) -> Iterator[Caveat]:
    points = terrain_data.points
    is_known = np.ones(len(points.distance_km), dtype=bool)
    step_km = round(float(points.step_km.max()) / terrain_data.stretch, 9)
    if isinstance(case.request.profile, TerrainSource):
        is_known[1:-1] = False
        code, message = "level_ground_assumed", "The clearance is over level ground, not real terrain."
    elif step_km > _WIDEST_STEP_KM or (len(is_known) < _MIN_POINTS and step_km > _FINE_STEP_KM):
        code = "coarse_profile"
        message = f"The profile's points are up to {step_km:.3g} km apart. An obstacle between them would be missed."
    else:
        return
    caveat = Caveat(code=code, message=message, location="profile")
    if installed := _over_installed_terrain(case):
        yield case.blocking_if_fails(
            caveat, installed, "Over the installed terrain", "Omit profile to use that terrain."
        )
    else:
        remedy = "Give a finer profile, or install terrain. Over water, state the zone sea."
        yield case.blocking_if_fails(caveat, *_with_hidden_obstacles(case, points, is_known), remedy)


def _over_installed_terrain(case: Case) -> Case | None:
    """None if the installed terrain has a gap on the path."""
    request = case.request.model_copy(update={"profile": None})
    with suppress(MissingDataError, InputError):
        return replace(case, section=section_of(request, hop_terrain(request).points))
    return None


def _with_hidden_obstacles(case: Case, points: Profile, is_known: Bools) -> tuple[Case, str]:
    """The worst case between the known points, and its name."""

    def where(mask: Bools) -> Bools:
        return np.interp(case.section.distance_km, points.distance_km, mask) > 0

    height_m = hidden_obstacle_m(points.distance_km[is_known], points.height_m[is_known], case.section.distance_km)
    height_m *= where(points.zone != SEA)
    if not is_known.all():
        height_m *= where(~is_known)
    condition = f"With unseen obstacles of up to {height_m.max():.0f} m, which is radiorel's estimate"
    return replace(case, section=case.section.with_obstacles(height_m)), condition


def _filled_voids(case: Case, points: Profile, ground: Ground) -> Iterator[Caveat]:
    is_known = ~ground.is_filled
    is_known[[0, -1]] = True
    if is_known.all():
        return
    caveat = Caveat(
        code="terrain_gap",
        message="The ray passes low over a void in the terrain data, which was filled.",
        location="profile.voids",
    )
    yield from case.only_if_fails(caveat, *_with_hidden_obstacles(case, points, is_known), "Use void-free terrain.")


def _land_taken_as_sea(case: Case, points: Profile, ground: Ground) -> Iterator[Caveat]:
    """Missing terrain cannot be sea if the land runs up to its edge, or if a station takes its ground from it."""
    is_missing = ground.is_taken_as_sea
    is_edge = is_missing[1:] != is_missing[:-1]
    edge_m = np.maximum(points.height_m[1:], points.height_m[:-1])[is_edge].max(initial=0)
    stations = ((0, case.request.tx_ground_m), (-1, case.request.rx_ground_m))
    if edge_m > SAME_GROUND_M:
        reason = f"the ground at its edge is {edge_m:.0f} m high. Install the missing terrain."
    elif any(is_missing[end] and ground_m is None for end, ground_m in stations):
        reason = "a station stands on it. Install the missing terrain, or give the ground of an offshore station."
    else:
        return
    message = f"Missing terrain was taken as sea, but {reason}"
    yield Caveat(code="terrain_gap", message=message, location="profile.missing_tiles")


def _ground_differences(case: Case, points: Profile) -> Iterator[Caveat]:
    """A caveat for each station whose given ground is not the profile's."""
    for field, station, end in (("tx_ground_m", "transmitter", 0), ("rx_ground_m", "receiver", -1)):
        given_m = getattr(case.request, field)
        profile_m = float(points.height_m[end])
        if given_m is None or abs(given_m - profile_m) <= SAME_GROUND_M:
            continue
        message = (
            f"The {station}'s ground is given as {given_m:.4g} m, and the profile has {profile_m:.4g} m there. "
            "The antenna stands on the given height, so check that the profile is of this path and this direction."
        )
        caveat = Caveat(code="station_ground_differs", message=message, location=field)
        on_profile = case.request.model_copy(update={"tx_ground_m": None, "rx_ground_m": None})
        worst = replace(case, section=section_of(on_profile, points))
        yield case.blocking_if_fails(caveat, worst, "On the profile's ground", "Correct the ground or the profile.")
