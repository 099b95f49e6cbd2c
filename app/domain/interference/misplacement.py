"""Whether stations lie outside a register's area, and whether an error in their coordinates would explain that."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from app.domain.arrays import Array
from app.domain.interference.links import position_km
from app.domain.sphere import EARTH_RADIUS_KM

CoordinateError: TypeAlias = Literal["longitude_sign", "latitude_sign", "both_signs", "swapped"]
CORRECTIONS: dict[CoordinateError, str] = {
    "longitude_sign": "the other sign of its longitude (west is negative)",
    "latitude_sign": "the other sign of its latitude (south is negative)",
    "both_signs": "the other sign of both coordinates (south and west are negative)",
    "swapped": "its latitude and longitude exchanged",
}
ISOLATED_KM = 100.0
"""A station with one of the register nearer than this is taken to be where it was meant."""
_NEARER = 4.0
"""How many times nearer to the register a corrected place must be."""
_CUBE_KM = 10.0
_PAIRS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Misplacement:
    """A station that is far from a register, and would be within it after a correction."""

    station: int
    error: CoordinateError
    distance_km: float
    corrected_distance_km: float


class Cover:
    """Where a register has stations.

    Only one station is kept of each cube of 10 km, so a distance can be too long by the cube's diagonal, 17 km.
    """

    def __init__(self, stations_km: Array) -> None:
        # Fewer than 10,000 cubes span the Earth, so this gives each cube a number of its own.
        cubes = np.floor(stations_km / _CUBE_KM) @ [1e8, 1e4, 1]
        _, firsts = np.unique(cubes, return_index=True)
        self._directions = stations_km[firsts] / EARTH_RADIUS_KM

    def distance_km(self, latitude_deg: Array, longitude_deg: Array) -> Array:
        """From each place to the nearest station, over the ground."""
        directions = position_km(latitude_deg, longitude_deg) / EARTH_RADIUS_KM
        batches = np.array_split(directions, 1 + len(directions) * len(self._directions) // _PAIRS_AT_ONCE)
        cosines = np.concatenate([(batch @ self._directions.T).max(axis=1, initial=-1.0) for batch in batches])
        return np.asarray(EARTH_RADIUS_KM * np.arccos(np.clip(cosines, -1, 1)))

    def misplacement(self, latitude_deg: Array, longitude_deg: Array, reach_km: float) -> Misplacement | None:
        """The first station that is far from the register, and within `reach_km` of it once a common error is fixed."""
        distance_km = self.distance_km(latitude_deg, longitude_deg)
        corrections: dict[CoordinateError, tuple[Array, Array]] = {
            "longitude_sign": (latitude_deg, -longitude_deg),
            "latitude_sign": (-latitude_deg, longitude_deg),
            "both_signs": (-latitude_deg, -longitude_deg),
            "swapped": (longitude_deg, latitude_deg),
        }
        for error, (latitudes_deg, longitudes_deg) in corrections.items():
            corrected_km = self.distance_km(latitudes_deg, longitudes_deg)
            is_likely = (distance_km > ISOLATED_KM) & (corrected_km < np.minimum(reach_km, distance_km / _NEARER))
            is_likely &= np.abs(latitudes_deg) <= 90
            if is_likely.any():
                station = int(is_likely.argmax())
                return Misplacement(station, error, float(distance_km[station]), float(corrected_km[station]))
        return None
