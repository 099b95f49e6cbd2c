"""The 1.5° world grid of P.1239's maps, and bilinear interpolation on it (P.1144)."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.propagation.hf.geometry import Points, single

ROWS, COLUMNS = 121, 241
_STEP = np.pi / 120
_CORNERS = (0, 1, COLUMNS, COLUMNS + 1)
"""From a cell's south-west node to each of its four."""


def nodes() -> tuple[Array, Array]:
    """Latitude and longitude of every node, row by row from the south pole and from 180° W."""
    row, column = np.divmod(np.arange(ROWS * COLUMNS), COLUMNS)
    return row * _STEP - np.pi / 2, column * _STEP - np.pi


def by_cell(values: Array) -> Array:
    """A map of one value per node as `Cells.read` takes it. Reading one row is quicker than reading four values.

    A cell's row has the value at its south-west node and the rise to the east, and then the same at the north-west.
    """
    south_west, south_east, north_west, north_east = (
        single(values).take(np.arange(len(values)) + offset, mode="clip") for offset in _CORNERS
    )
    return np.column_stack([south_west, south_east - south_west, north_west, north_east - north_west])


@dataclass(frozen=True)
class Cells:
    """The south-west node of each point's cell, and how far north and east in the cell the point lies."""

    node: Ints
    north: Array
    east: Array

    def read(self, table: Array) -> Array:
        """Interpolate a map that `by_cell` has arranged."""
        rows = table.take(self.node, axis=0, mode="clip")
        south = rows[..., 1] * self.east
        south += rows[..., 0]
        value: Array = rows[..., 3] * self.east
        value += rows[..., 2]
        value -= south
        value *= self.north
        value += south
        return value

    def read_hours(self, values: Array, hours: Ints) -> Array:
        """Interpolate a map of 24 values per node, at hours that broadcast against the points."""
        index = self.node * 24 + hours
        flat = values.ravel()
        return self._blend(*(flat[24 * offset :].take(index, mode="clip") for offset in _CORNERS))

    def read_day(self, values: Array) -> Array:
        """Interpolate such a map at all 24 hours. Reading whole rows is several times faster than `read_hours`."""
        corners = (values[offset:].take(self.node[..., 0, :], axis=0, mode="clip") for offset in _CORNERS)
        return self._blend(*(np.ascontiguousarray(rows.swapaxes(-1, -2)) for rows in corners))

    def _blend(self, south_west: Array, south_east: Array, north_west: Array, north_east: Array) -> Array:
        """Interpolate between four corners. It overwrites them, since they were read for this call alone."""
        for start, end, part in (
            (south_west, south_east, self.east),
            (north_west, north_east, self.east),
            (south_west, north_west, self.north),
        ):
            end -= start
            end *= part
            start += end
        return south_west


def cells(points: Points, mirrored: bool = False) -> Cells:
    """Where points lie on the grid. `mirrored` is the defect that `Conventions.mirrored_cells` describes."""
    row = points.lat * (1 / _STEP) + (ROWS - 1) / 2
    column = points.lon * (1 / _STEP) + (COLUMNS - 1) / 2
    # On the last row or column the further corners have no weight, so it does not matter what is read for them.
    south = np.trunc(row)
    west = np.trunc(column)
    north = row - south
    east = column - west
    if mirrored:
        north = np.where(points.lat < 0, 1 - north, north)
        east = np.where(points.lon < 0, 1 - east, east)
    return Cells((south * COLUMNS + west).astype(np.intp), north, east)
