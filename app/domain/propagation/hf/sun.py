"""The sun on the 15th of a month, and local times."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Ints, modulo
from app.domain.propagation.hf.geometry import Points, single

_MID_MONTH_DAY = (15, 46, 74, 105, 135, 167, 196, 227, 258, 288, 319, 349)
_ORBIT_PER_DAY = np.radians(0.98565327)
_OBLIQUITY = np.radians(23.45)
SUNRISE_COSINE = float(np.cos(np.radians(90.833)))
"""cos χ at sunrise and sunset, with refraction and the sun's radius."""


@dataclass(frozen=True)
class Sun:
    """Where the sun stands at some hours."""

    sin_declination: Array
    cos_declination: Array
    greenwich_angle: Array
    """The hour angle at longitude 0."""

    def zenith_cosine(self, points: Points) -> Array:
        """The cosine of the sun's zenith angle, cos χ, at some points."""
        daily = points.cos_lat * np.cos(points.lon + self.greenwich_angle)
        return points.sin_lat * self.sin_declination + daily * self.cos_declination

    def direction(self) -> tuple[Array, Array, Array]:
        """The unit vector towards it."""
        cos = self.cos_declination
        return cos * np.cos(self.greenwich_angle), -cos * np.sin(self.greenwich_angle), self.sin_declination


def declination_and_lead(month: int, hour: Array | Ints) -> tuple[Array, Array]:
    """The declination, and the angle by which the true sun leads the mean sun (the equation of time)."""
    day = _MID_MONTH_DAY[month - 1] + hour / 24
    anomaly = _ORBIT_PER_DAY * (day - 2)  # the mean sun's angle from perihelion
    season = _ORBIT_PER_DAY * (day - 80)  # and from the March equinox
    declination = np.arcsin(np.sin(_OBLIQUITY) * np.sin(anomaly + 0.016713 * np.sin(anomaly) - np.radians(78.746118)))
    # The equation of time has one part from the tilt of the Earth's axis, and one from the shape of its orbit.
    tilt = (season - np.arctan(np.cos(_OBLIQUITY) * np.tan(season)) + np.pi / 2) % np.pi - np.pi / 2
    eccentricity = np.radians(1.915169) * np.sin(anomaly)
    # The Earth turns one degree in 3.989 minutes, and the hour angle counts one degree for 4 minutes.
    return declination, (tilt - eccentricity) * (3.98891967 / 4)


def sun_at(month: int, hours: Array | Ints) -> Sun:
    """The sun at UTC hours."""
    declination, lead = declination_and_lead(month, hours)
    return Sun(
        sin_declination=single(np.sin(declination)),
        cos_declination=single(np.cos(declination)),
        greenwich_angle=single((hours - 12) * np.pi / 12 + lead),
    )


def zone_hour(hours: Ints, lon: Array) -> Ints:
    """UTC plus the whole hours of a longitude, cut towards zero. It is not wrapped into a day."""
    # A whole multiple of 15° can come back from radians a little short.
    return np.asarray(hours + np.trunc(lon * (12 / np.pi * (1 + 1e-12))).astype(np.intp))


def local_time_h(hours: Array | Ints, lon: Array) -> Array:
    """Local mean time, from 0 to 24."""
    return modulo(single(hours) + lon * (12 / np.pi), 24)
