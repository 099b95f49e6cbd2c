"""Evenly spaced points along many great circles at once."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Ints, Values
from app.domain.sphere import EARTH_RADIUS_KM, wrap_deg

SHORTEST_KM = 0.01
LONGEST_KM = 10_000.0


def point_counts(length_km: Values, step_km: float) -> Ints:
    """The fewest points, with one between the ends, that are no more than a step apart."""
    return np.asarray(np.maximum(np.ceil(length_km / step_km - 1e-9), 2).astype(np.intp) + 1)


@dataclass(frozen=True)
class Points:
    """The points of some paths, path after path."""

    distance_km: Array
    latitude_deg: Array
    longitude_deg: Array


def points_along(lat: Array, lon: Array, bearing: Array, length_km: Array, counts: Ints) -> Points:
    """So many evenly spaced points on each path, which has a start and a bearing in radians.

    A path must be shorter than a quarter of the way round the Earth.
    """
    first = np.cumsum(counts) - counts
    number = np.arange(counts.sum(), dtype=float) - first.repeat(counts)
    distance_km = (number * (length_km / (counts - 1)).repeat(counts)).round(12)
    # These are the vectors of `sphere.destination` divided by the cosine of the arc, which spares most of its sines.
    tangent = np.tan(distance_km / EARTH_RADIUS_KM)
    east = tangent * np.sin(bearing).repeat(counts)
    polar = np.sin(lat).repeat(counts) + tangent * (np.cos(lat) * np.cos(bearing)).repeat(counts)
    outward = np.cos(lat).repeat(counts) - tangent * (np.sin(lat) * np.cos(bearing)).repeat(counts)
    latitude_deg = np.arctan2(polar, np.sqrt(east * east + outward * outward)) * (180 / np.pi)
    longitude_deg = (lon.repeat(counts) + np.arctan2(east, outward)) * (180 / np.pi)
    if np.abs(longitude_deg).max() > 180:
        longitude_deg = wrap_deg(longitude_deg)
    return Points(distance_km, latitude_deg, longitude_deg)


def crossings_km(distance_km: Array, position: Array, line_count: int) -> Array:
    """Where a path crosses the lines 0 to `line_count` - 1 of a grid, given its position among them at some points."""
    start, end = position[:-1], position[1:]
    first = np.maximum(np.floor(np.minimum(start, end)) + 1, 0)
    last = np.minimum(np.floor(np.maximum(start, end)), line_count - 1)
    counts = np.maximum(last - first + 1, 0).astype(np.intp)
    stretch = np.arange(len(counts)).repeat(counts)
    line = first[stretch] + np.arange(len(stretch)) - (np.cumsum(counts) - counts)[stretch]
    part = (line - start[stretch]) / (end - start)[stretch]
    return np.asarray(distance_km[stretch] + part * np.diff(distance_km)[stretch])
