"""Fixed stations, each with its own path to the victim."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from app.domain.arrays import Array
from app.domain.decibels import to_linear
from app.domain.simulation.path_loss import FadingTable, time_deviates
from app.domain.sphere import EARTH_RADIUS_KM

_PATHS_AT_ONCE = 65_536


def straight_ray(distance_km: float, victim_m: float, station_m: float) -> tuple[float, float, float]:
    """The length in km of the line between two antennas above the sphere, and its elevation in degrees at each."""
    arc = distance_km / EARTH_RADIUS_KM
    victim_km, station_km = EARTH_RADIUS_KM + victim_m / 1000, EARTH_RADIUS_KM + station_m / 1000
    up_km, ahead_km = station_km * math.cos(arc) - victim_km, station_km * math.sin(arc)
    elevation = math.atan2(up_km, ahead_km)
    return math.hypot(up_km, ahead_km), math.degrees(elevation), -math.degrees(elevation + arc)


@dataclass(frozen=True)
class FadingStations:
    """Stations whose losses are tabulated at the same times."""

    free_space_w: Array
    """What each would give in free space."""
    fading: FadingTable

    def total_w(self, deviates: Array) -> Array:
        """The sum at times whose shape is (samples, stations), or (samples, 1) if they share them."""
        excess_db = self.fading.at(np.arange(len(self.free_space_w)), deviates)
        return np.asarray((to_linear(-excess_db) * self.free_space_w).sum(axis=1))


@dataclass(frozen=True)
class Stations:
    """Stations that are always on."""

    steady_w: float
    groups: tuple[FadingStations, ...]

    @property
    def fades_in_time(self) -> bool:
        """Whether any path's loss varies."""
        return bool(self.groups)

    def with_wider_beam(self, angle_deg: float) -> Self:
        """A fixed station cannot stray into the beam."""
        return self

    def draw(self, rng: np.random.Generator, count: int, common_percent: Array | None) -> Array:
        """The interference in watts for each sample."""
        total_w = np.full(count, self.steady_w)
        for group in self.groups:
            width = len(group.free_space_w)
            step = max(_PATHS_AT_ONCE // width, 1)
            for start in range(0, count, step):
                rows = min(step, count - start)
                common = None if common_percent is None else common_percent[start : start + rows]
                total_w[start : start + rows] += group.total_w(
                    time_deviates(rng, rows * width, common).reshape(rows, -1)
                )
        return total_w
