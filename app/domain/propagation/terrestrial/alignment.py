"""Whether a profile is that of the path between its stations: its length, its unit, its direction and its course."""

import math
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array
from app.domain.sphere import EARTH_RADIUS_KM, along_and_across, arc_and_bearing, destination, great_circle_km

SAME_PLACE_KM = 0.01
"""Stations that are closer only set the climate, and say nothing of a length."""
NEAR_STATION_KM = 0.1


def tolerance_km(length_km: float) -> float:
    """How far the stations' places may be from agreeing with a profile, as rounded coordinates are."""
    return 0.05 * length_km + NEAR_STATION_KM


def is_unit_error(distance_km: Array, apart_km: float) -> bool:
    """Whether a length differs from the stations' distance as it does when metres and kilometres are confused.

    Lesser differences can be meant: Study Group 3's own cases have from 1/222 to 3 times that distance. So can
    the first few points of a long path, but those are not closer together than the cells of a terrain model.
    """
    length_km = float(distance_km[-1])
    step_km = length_km / (len(distance_km) - 1)
    return length_km > 500 * apart_km or (500 * length_km < apart_km and step_km <= 0.005)


def confirmed_unit_km(length: float, apart_km: float) -> float | None:
    """The unit in which a length is the stations' distance: 1 for km, 0.001 for m, and None if neither fits.

    The ranges are narrow enough that miles and yards fit neither.
    """
    if 0.8 <= length / apart_km <= 1.25:
        return 1.0
    if 0.95 <= length / 1000 / apart_km <= 1.05:
        return 0.001
    return None


def could_be_metres(distances: Array) -> bool:
    """Whether distances without a unit are too long or too coarse to be taken as km with nothing to confirm it."""
    length = float(distances[-1])
    return length > 1000 or (length >= 100 and length / (len(distances) - 1) >= 10)


@dataclass(frozen=True)
class Track:
    """Places, seen from the great circle that joins the first to the last."""

    along_km: Array
    across_km: Array

    @classmethod
    def of(cls, lat_deg: Array, lon_deg: Array) -> "Track":
        """From latitudes and longitudes."""
        lat, lon = np.radians(lat_deg), np.radians(lon_deg)
        arc, bearing = arc_and_bearing(lat[0], lon[0], lat, lon)
        along, across = along_and_across(arc, bearing - bearing[-1])
        return cls(EARTH_RADIUS_KM * along, EARTH_RADIUS_KM * across)

    @property
    def length_km(self) -> float:
        """From the first place straight to the last."""
        return float(self.along_km[-1])

    @property
    def backward_km(self) -> Array:
        """How far each place lies behind one that came before it."""
        return np.maximum.accumulate(self.along_km) - self.along_km

    @property
    def on_course_km(self) -> float:
        """How near the great circle a place counts as on it. This allows for a terrain model's cells and for a map."""
        return 0.03 + 0.0025 * self.length_km

    @property
    def off_course_km(self) -> float:
        """How far from the great circle a place must be for its terrain to be plainly other than the path's."""
        return 0.05 + 0.02 * self.length_km


@dataclass(frozen=True)
class Course:
    """A path's start and bearing in radians, and the distance to the receiver's place if that is given."""

    lat: float
    lon: float
    bearing: float
    apart_km: float | None

    @classmethod
    def between(cls, tx_lat_deg: float, tx_lon_deg: float, rx_lat_deg: float, rx_lon_deg: float) -> "Course":
        """The great circle from one place to another."""
        lat, lon = math.radians(tx_lat_deg), math.radians(tx_lon_deg)
        arc, bearing = arc_and_bearing(lat, lon, math.radians(rx_lat_deg), math.radians(rx_lon_deg))
        return cls(lat, lon, float(bearing), EARTH_RADIUS_KM * float(arc))

    @property
    def azimuth_deg(self) -> float:
        """The bearing in degrees."""
        return math.degrees(self.bearing)

    def confirms(self, length_km: float) -> bool:
        """Whether the receiver's place is given, and is about this far from the transmitter."""
        return self.apart_km is not None and abs(self.apart_km - length_km) <= tolerance_km(length_km)

    def places_deg(self, distance_km: Array) -> Array:
        """The latitudes and the longitudes at some distances."""
        return np.degrees(destination(self.lat, self.lon, self.bearing, distance_km / EARTH_RADIUS_KM))

    def miss_km(self, lat_deg: Array, lon_deg: Array, length_km: float) -> float:
        """How far the first place is from the transmitter, or the last from the path's end, whichever is farther."""
        ends_lat, ends_lon = self.places_deg(np.array([0, length_km if self.apart_km is None else self.apart_km]))
        return float(great_circle_km(ends_lat, ends_lon, lat_deg[[0, -1]], lon_deg[[0, -1]]).max())
