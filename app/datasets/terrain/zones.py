"""Radio-climatic zones from the raster that the operator adds. It is read a square at a time."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from app.datasets import directory
from app.datasets.terrain import rasters
from app.datasets.terrain.height_grids import Layout
from app.datasets.terrain.squares import by_square
from app.domain import sphere
from app.domain.arrays import Array, Ints, Values
from app.domain.errors import MissingDataError, UnreadableError
from app.domain.propagation.p368 import surfaces
from app.domain.propagation.terrestrial.paths import COASTAL_LAND, INLAND, SEA

NAME = "zones.tif"
TITLE = "the raster of radio-climatic zones"
SOURCE = "a GeoTIFF of bytes with 1 for sea, 3 for coastal land and 4 for inland, such as crc-covlib's rcz.tif"
UNKNOWN = -1
_ZONE_OF_VALUE = np.full(256, UNKNOWN, np.int8)
_ZONE_OF_VALUE[[1, 3, 4]] = SEA, COASTAL_LAND, INLAND  # as P.1812 numbers them
_FINEST_STEP_DEG = 0.0008
_CELLS_AT_ONCE = 2_000_000
_MAX_CELLS = 4_000_000_000
_PATHS_AT_ONCE = 1024
_WIDE_SQUARE_DEG = 5
"""Paths of the ground wave cross hundreds of square degrees, which would be slow to read one by one."""


def path() -> Path:
    """Where the raster is kept."""
    return directory.peek(NAME)


def verify(raster: rasters.Raster) -> None:
    """Refuse a raster of bytes that is not one of zones."""
    layout = rasters.layout_of(raster)
    rows = max(_CELLS_AT_ONCE // layout.columns, 1)
    is_too_fine = min(layout.row_step_deg, layout.column_step_deg) < _FINEST_STEP_DEG
    if is_too_fine or layout.rows * layout.columns > _MAX_CELLS or rasters.rises_northwards(raster):
        raise rasters.unusable(
            "A raster of bytes is taken as zones, which must run from north to south in at most 4,000 million cells "
            "of 3 arcseconds or more. Heights need 16 bits or more."
        )
    has_land = False
    for top in range(0, layout.rows, rows):
        values = raster.read(1, window=((top, min(top + rows, layout.rows)), (0, layout.columns)))
        if raster.nodata is not None and raster.nodata > 4:
            values[values == raster.nodata] = 0
        if values.max() > 4 or (values == 2).any():
            raise rasters.unusable(f"The raster has other values than zones, which are {SOURCE}. Heights need 16 bits.")
        has_land = has_land or values.max() >= 3
    if not has_land:
        raise rasters.unusable(f"The raster has no land, and may be a mask. Zones are {SOURCE}.")


def installed_layout() -> Layout | None:
    """The cells of the installed raster, if there is one."""
    file = path()
    return _layout(file, directory.version_read(NAME)) if file.is_file() else None


def surfaces_along(tx_lat: Values, tx_lon: Values, bearing: Values, distance_km: Values) -> surfaces.Surfaces:
    """Land, sea and fresher waters along great circles. Angles are in radians, and broadcast to one axis of paths.

    Without a raster, every path is unmapped.
    """
    lat, lon, bearings, lengths_km = np.broadcast_arrays(*np.atleast_1d(tx_lat, tx_lon, bearing, distance_km))
    kind = np.full((len(lengths_km), len(surfaces.MIDDLES)), surfaces.UNMAPPED, np.int8)
    layout = installed_layout()
    if layout is not None:
        size_deg = _WIDE_SQUARE_DEG if min(layout.row_step_deg, layout.column_step_deg) > 0.008 else 1
        order = np.argsort(bearings)  # Paths that run side by side share their squares.
        for start in range(0, len(order), _PATHS_AT_ONCE):
            some = order[start : start + _PATHS_AT_ONCE]
            arcs = lengths_km[some, None] / sphere.EARTH_RADIUS_KM * surfaces.MIDDLES
            places = sphere.destination(lat[some, None], lon[some, None], bearings[some, None], arcs)
            lat_deg, lon_deg = (np.degrees(angle).ravel() for angle in places)
            zone = zones_at(lat_deg, lon_deg, size_deg)
            kind[some] = surfaces.kinds_at(lat_deg, lon_deg, zone == SEA, zone == UNKNOWN).reshape(arcs.shape)
    return surfaces.Surfaces(kind, lengths_km)


def zones_at(lat_deg: Array, lon_deg: Array, square_deg: int = 1) -> Ints:
    """The zone of the cell that each place lies in; UNKNOWN without a raster, outside it, and where it has none."""
    zone = np.full(len(lat_deg), UNKNOWN, np.int8)
    layout = installed_layout()
    if layout is None or not len(zone):
        return zone
    file = directory.path(NAME)
    version = directory.version_read(NAME)
    for up, across, places in by_square(lat_deg / square_deg, lon_deg / square_deg):
        south, west = up * square_deg, across * square_deg
        top, left, cells = _square(file, version, south, west, square_deg)
        if cells.size == 1:
            zone[places] = cells[0, 0]
        else:
            row, column = _cell_of(layout, lat_deg[places], lon_deg[places], west)
            zone[places] = cells.take((row - top) * cells.shape[1] + (column - left))
    return zone


def _cell_of(layout: Layout, lat_deg: Array, lon_deg: Array, west: int) -> tuple[Ints, Ints]:
    """A place on the edge between two cells is in the southern or eastern one, whichever way it was rounded."""
    row, column = layout.position(lat_deg, lon_deg, west + 0.5)
    return np.floor(row + 0.500001).astype(np.intp), np.floor(column + 0.500001).astype(np.intp)


@lru_cache(maxsize=1)
def _layout(file: Path, version: directory.Version) -> Layout:
    try:
        with rasters.opened(file) as raster:
            return rasters.layout_of(raster)
    except UnreadableError:
        raise _damaged() from None


@lru_cache(maxsize=256)
def _square(file: Path, version: directory.Version, south: int, west: int, size_deg: int) -> tuple[int, int, Ints]:
    """The first row and column of the cells that reach into a square, and their zones: just one, if all agree."""
    layout = _layout(file, version)
    corners = _cell_of(layout, south + np.array([size_deg, 0.0]), west + np.array([0.0, size_deg]), west)
    (top, bottom), (left, right) = (ends.tolist() for ends in corners)
    cells = np.full((bottom + 1 - top, right + 1 - left), UNKNOWN, np.int8)
    rows = (max(top, 0), min(bottom + 1, layout.rows))
    columns = (max(left, 0), min(right + 1, layout.columns))
    if rows[0] < rows[1] and columns[0] < columns[1]:
        try:
            with rasters.opened(file) as raster:
                values = raster.read(1, window=(rows, columns))
            cells[rows[0] - top : rows[1] - top, columns[0] - left : columns[1] - left] = _ZONE_OF_VALUE[values]
        except UnreadableError:
            raise _damaged() from None
    return top, left, cells[:1, :1].copy() if cells.min() == cells.max() else cells


def _damaged() -> MissingDataError:
    return MissingDataError(f"The service's {NAME} is damaged. Add {TITLE} again with: radiorel data add FILE.")
