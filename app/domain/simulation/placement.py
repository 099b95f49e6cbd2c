"""Places drawn uniformly by area round a victim, as distances along the sphere and azimuths, in float32.

Both regions are held in Lambert's azimuthal equal-area projection, whose radius is the chord from the victim.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from app.domain.arrays import Array, Values
from app.domain.errors import InputError
from app.domain.polygons import Shape
from app.domain.simulation.path_loss import Reach
from app.domain.sphere import EARTH_RADIUS_KM, arc_and_bearing, wrap_deg

FARTHEST_KM = 2000.0
_DIAMETER_KM = 2 * EARTH_RADIUS_KM
_EDGE_DEG = 0.05
"""Edges are straight in longitude and latitude. Pieces this short are straight in the projection to about a metre."""


def _chord_km(distance_km: Values) -> Array:
    return np.asarray(_DIAMETER_KM * np.sin(distance_km / _DIAMETER_KM))


def _distance_km(chord_km: Values) -> Array:
    return np.asarray(_DIAMETER_KM * np.arcsin(chord_km / _DIAMETER_KM))


@dataclass(frozen=True)
class Annulus:
    """A ring round the victim."""

    nearest_km: float
    farthest_km: float

    @property
    def area_km2(self) -> float:
        """The area, as in a plane."""
        return math.pi * (self.farthest_km**2 - self.nearest_km**2)

    @property
    def reach(self) -> Reach:
        """The ground that it covers."""
        return Reach(self.nearest_km, self.farthest_km)

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        """Distances in km and azimuths in degrees."""
        inner, outer = (float(_chord_km(km)) ** 2 for km in (self.nearest_km, self.farthest_km))
        outward, around = rng.random((2, count), dtype=np.float32)
        # 1 - outward is never 0, so no transmitter stands exactly on the victim.
        return _distance_km(np.sqrt(inner + (outer - inner) * (1 - outward))), 360 * around


@dataclass(frozen=True)
class Triangles:
    """Polygons, cut into triangles."""

    corners_km: Array
    """By corner, east or north, and triangle."""
    cumulative_km2: Array
    nearest_km: float
    farthest_km: float

    @classmethod
    def of(cls, shapes: Sequence[Shape], latitude_deg: float, longitude_deg: float) -> Self:
        """The union of some polygons, seen from a place."""
        import shapely

        def projected(points: Array) -> Any:
            lon, lat = np.radians(points.T)
            arc, bearing = arc_and_bearing(math.radians(latitude_deg), math.radians(longitude_deg), lat, lon)
            if EARTH_RADIUS_KM * arc.max() > FARTHEST_KM:
                raise InputError(
                    f"The polygon reaches {EARTH_RADIUS_KM * arc.max():,.0f} km from latitude {latitude_deg:g}, "
                    f"longitude {longitude_deg:g}, and the limit is {FARTHEST_KM:,.0f} km. Its positions are "
                    "[longitude, latitude]."
                )
            return np.asarray((_chord_km(EARTH_RADIUS_KM * arc) * [np.sin(bearing), np.cos(bearing)]).T)

        def enclosed(points: Array) -> Any:
            projected(points)  # Refuses a far polygon before its edges are divided.
            outline = shapely.transform(shapely.segmentize(shapely.linestrings(points), _EDGE_DEG), projected)
            # The buffer drops the lines that a repair leaves.
            return shapely.buffer(shapely.make_valid(shapely.Polygon(shapely.get_coordinates(outline))), 0)

        region = shapely.union_all(
            [
                enclosed(outer.points).difference(shapely.union_all([enclosed(hole.points) for hole in holes]))
                for outer, *holes in shapes
            ]
        )
        if region.area == 0:
            raise InputError("The polygon encloses no area.")
        triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(region))
        corners_km = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3].transpose(1, 2, 0)
        return cls(
            corners_km.astype(np.float32),
            np.cumsum(shapely.area(triangles)),
            nearest_km=float(_distance_km(region.distance(shapely.Point(0, 0)))),
            farthest_km=float(_distance_km(np.linalg.norm(corners_km, axis=1).max())),
        )

    @property
    def area_km2(self) -> float:
        """The area on the sphere."""
        return float(self.cumulative_km2[-1])

    @property
    def reach(self) -> Reach:
        """The ground that it covers: a sector, if it lies to one side of the victim."""
        azimuth_deg = np.degrees(np.arctan2(self.corners_km[:, 0], self.corners_km[:, 1], dtype=float)).ravel()
        aside_deg = wrap_deg(azimuth_deg - azimuth_deg[0])
        width_deg = float(np.ptp(aside_deg))
        if width_deg >= 180 or self.nearest_km == 0:
            return Reach(self.nearest_km, self.farthest_km)
        return Reach(self.nearest_km, self.farthest_km, float(azimuth_deg[0] + aside_deg.min()) % 360, width_deg)

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        """Distances in km and azimuths in degrees."""
        chosen = np.searchsorted(self.cumulative_km2, self.area_km2 * rng.random(count))
        first, second, third = self.corners_km[:, :, chosen]
        outward, across = rng.random((2, count), dtype=np.float32)
        east, north = first + np.sqrt(outward) * (second - first + across * (third - second))
        return _distance_km(np.hypot(east, north)), np.degrees(np.arctan2(-east, -north)) + 180


Region = Annulus | Triangles
