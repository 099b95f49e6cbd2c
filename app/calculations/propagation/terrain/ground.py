"""The installed terrain and zones at any places, with what a request wants done where they have gaps."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from app.calculations.core.models import Caveat, Input
from app.calculations.propagation.terrain.given_profile import ZONE_CODES, Zone
from app.datasets import directory
from app.datasets.terrain import elevation, srtm, zones
from app.datasets.terrain.squares import by_square
from app.domain.arrays import Array, Bools, Ints
from app.domain.errors import InputError, MissingDataError
from app.domain.propagation.terrestrial.alignment import Course
from app.domain.propagation.terrestrial.paths import INLAND, SEA
from app.domain.propagation.terrestrial.sampling import crossings_km, point_counts

ZONES_ASSUMED = Caveat(
    code="zones_assumed",
    message="The profile states no zones, so it is taken as inland wherever no raster of zones gives them. "
    "Near or over the sea the loss would be less.",
)
VOIDS_FILLED = Caveat(
    code="terrain_voids_filled",
    message="Voids in the terrain were filled from their edges. A summit inside one would be missed.",
)
_MOST_NAMES = 20
_STRAIGHT_KM = 0.1
"""Over this length a great circle is straight in latitude and longitude."""
_AT_STATION_KM = 0.001


@dataclass(frozen=True)
class Ground:
    """The ground at some places. Heights may be those of the sea's floor."""

    latitude_deg: Array
    longitude_deg: Array
    height_m: Array
    """NaN where the terrain is missing or void."""
    zone: Ints
    is_missing: Bools
    is_taken_as_sea: Bools
    is_filled: Bools
    is_zone_assumed: Bools

    def tile_names(self, chosen: Bools) -> list[str]:
        """The SRTM tiles that some of the places lie in."""
        if not chosen.any():
            return []
        squares = by_square(self.latitude_deg[chosen].round(10), self.longitude_deg[chosen].round(10))
        return list(dict.fromkeys(srtm.tile_name(south, west) for south, west, _ in squares))

    def refuse_gaps(self) -> None:
        """Refuse ground with a missing height anywhere."""
        if self.is_missing.any():
            raise MissingDataError(missing_tiles_message(self.tile_names(self.is_missing)))
        for index in np.flatnonzero(np.isnan(self.height_m)):
            lat, lon = float(self.latitude_deg[index]), float(self.longitude_deg[index])
            raise InputError(
                f"{elevation.name_at(lat, lon)} has a void at {lat:.5f}, {lon:.5f}. Use a void-filled tile, or an "
                "inline profile. With voids: fill, those up to 1 km across are filled.",
                code="terrain_void",
            )

    def warnings(self) -> list[Caveat]:
        """The warnings that missing tiles were taken as sea, and that voids were filled."""
        warnings = []
        if self.is_taken_as_sea.any():
            warnings.append(taken_as_sea(self.tile_names(self.is_taken_as_sea)))
        if self.is_filled.any():
            warnings.append(VOIDS_FILLED)
        return warnings


class GroundOptions(Input):
    """How the installed terrain is read."""

    zone: Zone | None = Field(
        default=None,
        description="The radio-climatic zone of every point. By default the installed terrain has those of the "
        "installed raster of zones, and otherwise is inland.",
    )
    missing_tiles: Literal["refuse", "sea"] | None = Field(
        default=None,
        description="Where no terrain is installed, `sea` takes it as sea at 0 m, with a warning. By default a path "
        "through it is refused.",
    )
    voids: Literal["refuse", "fill"] | None = Field(
        default=None,
        description="Where the terrain has voids, `fill` fills those up to 1 km across, with a warning. By default "
        "a path through one is refused.",
    )

    def ground_at(self, latitude_deg: Array, longitude_deg: Array) -> Ground:
        """The installed terrain at flat arrays of places, with longitudes from -180 to 180."""
        found = elevation.heights_at(latitude_deg, longitude_deg, fill_voids=self.voids == "fill")
        if self.zone is None:
            zone = zones.zones_at(latitude_deg, longitude_deg)
        else:
            zone = np.full(len(latitude_deg), ZONE_CODES[self.zone], np.int8)
        is_taken_as_sea = np.zeros_like(found.is_covered)
        if self.missing_tiles == "sea":
            is_taken_as_sea = ~found.is_covered
            found.height_m[is_taken_as_sea] = 0
            zone[is_taken_as_sea] = SEA
        is_zone_assumed = zone == zones.UNKNOWN
        zone[is_zone_assumed] = INLAND
        return Ground(
            latitude_deg=latitude_deg,
            longitude_deg=longitude_deg,
            height_m=found.height_m,
            zone=zone,
            is_missing=~(found.is_covered | is_taken_as_sea),
            is_taken_as_sea=is_taken_as_sea,
            is_filled=found.is_filled,
            is_zone_assumed=is_zone_assumed,
        )


def raster_distances_km(course: Course, length_km: float) -> Array:
    """The distances at which a path crosses a row or column of the installed terrain, and those halfway between.

    Interpolated heights have their ridges on those lines, so no summit lies between these points.
    """
    even_km = np.linspace(0, length_km, int(point_counts(length_km, _STRAIGHT_KM)))
    lat, lon = course.places_deg(even_km)
    unbroken_lon = np.unwrap(lon, period=360)
    found: list[Array] = [even_km]
    for grid in elevation.grids_near(lat, lon):
        layout = grid.layout
        row, column = layout.position(lat, unbroken_lon, float(lon[0]))
        at_km = np.append(crossings_km(even_km, row, layout.rows), crossings_km(even_km, column, layout.columns))
        is_inside = layout.holds(np.interp(at_km, even_km, row), np.interp(at_km, even_km, column), margin=1)
        found.append(at_km[is_inside & (at_km > _AT_STATION_KM) & (at_km < length_km - _AT_STATION_KM)])
        if len(found[-1]):
            directory.note_used([grid.stored_as])  # It places points even where a finer grid gives their heights.
    lines_km = np.unique(np.concatenate(found).round(9))
    return np.union1d(lines_km, (lines_km[1:] + lines_km[:-1]) / 2)


def _listed(names: list[str]) -> str:
    listing = ", ".join(names[:_MOST_NAMES])
    return f"{listing} and more" if len(names) > _MOST_NAMES else listing


def missing_tiles_message(names: list[str]) -> str:
    """Which tiles are missing, and what to do about it."""
    return (
        f"Missing terrain tiles: {_listed(names)}. Get them from NASA's SRTM collection, or the same area as GeoTIFF "
        "or DTED, and run: radiorel data add FILE. Open sea has no tiles: give missing_tiles: sea."
    )


def taken_as_sea(names: list[str]) -> Caveat:
    """The warning that missing tiles were taken as sea."""
    message = f"Ground without terrain in {_listed(names)} was taken as sea. If there is land, the result is wrong."
    return Caveat(code="missing_tiles_as_sea", message=message)


def depths_replaced(deepest_m: float) -> Caveat:
    """The warning that the sea's surface was used in place of its floor."""
    message = f"Heights down to {deepest_m:.4g} m are the floor of the sea, whose surface was used."
    return Caveat(code="sea_depths_replaced", message=message)


def below_sea_level(lowest_m: float) -> Caveat:
    """The warning that heights which may be depths were taken as land."""
    message = (
        f"Heights down to {lowest_m:.4g} m are taken as land below sea level. If they are depths "
        "of water, the result is wrong: state the zone, so that the sea's surface counts."
    )
    return Caveat(code="below_sea_level", message=message)
