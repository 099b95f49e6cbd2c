"""Test points that stand for an area of the Earth. Angles are in degrees."""

import math
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array
from app.domain.sphere import EARTH_RADIUS_KM, wrap_deg


@dataclass(frozen=True)
class Sampling:
    """Points, and the area that each stands for."""

    lat: Array
    lon: Array
    weight: Array

    def __getitem__(self, at: slice) -> "Sampling":
        return Sampling(self.lat[at], self.lon[at], self.weight[at])


def wrapped(lon: Array) -> Array:
    """Longitudes brought into the range from -180 to 180. Both -180 and 180 stay as they are."""
    return np.where(np.abs(lon) <= 180, lon, wrap_deg(lon))


def steps_between(first: float, last: float, step: float) -> int:
    """How many values lie from the first to the last, ends included. Rounding does not lose the last."""
    return math.floor((last - first) / step + 1e-9) + 1


def cell_km2(lat: Array, step: float) -> Array:
    """The area of square cells with their centres at some latitudes."""
    south, north = np.radians(np.clip([lat - step / 2, lat + step / 2], -90, 90))
    area: Array = EARTH_RADIUS_KM**2 * math.radians(step) * (np.sin(north) - np.sin(south))
    return area


def grid(south: float, north: float, west: float, east: float, step: float) -> Sampling:
    """The points of a grid, row by row from the south-west, each weighted by the area of its cell in km²."""
    lats = np.minimum(south + step * np.arange(steps_between(south, north, step)), north).round(9)
    lons = (west + step * np.arange(steps_between(west, east, step))).round(9)
    widths = np.ones(len(lons))
    if len(lons) > 1:
        # In a row that goes round the Earth, the cells at its ends overlap. Each gives up half of the overlap.
        overlap = max(lons[-1] - lons[0] + step - 360, 0)
        widths[[0, -1]] = 1 - overlap / step / 2
    # Seven digits are more than a sphere is good for. With all seventeen the weights would be a fifth of a map's JSON.
    areas_km2 = [float(f"{area:.7g}") for area in cell_km2(lats, step)]
    weights = np.outer(areas_km2, widths).ravel()
    return Sampling(np.repeat(lats, len(lons)), np.tile(wrapped(lons).round(9), len(lats)), weights)
