"""The route that returns the terrain profile of a path."""

from pydantic import Field

from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite
from app.calculations.core.columns import Column
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Result
from app.calculations.core.work import Work
from app.calculations.propagation.terrain.profile import Placed, TerrainSource


class ProfileRequest(WithAccept, Placed):
    """A path whose terrain is wanted."""

    profile: TerrainSource = Field(default=TerrainSource(source="srtm"), description="Where the heights come from.")

    def work(self) -> Work:
        return {"path_points": self.point_count(self.profile)}


class ProfileReply(Result):
    """The points of a path. `distance_km` and `height_m` are a `profile` for the terrestrial methods."""

    length_km: Figure[float] = Field(description="The length of the path.")
    azimuth_deg: Figure[float] = Field(description="Azimuth of the path at the transmitter, east of true north.")
    distance_km: Figure[Column] = Field(description="Each point's distance from the transmitter.")
    height_m: Figure[Column] = Field(description="The ground above sea level.")
    latitude_deg: Figure[Column] = Field(description="Each point's latitude.")
    longitude_deg: Figure[Column] = Field(description="Each point's longitude.")


_PLACES = {
    "tx_latitude_deg": 38.863,
    "tx_longitude_deg": -77.067,
    "rx_latitude_deg": 38.409,
    "rx_longitude_deg": -77.107,
}


@calculation(
    "propagation/profile",
    examples={
        "Level ground (use `terrain` once you have added tiles)": _PLACES
        | {"profile": {"source": "flat", "step_km": 5}}
    },
)
def profile(request: ProfileRequest) -> ProfileReply:
    """Terrain profile

    Heights along the great circle, from the terrain in the data directory. A missing tile or a void is refused,
    unless the request says what to do with it. Where a tile has the floor of the sea, the surface is given.
    Heights are interpolated by P.1144.
    """
    points = request.profile_of(request.profile)
    course = request.course()
    lat, lon = course.places_deg(points.distance_km).round(8)
    return ProfileReply(
        length_km=points.distance_km[-1],
        azimuth_deg=course.azimuth_deg,
        distance_km=points.distance_km,
        height_m=points.height_m,
        latitude_deg=lat,
        longitude_deg=lon,
        method=cite("P.1144", "Annex 1, bilinear interpolation"),
        warnings=request.terrain_warnings(request.profile),
    )
