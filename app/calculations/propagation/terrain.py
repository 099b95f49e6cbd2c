"""The terrain of a path: given inline, read from SRTM tiles, or flat."""

import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Discriminator, Field, Tag, model_validator

from app.calculations.core.columns import Column
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Input, Method, Notice, Result
from app.calculations.core.quantities import Latitude, Longitude
from app.calculations.core.rules import needs, one_of, unused
from app.calculations.core.work import Work, admit_profile
from app.datasets import srtm
from app.domain.errors import InputError
from app.domain.propagation.terrestrial.paths import COASTAL_LAND, INLAND, SEA, Profile
from app.domain.sphere import EARTH_RADIUS_KM, arc_and_bearing, destination

Zone = Literal["inland", "coastal_land", "sea"]
GroundHeight = Annotated[float, Field(ge=-500, le=9000)]
ClutterHeight = Annotated[float, Field(ge=0, le=1000)]
ZONE_CODES = {"inland": INLAND, "coastal_land": COASTAL_LAND, "sea": SEA}
TX_PLACE, RX_PLACE = ("tx_latitude_deg", "tx_longitude_deg"), ("rx_latitude_deg", "rx_longitude_deg")
ZONES_ASSUMED = Notice(
    code="zones_assumed",
    message="The profile states no zones, so it is taken as inland. Near or over the sea the loss would be less.",
)


class InlineProfile(Input):
    """Points from the transmitter to the receiver. In a plan: `{file: PATH}`."""

    distance_km: list[Annotated[float, Field(ge=0, le=10_000)]] = Field(
        min_length=3, description="Distance from the transmitter, d: 0, then rising by at least 1 mm."
    )
    height_m: list[GroundHeight] = Field(description="Ground above sea level, h.")
    clutter_height_m: list[ClutterHeight] | None = Field(default=None, description="Representative clutter on it, R.")
    zone: list[Zone] | None = Field(default=None, description="Radio-climatic zone: A2, A1 or B.")

    @model_validator(mode="after")
    def _same_points(self) -> Self:
        count = len(self.distance_km)
        for name in ("height_m", "clutter_height_m", "zone"):
            if (values := getattr(self, name)) is not None and len(values) != count:
                raise InputError(f"This has {len(values)} values, and distance_km has {count}.", name)
        return self

    def build(self) -> Profile:
        """The profile for the methods."""
        count = len(self.distance_km)
        distance, height = np.fromiter(self.distance_km, float, count), np.fromiter(self.height_m, float, count)
        if distance[0]:
            raise InputError("The profile must start at 0, at the transmitter.", "profile", "distance_km", 0)
        if not (rising := distance[1:] - distance[:-1] >= 1e-6).all():
            raise InputError("The distances must rise.", "profile", "distance_km", int(rising.argmin()) + 1)
        clutter, zone = self.clutter_height_m or (), self.zone
        uniform = not zone or zone.count(zone[0]) == count
        return Profile(
            distance,
            height,
            np.fromiter(clutter, float, count) if any(clutter) else np.zeros(count),
            np.full(count, ZONE_CODES[zone[0]] if zone else INLAND, np.int8)
            if uniform
            else np.fromiter(map(ZONE_CODES.__getitem__, zone or ()), np.int8, count),
        )


class TerrainSource(Input):
    """A profile that the service makes along the great circle."""

    source: Literal["srtm", "flat"] = Field(description="The SRTM tiles in the data directory, or level ground.")
    step_km: float = Field(default=0.1, ge=0.001, le=100, description="The greatest spacing of the points.")
    length_km: float | None = Field(
        default=None, ge=0.01, le=10_000, description="By default, to the receiver's place."
    )
    height_m: GroundHeight = Field(default=0, description="For `flat`, the ground above sea level.")
    clutter_height_m: ClutterHeight = Field(default=0, description="Representative clutter at every point.")
    zone: Zone | None = Field(default=None, description="The radio-climatic zone of every point.")

    @model_validator(mode="after")
    def _height_only_if_flat(self) -> Self:
        if self.source == "srtm":
            unused(self, ["height_m"], "with SRTM tiles")
        return self


def _kind(value: Any) -> str:
    is_source = "source" in value if isinstance(value, dict) else isinstance(value, TerrainSource)
    return "TerrainSource" if is_source else "InlineProfile"


Terrain = Annotated[
    Annotated[InlineProfile, Tag("InlineProfile")] | Annotated[TerrainSource, Tag("TerrainSource")],
    Discriminator(_kind),
]


class Placed(Input):
    """Where a path lies. Inside a contour these are left out."""

    tx_latitude_deg: Latitude | None = Field(default=None, description="Transmitter latitude, north positive.")
    tx_longitude_deg: Longitude | None = Field(default=None, description="Transmitter longitude, east positive.")
    rx_latitude_deg: Latitude | None = Field(default=None, description="Receiver latitude, north positive.")
    rx_longitude_deg: Longitude | None = Field(default=None, description="Receiver longitude, east positive.")
    azimuth_deg: float | None = Field(default=None, ge=0, le=360, description="Or the path's direction, east of north.")

    def course(self) -> tuple[float, float, float, float | None]:
        """The start and the bearing in radians, and the distance to the receiver's place if that is given."""
        if None in (self.tx_latitude_deg, self.tx_longitude_deg):
            needs(self, TX_PLACE, "to place the path")
        if (self.rx_latitude_deg is None) != (self.rx_longitude_deg is None) or (self.rx_latitude_deg is None) == (
            self.azimuth_deg is None
        ):
            one_of(self, RX_PLACE, "azimuth_deg")
        lat, lon = math.radians(self.tx_latitude_deg or 0), math.radians(self.tx_longitude_deg or 0)
        if self.azimuth_deg is not None:
            return lat, lon, math.radians(self.azimuth_deg), None
        arc, bearing = arc_and_bearing(
            lat, lon, math.radians(self.rx_latitude_deg or 0), math.radians(self.rx_longitude_deg or 0)
        )
        return lat, lon, float(bearing), EARTH_RADIUS_KM * float(arc)

    def _extent(self, source: TerrainSource) -> tuple[float, int]:
        length = source.length_km or self.course()[3]
        if length is None:
            raise InputError("Give the length, or the receiver's place.", "profile", "length_km", code="missing_field")
        if not 0.01 <= length <= 10_000:
            raise InputError(f"The stations are {length:g} km apart; a path is from 0.01 to 10,000 km.", "profile")
        return length, max(math.ceil(length / source.step_km - 1e-9), 2) + 1

    def point_count(self, terrain: InlineProfile | TerrainSource) -> int:
        """How many points a profile has or will have; 0 if the request is yet to be refused for another reason."""
        try:
            return len(terrain.distance_km) if isinstance(terrain, InlineProfile) else self._extent(terrain)[1]
        except InputError:
            return 0

    def profile_of(self, terrain: InlineProfile | TerrainSource) -> Profile:
        """The points of a profile."""
        admit_profile(self.point_count(terrain))
        if isinstance(terrain, InlineProfile):
            return terrain.build()
        length, count = self._extent(terrain)
        distance = np.linspace(0, length, count).round(12)
        height = np.full(count, float(terrain.height_m))
        if terrain.source == "srtm":
            height = srtm.heights_m(*np.degrees(destination(*self.course()[:3], distance / EARTH_RADIUS_KM)))
        zone = np.full(count, ZONE_CODES[terrain.zone or "inland"], np.int8)
        return Profile(distance, height, np.full(count, float(terrain.clutter_height_m)), zone)


class ProfileRequest(Placed):
    """A path whose terrain is wanted."""

    profile: TerrainSource = Field(default=TerrainSource(source="srtm"), description="Where the heights come from.")

    def work(self) -> Work:
        return {"path_points": self.point_count(self.profile)}


class ProfileReply(Result):
    """The points of a path. `distance_km` and `height_m` are a `profile` for the terrestrial methods."""

    length_km: float = Field(description="The length of the path.")
    azimuth_deg: float = Field(description="Its direction at the transmitter, east of true north.")
    distance_km: Column = Field(description="Each point's distance from the transmitter.")
    height_m: Column = Field(description="The ground above sea level.")
    latitude_deg: Column = Field(description="Each point's latitude.")
    longitude_deg: Column = Field(description="Each point's longitude.")


_PLACES = {
    "tx_latitude_deg": 38.863,
    "tx_longitude_deg": -77.067,
    "rx_latitude_deg": 38.409,
    "rx_longitude_deg": -77.107,
}


@calculation(
    "propagation/profile",
    examples={
        "Level ground (use `srtm` once you have added tiles)": _PLACES | {"profile": {"source": "flat", "step_km": 5}}
    },
)
def profile(request: ProfileRequest) -> ProfileReply:
    """Terrain profile

    Heights along the great circle, from the SRTM tiles in the data directory. A missing tile or a void is reported,
    never taken as sea level.
    """
    points, course = request.profile_of(request.profile), request.course()
    lat, lon = np.degrees(destination(*course[:3], points.distance_km / EARTH_RADIUS_KM)).round(8)
    return ProfileReply(
        length_km=points.distance_km[-1],
        azimuth_deg=math.degrees(course[2]),
        distance_km=points.distance_km,
        height_m=points.height_m,
        latitude_deg=lat,
        longitude_deg=lon,
        method=Method(recommendation="ITU-R P.1144", edition="12", section="Annex 1, bilinear interpolation"),
    )
