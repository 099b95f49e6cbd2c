"""Radio-climatic zones from the raster that the operator adds. It is read a square degree at a time."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from app.datasets import directory, rasters
from app.datasets.height_grids import Layout
from app.datasets.squares import by_square
from app.domain.arrays import Array, Ints
from app.domain.errors import MissingDataError, UnreadableError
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


def path() -> Path:
    """Where the raster is kept."""
    return directory.path(NAME)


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
    return _layout(file, file.stat().st_mtime_ns) if file.is_file() else None


def zones_at(lat_deg: Array, lon_deg: Array) -> Ints:
    """The zone of the cell that each place lies in; UNKNOWN without a raster, outside it, and where it has none."""
    zone = np.full(len(lat_deg), UNKNOWN, np.int8)
    layout = installed_layout()
    if layout is None:
        return zone
    file = path()
    modified_ns = file.stat().st_mtime_ns
    for south, west, places in by_square(lat_deg, lon_deg):
        top, left, cells = _square(file, modified_ns, south, west)
        if cells.min() == cells.max():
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
def _layout(file: Path, modified_ns: int) -> Layout:
    try:
        with rasters.opened(file) as raster:
            return rasters.layout_of(raster)
    except UnreadableError:
        raise _damaged() from None


@lru_cache(maxsize=256)
def _square(file: Path, modified_ns: int, south: int, west: int) -> tuple[int, int, Ints]:
    """The first row and column of the cells that reach into a square degree, and their zones."""
    layout = _layout(file, modified_ns)
    corners = _cell_of(layout, np.array([south + 1.0, south]), np.array([west, west + 1.0]), west)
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
    return top, left, cells


def _damaged() -> MissingDataError:
    return MissingDataError(f"The service's {NAME} is damaged. Add {TITLE} again with: radiorel data add FILE.")
