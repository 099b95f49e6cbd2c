"""Test points that stand for an area of the Earth. Angles are in degrees."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array
from app.domain.sphere import EARTH_RADIUS_KM


@dataclass(frozen=True)
class Sampling:
    """Points, and the area that each stands for."""

    lat: Array
    lon: Array
    weight: Array


def wrapped(lon: Array) -> Array:
    """Longitudes from -180 to 180; both ends stay as they are."""
    return np.where(np.abs(lon) <= 180, lon, (lon + 180) % 360 - 180)


def steps_between(first: float, last: float, step: float) -> int:
    """How many values lie from the first to the last, ends included."""
    return math.floor((last - first) / step + 1e-9) + 1


def _cell_km2(lat: Array, step: float) -> Array:
    south, north = np.radians(np.clip([lat - step / 2, lat + step / 2], -90, 90))
    area: Array = EARTH_RADIUS_KM**2 * math.radians(step) * (np.sin(north) - np.sin(south))
    return area


def grid(south: float, north: float, west: float, east: float, step: float) -> Sampling:
    """Row by row from the south-west. A meridian that stands at both ends of a row counts half at each."""
    lats = np.minimum(south + step * np.arange(steps_between(south, north, step)), north).round(9)
    lons = (west + step * np.arange(steps_between(west, east, step))).round(9)
    widths = np.ones(len(lons))
    if len(lons) > 1:
        widths[[0, -1]] = min((360 - (lons[-1] - lons[0])) / step + 1, 2) / 2
    weights = np.outer(_cell_km2(lats, step), widths).ravel()
    return Sampling(np.repeat(lats, len(lons)), np.tile(wrapped(lons).round(9), len(lats)), weights)


def continuous(ring: Array) -> Array:
    """A ring of longitudes and latitudes in which an edge of more than 180° takes the short way over the date line.

    An edge of exactly 360°, as in a band round the Earth, stays.
    """
    jumps = np.diff(ring[:, 0], prepend=ring[0, 0])
    turns = np.cumsum(np.sign(jumps) * ((np.abs(jumps) > 180) & (np.abs(jumps) < 360)))
    return np.column_stack([ring[:, 0] - 360 * turns, ring[:, 1]])


def _lattice(ring: Array, step: float) -> tuple[range, range]:
    """The rows and columns of a world-wide lattice of cells that a ring may touch."""
    (west, south), (east, north) = ring.min(axis=0) / step, ring.max(axis=0) / step
    return range(math.floor(south), math.ceil(north)), range(math.floor(west), math.ceil(east))


def polygon_work(polygons: Sequence[Sequence[Array]], step: float) -> int:
    """An upper bound on the points in some polygons, and on the effort of finding them."""
    boxes = sum(math.prod(map(len, _lattice(rings[0], step))) for rings in polygons)
    crossings = sum(np.abs(np.diff(ring[:, 1])).sum() / step for rings in polygons for ring in rings)
    return max(boxes, int(crossings))


def polygon_points(polygons: Sequence[Sequence[Array]], step: float) -> Sampling:
    """The centres of the lattice's cells that lie in some polygons: each an outer ring, then its holes."""
    found = [_inside(rings, step) for rings in polygons]
    lat, lon = (np.concatenate(values) for values in zip(*found, strict=True))
    places = np.unique(lat.round(9) + 1j * wrapped(lon).round(9))
    return Sampling(places.real, places.imag, _cell_km2(places.real, step))


def _inside(rings: Sequence[Array], step: float) -> tuple[Array, Array]:
    """The even-odd rule, row by row: each edge flips all that lies east of where it crosses a row."""
    rows, columns = _lattice(rings[0], step)
    flips = np.zeros((len(rows), len(columns) + 1), dtype=bool)
    centre = rings[0][:, 0].max() / 2 + rings[0][:, 0].min() / 2
    for ring in rings:
        x = (ring[:, 0] - 360 * round((ring[:, 0].mean() - centre) / 360)) / step - 0.5 - columns.start
        y = ring[:, 1] / step - 0.5 - rows.start
        level = np.clip(np.ceil(y), 0, len(rows)).astype(int)
        counts = np.abs(np.diff(level))
        edge = np.repeat(np.arange(len(counts)), counts)
        row = np.minimum(level[:-1], level[1:])[edge] + np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge]
        crossing = x[edge] + (row - y[edge]) * (x[edge + 1] - x[edge]) / (y[edge + 1] - y[edge])
        np.logical_xor.at(flips, (row, np.clip(np.ceil(crossing), 0, len(columns)).astype(int)), True)
    row, column = np.nonzero(np.logical_xor.accumulate(flips, axis=1)[:, :-1])
    return (row + rows.start + 0.5) * step, (column + columns.start + 0.5) * step
