"""The terrain of a path: given inline, read from the installed terrain, or flat."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Discriminator, Field, Tag, model_validator

from app.calculations.core.models import Caveat
from app.calculations.core.rules import needs, one_of, unused
from app.calculations.core.work import admit, admit_profile
from app.calculations.propagation.terrain.given_profile import ZONE_CODES, ClutterHeight, InlineProfile
from app.calculations.propagation.terrain.ground import (
    ZONES_ASSUMED,
    Ground,
    GroundOptions,
    below_sea_level,
    depths_replaced,
    raster_distances_km,
)
from app.calculations.shared.place import OnTheGround, OptionalEnds
from app.datasets.terrain import zones
from app.domain.arrays import Array, Ints
from app.domain.errors import InputError
from app.domain.propagation.terrestrial.alignment import Course
from app.domain.propagation.terrestrial.heights import LOWEST_LAND_M, at_the_surface
from app.domain.propagation.terrestrial.paths import INLAND, SEA, Profile
from app.domain.propagation.terrestrial.sampling import LONGEST_KM, SHORTEST_KM, point_counts

GroundHeight = Annotated[float, Field(ge=LOWEST_LAND_M, le=9000)]
TX_PLACE = ("tx_latitude_deg", "tx_longitude_deg")
RX_PLACE = ("rx_latitude_deg", "rx_longitude_deg")
_WIDEST_USUAL_STEP_KM = 1.0
_LEVEL_WITHIN_M = 15.0


class TerrainSource(GroundOptions):
    """A profile that the service makes along the great circle."""

    source: Literal["srtm", "flat", "terrain"] = Field(
        description="`terrain` is all that is installed, as SRTM, GeoTIFF or DTED, and `srtm` means the same. "
        "`flat` is level ground."
    )
    step_km: float = Field(
        default=0.1,
        ge=0.001,
        le=100,
        description="The greatest spacing of the points. A hop's clearance is found at the terrain's own resolution.",
    )
    length_km: float | None = Field(
        default=None, ge=0.01, le=10_000, description="The path's length. By default it ends at the receiver."
    )
    height_m: GroundHeight = Field(default=0, description="For `flat`, the ground above sea level.")
    clutter_height_m: ClutterHeight = Field(default=0, description="Representative clutter at every point.")

    @model_validator(mode="after")
    def _only_what_the_source_uses(self) -> Self:
        if self.source != "flat":
            unused(self, ["height_m"], "with the installed terrain")
        else:
            unused(self, ["missing_tiles", "voids"], "with level ground")
        return self


def _kind(value: Any) -> str:
    is_source = "source" in value if isinstance(value, dict) else isinstance(value, TerrainSource)
    return "TerrainSource" if is_source else "InlineProfile"


Terrain = Annotated[
    Annotated[InlineProfile, Tag("InlineProfile")] | Annotated[TerrainSource, Tag("TerrainSource")],
    Discriminator(_kind),
]


# Each request of a batch asks for its course several times.
_course_between = lru_cache(maxsize=1024)(Course.between)


def _at_the_surface(points: Profile, course: Course | None, warnings: list[Caveat], *, land_is_sure: bool) -> Profile:
    """The profile with the sea's surface in place of its floor. Land below sea level stays.

    Unless `land_is_sure`, that land may be water after all, which gives a warning.
    """
    found = at_the_surface(points, course)
    if found.deepest_floor_m is not None:
        warnings.append(depths_replaced(found.deepest_floor_m))
    if found.lowest_land_m is not None and not land_is_sure:
        warnings.append(below_sea_level(found.lowest_land_m))
    return found.profile


def _mapped_zones(points: Profile, course: Course | None) -> Ints:
    """The raster's zones along a given profile. They are unknown unless the receiver's place confirms where it lies."""
    if course is not None and course.confirms(float(points.distance_km[-1])) and zones.path().is_file():
        return zones.zones_at(*course.places_deg(points.distance_km))
    return np.full_like(points.zone, zones.UNKNOWN)


def _zoned(points: Profile, zone: Ints, course: Course | None, warnings: list[Caveat]) -> Profile:
    """The surface of a profile whose zones are not stated point by point, and may be unknown."""
    is_unknown = zone == zones.UNKNOWN
    if is_unknown.any():
        warnings.insert(0, ZONES_ASSUMED)
    # A cell of the raster, or one zone for every point, may well hold water where it is called coastal.
    land_is_sure = not ((points.height_m < 0) & (zone != INLAND) & (zone != SEA)).any()
    return _at_the_surface(
        replace(points, zone=np.where(is_unknown, INLAND, zone)), course, warnings, land_is_sure=land_is_sure
    )


class Placed(OptionalEnds, OnTheGround):
    """Where a path lies. A contour places its paths itself, so these fields are left out there."""

    azimuth_deg: float | None = Field(
        default=None,
        ge=0,
        le=360,
        description="The path's direction, east of true north, instead of the receiver's coordinates.",
    )

    def course(self) -> Course:
        """Where the path starts and heads. A request that does not say so, or says it twice, is refused."""
        if None in (self.tx_latitude_deg, self.tx_longitude_deg):
            needs(self, TX_PLACE, "to place the path")
        if not self.has_one_direction():
            one_of(self, RX_PLACE, "azimuth_deg")
        course = self._course_if_placed()
        assert course is not None
        return course

    def has_one_direction(self) -> bool:
        """Whether the request gives either the receiver's whole place or an azimuth, and nothing of the other."""
        if self.azimuth_deg is None:
            return self.rx_latitude_deg is not None and self.rx_longitude_deg is not None
        return self.rx_latitude_deg is None and self.rx_longitude_deg is None

    def _course_if_placed(self) -> Course | None:
        """The course, or None if the request does not give it. P.1546 does not require places."""
        lat, lon = self.tx_latitude_deg, self.tx_longitude_deg
        if lat is None or lon is None:
            return None
        if self.rx_latitude_deg is not None and self.rx_longitude_deg is not None:
            return _course_between(lat, lon, self.rx_latitude_deg, self.rx_longitude_deg)
        if self.azimuth_deg is not None:
            return Course(math.radians(lat), math.radians(lon), math.radians(self.azimuth_deg), None)
        return None

    def _extent(self, source: TerrainSource) -> tuple[float, int]:
        """The length in km of a profile that is to be made, and the number of its points."""
        length = self.course().apart_km if source.length_km is None else source.length_km
        if length is None:
            raise InputError(
                "Give the path length, or the receiver's coordinates.", "profile", "length_km", code="missing_field"
            )
        if not SHORTEST_KM <= length <= LONGEST_KM:
            raise InputError(f"The stations are {length:g} km apart; a path is from 0.01 to 10,000 km.", "profile")
        return length, int(point_counts(length, source.step_km))

    def point_count(self, terrain: InlineProfile | TerrainSource) -> int:
        """How many points a profile has or will have; 0 if the request is yet to be refused for another reason."""
        if isinstance(terrain, InlineProfile):
            return len(terrain.distance_km)
        try:
            _, count = self._extent(terrain)
        except InputError:
            return 0
        return count

    def profile_of(self, terrain: InlineProfile | TerrainSource) -> Profile:
        """The points of a profile, from the transmitter on. One that contradicts the stations is refused."""
        admit_profile(self.point_count(terrain))
        return self._surface(terrain, [])

    def terrain_warnings(self, terrain: InlineProfile | TerrainSource, zones_count: bool = False) -> list[Caveat]:
        """What was changed in a profile, or is suspect in it. Assumed zones are reported only if `zones_count`."""
        warnings: list[Caveat] = []
        if isinstance(terrain, InlineProfile) and terrain.is_used_as_given() and terrain.zone is not None:
            length_km = terrain.distance_km[-1]
        else:
            length_km = float(self._surface(terrain, warnings).distance_km[-1])
        if not zones_count and ZONES_ASSUMED in warnings:
            warnings.remove(ZONES_ASSUMED)
        return warnings + self._length_warnings(length_km)

    def _length_warnings(self, length_km: float) -> list[Caveat]:
        """A warning if the receiver's place is given, and is not about as far away as the profile is long."""
        course = self._course_if_placed()
        if course is None or course.apart_km is None or course.confirms(length_km):
            return []
        message = (
            f"The stations are {course.apart_km:.4g} km apart, but the profile is {length_km:.4g} km long. The "
            "profile's length is used: check that it is for this path."
        )
        return [Caveat(code="profile_length_differs", message=message)]

    def _surface(self, terrain: InlineProfile | TerrainSource, warnings: list[Caveat]) -> Profile:
        """The ground or sea surface, from the transmitter on. What had to be assumed is added to `warnings`."""
        course = self._course_if_placed()
        if isinstance(terrain, InlineProfile):
            points = terrain.along(course, warnings)
            if terrain.zone is not None:
                return _at_the_surface(points, course, warnings, land_is_sure=True)
            zone = _mapped_zones(points, course)
            return _zoned(points, zone, course, warnings)
        length, count = self._extent(terrain)
        distance = np.linspace(0, length, count).round(12)
        if terrain.source == "flat":
            clutter = np.full(count, float(terrain.clutter_height_m))
            if terrain.zone is None:
                warnings.append(ZONES_ASSUMED)
            zone = np.full(count, ZONE_CODES["inland" if terrain.zone is None else terrain.zone], np.int8)
            return Profile(distance, np.full(count, float(terrain.height_m)), clutter, zone)
        points, _ = self._installed(terrain, distance, warnings)
        if distance[1] > _WIDEST_USUAL_STEP_KM and np.ptp(points.height_m) > _LEVEL_WITHIN_M:
            message = (
                "The terrain is read at points over 1 km apart. Hills between them are missed, with their loss. Give "
                "a smaller `step_km`."
            )
            warnings.append(Caveat(code="coarse_terrain_step", message=message))
        return points

    def at_raster_resolution(self, terrain: TerrainSource, warnings: list[Caveat]) -> tuple[Profile, Ground]:
        """The installed terrain with every summit that it has on the path, whatever the step."""
        length, _ = self._extent(terrain)
        distance = raster_distances_km(self.course(), length)
        admit([{"path_points": len(distance)}])
        return self._installed(terrain, distance, warnings)

    def _installed(self, terrain: TerrainSource, distance_km: Array, warnings: list[Caveat]) -> tuple[Profile, Ground]:
        course = self.course()
        ground = terrain.ground_at(*course.places_deg(distance_km))
        ground.refuse_gaps()
        warnings += ground.warnings()
        clutter = np.full(len(distance_km), float(terrain.clutter_height_m))
        zone = np.where(ground.is_zone_assumed, zones.UNKNOWN, ground.zone)
        return _zoned(Profile(distance_km, ground.height_m, clutter, ground.zone), zone, course, warnings), ground
