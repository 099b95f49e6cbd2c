"""Polygons of longitudes and latitudes in degrees, as map tools write them, and the test points that lie in them.

Edges are straight in longitude and latitude (RFC 7946 § 3.1.1). shapely is imported on use, since few requests need it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from app.domain.areas import Sampling, cell_km2, wrapped
from app.domain.arrays import Array, Bools

_NEARLY_DEG = 0.01
"""A position this near the date line or a pole counts as on it, since data sets often stop at 179.9999."""
_SIDE_DEG = 0.1
"""A ring that runs north or south for longer than this follows a meridian. A traced outline does so only briefly."""
_NUDGE_EAST_DEG = 1e-7
_NUDGE_NORTH_DEG = 1e-9
"""A centre on an edge belongs to what lies east or north of it, so that it is in one of two neighbours."""


@dataclass(frozen=True)
class Ring:
    """A closed ring whose longitudes run on past ±180 where it crosses the date line, and how it was read."""

    points: Array
    crosses_date_line: bool = False
    """An edge of more than 180° was taken the short way."""
    filled_pole: float | None = None
    """The latitude of the pole that it circles without reaching it."""
    crosses_itself: bool = False


Shape: TypeAlias = Sequence[Ring]
"""An outer ring, and then its holes."""


@dataclass(frozen=True)
class Cover:
    """The centres of the cells that lie in some polygons."""

    sampling: Sampling
    missed: Array
    """A longitude and latitude in each polygon that has no centre in it or next to it."""


def ring_of(positions: Array) -> Ring | None:
    """The ring through some longitudes and latitudes, closed if it is open; None if it cannot enclose anything."""
    closed = np.vstack([positions, positions[:1]])
    has_moved = np.diff(closed, axis=0).any(axis=1)
    points = np.vstack([closed[:1], closed[1:][has_moved]])
    if len(points) < 4:
        return None
    jumps = np.diff(points[:, 0])
    is_short_way = (np.abs(jumps) > 180) & (np.abs(jumps) <= 360 + _NEARLY_DEG) & ~_spans_the_map(points)
    # The crossings of the date line up to each point. They cancel out, unless the ring goes around a pole.
    turns = np.cumsum(np.where(is_short_way, np.sign(jumps), 0))
    goes_round = turns[-1] != 0
    if goes_round and _is_drawn_flat(points, is_short_way):
        return Ring(points)
    points[1:, 0] -= 360 * turns
    if goes_round:
        return _closed_at_pole(points)
    return Ring(points, crosses_date_line=bool(is_short_way.any()), crosses_itself=_crosses_itself(points))


def _beside(of_edges: Bools) -> Bools:
    """For each edge of a ring, the values of the edges before and after it."""
    return np.stack([np.roll(of_edges, 1), np.roll(of_edges, -1)])


def _follows_meridian(points: Array) -> Bools:
    """The edges that are part of a side along a meridian, however finely that side is divided."""
    widths, heights = np.abs(np.diff(points, axis=0)).T
    is_steep = widths <= np.minimum(heights / 10, _NEARLY_DEG)
    side = np.cumsum(~is_steep)
    side[side == side[-1]] = 0  # The last side runs on into the first.
    lengths = np.bincount(side, heights * is_steep)[side]
    follows: Bools = is_steep & (lengths > min(_SIDE_DEG, np.ptp(points[:, 1]) / 2))
    return follows


def _spans_the_map(points: Array) -> Bools:
    """The edges of 360° that run across the map, as in a band around the Earth.

    A traced outline has such an edge too, of no length, where it steps from 180 to -180. It runs across the date
    line there, while a band arrives along it.
    """
    widths = np.abs(np.diff(points[:, 0]))
    is_corner = _beside(_follows_meridian(points) | (widths >= 180)).any(axis=0)
    spans: Bools = (np.abs(widths - 360) <= _NEARLY_DEG) & is_corner
    return spans


def _is_drawn_flat(points: Array, is_long: Bools) -> bool:
    """Whether a ring whose long edge would lead it around a pole is rather a wide shape on a flat map.

    It is if it is a simple shape there, and that edge joins two corners or is unlike the other steps of the ring.
    """
    widths = np.abs(np.diff(points[:, 0]))
    joins_corners = _beside(_follows_meridian(points)).all(axis=0)
    is_no_step = 360 - widths > widths[~is_long].max(initial=0)
    return bool((joins_corners | is_no_step)[is_long].all()) and _validity(points) == "Valid Geometry"


def _closed_at_pole(points: Array) -> Ring:
    """A ring that goes around the Earth encloses the pole that it touches, or else the smaller of the two caps."""
    lon, lat = points.T
    farthest = lat[np.abs(lat).argmax()]
    touches = abs(farthest) >= 90 - _NEARLY_DEG
    # The northern cap is the smaller one if the sine of the latitude, averaged over longitude, is positive.
    mean_sine = np.trapezoid(np.sin(np.radians(lat)), lon) / (lon[-1] - lon[0])
    pole = math.copysign(90, farthest if touches else mean_sine)
    # The cut runs from the point nearest the pole, so that it crosses no edge.
    first = int((lat[:-1] * pole).argmax())
    turned = np.vstack([points[first:], points[1 : first + 1] + np.array([lon[-1] - lon[0], 0])])
    cap = [(turned[-1, 0], pole), (turned[0, 0], pole), turned[0]]
    return Ring(np.vstack([turned, cap]), filled_pole=None if touches else pole)


def _validity(points: Array) -> str:
    import shapely

    return str(shapely.is_valid_reason(shapely.polygons(points)))


def _crosses_itself(points: Array) -> bool:
    """A ring that only touches itself has one reading, and GEOS calls that a ring self-intersection."""
    return _validity(points).startswith("Self-intersection")


def _lattice(ring: Ring, step: float) -> tuple[range, range]:
    """The rows and columns of a world-wide lattice of cells that a ring may touch."""
    west, south = ring.points.min(axis=0) / step
    east, north = ring.points.max(axis=0) / step
    return range(math.floor(south), math.ceil(north)), range(math.floor(west), math.ceil(east))


def polygon_work(shapes: Sequence[Shape], step: float) -> int:
    """An upper bound on the points in some polygons, and on the effort of finding them."""
    boxes = sum(math.prod(map(len, _lattice(rings[0], step))) for rings in shapes)
    crossings = sum(np.abs(np.diff(ring.points[:, 1])).sum() / step for rings in shapes for ring in rings)
    return max(boxes, int(crossings))


def cover(shapes: Sequence[Shape], step: float) -> Cover:
    """The centres of the lattice's cells that lie in any of some polygons, row by row from the south-west."""
    found = [_centres(rings, step) for rings in shapes]
    lat, lon = (np.concatenate(values) for values in zip(*found, strict=True))
    # A place is held as one complex number, so that `unique` sorts by latitude and then by longitude.
    places = np.unique(lat.round(9) + 1j * wrapped(lon).round(9))
    sampling = Sampling(places.real, places.imag, cell_km2(places.real, step))
    empty = [rings[0].points[0] for rings, (inside, _) in zip(shapes, found, strict=True) if not len(inside)]
    positions = np.reshape(empty, (-1, 2))
    return Cover(sampling, positions[~_has_neighbour(positions, sampling, step)])


def holds(shapes: Sequence[Shape], lat: Array, lon: Array) -> Bools:
    """Which places lie in any of some polygons."""

    def within(ring: Ring) -> Bools:
        return np.asarray(_within(ring.points, lat, lon + np.array([[-360], [0], [360]])).any(axis=0))

    inside = np.zeros(len(lat), bool)
    for outer, *holes in shapes:
        inside |= within(outer) & ~np.any([within(hole) for hole in holes], axis=0)
    return inside


def _centres(rings: Shape, step: float) -> tuple[Array, Array]:
    """The latitudes and longitudes of the centres that lie in a polygon's outer ring and in none of its holes."""
    rows, columns = _lattice(rings[0], step)
    lats = (np.arange(rows.start, rows.stop) + 0.5) * step
    lons = (np.arange(columns.start, columns.stop) + 0.5) * step
    inside = _within(rings[0].points, lats[:, None], lons)
    for hole in rings[1:]:
        # A hole may be written on the other side of the date line from its outer ring.
        for shift in (-360, 0, 360):
            points = hole.points + np.array([shift, 0])
            west, south = points.min(axis=0) - step
            east, north = points.max(axis=0) + step
            part_rows = slice(*np.searchsorted(lats, (south, north)))
            part_columns = slice(*np.searchsorted(lons, (west, east)))
            inside[part_rows, part_columns] &= ~_within(points, lats[part_rows, None], lons[part_columns])
    row, column = np.nonzero(inside)
    return lats[row], lons[column]


def _within(points: Array, lats: Array, lons: Array) -> Bools:
    """Which places lie in a ring. Where the ring crosses itself, the even-odd rule holds."""
    import shapely

    polygon = shapely.polygons(points)
    shapely.prepare(polygon)
    return np.asarray(shapely.contains_xy(polygon, lons + _NUDGE_EAST_DEG, lats + _NUDGE_NORTH_DEG))


def _has_neighbour(positions: Array, sampling: Sampling, step: float) -> Bools:
    """Whether the cell of each point, or one of the eight around it, has a test point."""
    if not len(positions):
        return np.zeros(0, bool)

    def cell(lat: Array, lon: Array) -> Array:
        """The row and the column as one complex number, which `isin` can look up."""
        return np.asarray(np.floor(lat / step) + 1j * np.floor(wrapped(lon) / step))

    north, east = (np.ravel(offsets) for offsets in np.meshgrid([-step, 0, step], [-step, 0, step]))
    around = cell(positions[:, 1:] + north, positions[:, :1] + east)
    return np.asarray(np.isin(around, cell(sampling.lat, sampling.lon)).any(axis=1))
