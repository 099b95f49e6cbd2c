"""Great circles on a spherical Earth. Angles are in radians unless named otherwise; bearings run east of true north."""

import math
from typing import TypeVar

import numpy as np

from app.domain.arrays import Array, Values

EARTH_RADIUS_KM = 6371.0
KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)
_AngleT = TypeVar("_AngleT", float, Array)


def wrap_deg(angle_deg: _AngleT) -> _AngleT:
    """The same longitude or direction, from -180° up to but not including 180°."""
    return (angle_deg + 180) % 360 - 180


def arc_and_bearing(lat1: Values, lon1: Values, lat2: Values, lon2: Values) -> tuple[Array, Array]:
    """The angle between two points at the Earth's centre, and the bearing (0 to 2π) from the first to the second.

    The arctangent form keeps its precision for coincident and for antipodal points.
    """
    across = np.subtract(lon2, lon1)
    sin1, cos1 = np.sin(lat1), np.cos(lat1)
    sin2, cos2 = np.sin(lat2), np.cos(lat2)
    # The second point as a unit vector, in the directions east, north and up at the first.
    east = cos2 * np.sin(across)
    outward = cos2 * np.cos(across)
    north = cos1 * sin2 - sin1 * outward
    up = sin1 * sin2 + cos1 * outward
    return np.arctan2(np.hypot(east, north), up), np.arctan2(east, north) % (2 * np.pi)


def great_circle_km(lat1_deg: Values, lon1_deg: Values, lat2_deg: Values, lon2_deg: Values) -> Array:
    """The distance between two places over the ground."""
    arc, _ = arc_and_bearing(*map(np.radians, (lat1_deg, lon1_deg, lat2_deg, lon2_deg)))
    return EARTH_RADIUS_KM * arc


def destination(lat: Values, lon: Values, bearing: Values, arc: Values) -> tuple[Array, Array]:
    """Latitude and longitude (-π to π) of the point that lies an arc away on a bearing, also from a pole."""
    # The point as a unit vector: first to the north and east of the start, and then along the Earth's axis (polar)
    # and away from that axis in the plane of the start's meridian (outward).
    north = np.sin(arc) * np.cos(bearing)
    east = np.sin(arc) * np.sin(bearing)
    polar = np.sin(lat) * np.cos(arc) + np.cos(lat) * north
    outward = np.cos(lat) * np.cos(arc) - np.sin(lat) * north
    longitude = (lon + np.arctan2(east, outward) + np.pi) % (2 * np.pi) - np.pi
    return np.arctan2(polar, np.hypot(east, outward)), longitude


def long_way_round(arc: Array, bearing: Array) -> tuple[Array, Array]:
    """The arc and bearing of the other part of the same great circle."""
    return 2 * np.pi - arc, (bearing + np.pi) % (2 * np.pi)


def along_and_across(arc: Values, turn: Values) -> tuple[Array, Array]:
    """The arcs along a great circle and off it, to a point that lies an arc away and at an angle to its course."""
    along = np.arctan2(np.sin(arc) * np.cos(turn), np.cos(arc))
    across = np.abs(np.arcsin(np.sin(arc) * np.sin(turn)))
    return along, across
