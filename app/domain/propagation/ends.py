"""The ends of a path: the direction in which it leaves an antenna, and where its receiver is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.propagation.terrestrial.alignment import Course
from app.domain.propagation.terrestrial.paths import Profile
from app.domain.sphere import EARTH_RADIUS_KM, arc_and_bearing, destination

MEDIAN_RADIUS_KM = 8500.0
"""The effective radius of the Earth, for methods that have none of their own."""
_PLACE_TOLERANCE_KM = 0.25
_HEIGHT_TOLERANCE_M = 0.25
_ALTITUDE_TOLERANCE_KM = 0.05
_DEAD_RECKONING_TOLERANCE = 0.02
"""How far a receiver that is placed by an azimuth may be off, as a part of the path's length: about one degree."""


@dataclass(frozen=True)
class Direction:
    """The direction in which a path leaves an antenna."""

    azimuth_deg: float | None
    """None if the method does not place the path."""
    elevation_deg: float
    """The elevation of the other antenna if that is in sight, and otherwise that of the horizon."""


@dataclass(frozen=True, order=True)
class PositionEstimate:
    """A point, and how far from it the true one may lie, in the same unit."""

    point: tuple[float, ...]
    tolerance: float

    @classmethod
    def at_place(
        cls, lat: float, lon: float, altitude_km: float = 0.0, tolerance_km: float = _PLACE_TOLERANCE_KM
    ) -> "PositionEstimate":
        """A point in space, in km from the Earth's centre, for a latitude and a longitude in radians."""
        radius = EARTH_RADIUS_KM + altitude_km
        from_axis = radius * math.cos(lat)
        return cls((from_axis * math.cos(lon), from_axis * math.sin(lon), radius * math.sin(lat)), tolerance_km)

    @classmethod
    def at_height(cls, height_m: float) -> "PositionEstimate":
        """A point on a vertical line, for the height of an antenna."""
        return cls((height_m,), _HEIGHT_TOLERANCE_M)

    @classmethod
    def at_altitude(cls, altitude_km: float) -> "PositionEstimate":
        """A rough height above sea level, which tells a station on the ground from an aircraft or a satellite."""
        return cls((altitude_km,), _ALTITUDE_TOLERANCE_KM)

    def meets(self, other: "PositionEstimate") -> bool:
        """Whether the two can be the same point."""
        return math.dist(self.point, other.point) <= self.tolerance + other.tolerance


ON_THE_GROUND = PositionEstimate((4.25,), 4.75)
"""Any altitude that land has: from -0.5 to 9 km."""


@dataclass(frozen=True)
class ReceiverLocation:
    """Where a path has its receiver, so that a study can tell whether all of its paths end at the same one.

    A field is empty if the method does not know it, and has two positions if it does not say which end receives:
    that of the lower end, and then that of the higher.
    """

    places: tuple[PositionEstimate, ...] = ()
    above_ground: tuple[PositionEstimate, ...] = ()
    above_sea: tuple[PositionEstimate, ...] = ()
    altitudes: tuple[PositionEstimate, ...] = (ON_THE_GROUND,)

    def at_end(self, end: int) -> "ReceiverLocation":
        """The same, once it is known that the lower end (0) or the higher end (1) receives."""
        return ReceiverLocation(
            **{name: positions[end : end + 1] or positions for name, positions in vars(self).items()}
        )

    def at_altitudes(self, possible: Sequence[PositionEstimate]) -> "ReceiverLocation":
        """The same with one end only, if the other lies at none of the possible altitudes."""
        ends = [end for end, own in enumerate(self.altitudes) if any(map(own.meets, possible))]
        return self.at_end(ends[0]) if len(ends) == 1 else self


def _shared_positions(paths: Sequence[tuple[PositionEstimate, ...]]) -> list[PositionEstimate]:
    """The points that can be a position of every path that has any."""
    known = [positions for positions in paths if positions]
    # The positions of the most exact path are tried, so the order of the paths does not matter.
    candidates = min(known, key=lambda positions: (positions[0].tolerance, positions), default=())
    return [candidate for candidate in candidates if all(any(map(candidate.meets, positions)) for positions in known)]


def receiver_differences(paths: Sequence[ReceiverLocation]) -> list[str]:
    """The fields in which the paths cannot have one receiver. Its altitude decides between the ends of a path."""
    possible = _shared_positions([path.altitudes for path in paths])
    narrowed = [vars(path.at_altitudes(possible)) for path in paths]
    by_field = {name: [path[name] for path in narrowed] for name in narrowed[0]}
    return [name for name, positions in by_field.items() if any(positions) and not _shared_positions(positions)]


@dataclass(frozen=True)
class Ends:
    """Both ends of a path."""

    tx: Direction
    rx: Direction
    receiver: ReceiverLocation
    one_station: bool = False
    """The method knows the direction at one station only, the one on the ground. `tx` and `rx` are both that."""

    @classmethod
    def of_station(cls, direction: Direction, receiver: ReceiverLocation) -> "Ends":
        """The ends for a method that knows the direction at the ground station, but not which end transmits."""
        return cls(direction, direction, receiver, one_station=True)


def ground_ends(
    course: Course | None, length_km: float, tx_elevation_deg: float, rx_elevation_deg: float, rx_height_m: float
) -> Ends:
    """The ends of a path between two stations on the ground, which may not be placed."""
    mast = (PositionEstimate.at_height(rx_height_m),)
    altitudes = (PositionEstimate((ON_THE_GROUND.point[0] + rx_height_m / 1000,), ON_THE_GROUND.tolerance),)
    if course is None:
        unplaced = ReceiverLocation(above_ground=mast, altitudes=altitudes)
        return Ends(Direction(None, tx_elevation_deg), Direction(None, rx_elevation_deg), unplaced)
    if course.apart_km is None:
        reach_km = length_km
        tolerance_km = _PLACE_TOLERANCE_KM + _DEAD_RECKONING_TOLERANCE * length_km
    else:
        reach_km = course.apart_km
        tolerance_km = _PLACE_TOLERANCE_KM
    lat, lon = map(float, destination(course.lat, course.lon, course.bearing, reach_km / EARTH_RADIUS_KM))
    _, back = arc_and_bearing(lat, lon, course.lat, course.lon)
    return Ends(
        Direction(math.degrees(course.bearing), tx_elevation_deg),
        Direction(math.degrees(back), rx_elevation_deg),
        ReceiverLocation(
            places=(PositionEstimate.at_place(lat, lon, tolerance_km=tolerance_km),),
            above_ground=mast,
            altitudes=altitudes,
        ),
    )


def sight_line_deg(rise_m: Array | float, distance_km: Array | float) -> Array:
    """The elevation of a point that is higher than the antenna by some metres (as P.452-18 equation 138)."""
    bulge_km = distance_km**2 / (2 * MEDIAN_RADIUS_KM)
    return np.asarray(np.degrees(np.arctan2(rise_m / 1000 - bulge_km, distance_km)))


def elevation_over_terrain_deg(distance_km: Array, height_m: Array, ends: Ints, own_m: float, other_m: float) -> Array:
    """The elevations at which the paths to some points of a profile leave its start.

    `ends` are the indices of those points. `own_m` is the height above the ground of the antenna at the start, and
    `other_m` that of the antenna at the other end.
    """
    rise_m = height_m - height_m[0] - own_m
    # The horizon of a path is the highest of the points between its ends.
    horizons = np.maximum.accumulate(sight_line_deg(rise_m[1:], distance_km[1:]))
    return np.maximum(horizons[ends - 2], sight_line_deg(rise_m[ends] + other_m, distance_km[ends]))


def radio_horizon_km(own_m: float, other_m: float = 0.0) -> float:
    """The greatest distance at which two antennas are in sight of each other over level ground."""
    return sum(math.sqrt(2 * MEDIAN_RADIUS_KM * height_m / 1000) for height_m in (own_m, other_m))


def elevation_over_level_ground_deg(distance_km: Array, own_m: float, other_m: float) -> Array:
    """The elevations at which paths over level ground leave an antenna: towards the other one, or else the horizon."""
    direct = sight_line_deg(other_m - own_m, distance_km)
    horizon_km = radio_horizon_km(own_m)
    dip_deg = -math.degrees(math.atan(horizon_km / MEDIAN_RADIUS_KM))
    return np.where(distance_km > horizon_km, np.maximum(direct, dip_deg), direct)


def elevations_at_ends_deg(profile: Profile | None, length_km: float, tx_m: float, rx_m: float) -> tuple[float, float]:
    """The elevations at which a path leaves its transmitter and its receiver. Without a profile it is level ground."""

    def at_start(ground: Profile | None, own_m: float, other_m: float) -> float:
        if ground is None:
            return float(elevation_over_level_ground_deg(np.array([length_km]), own_m, other_m).item())
        last = np.array([len(ground.distance_km) - 1])
        return float(elevation_over_terrain_deg(ground.distance_km, ground.height_m, last, own_m, other_m).item())

    backwards = None if profile is None else profile.reversed()
    return at_start(profile, tx_m, rx_m), at_start(backwards, rx_m, tx_m)
