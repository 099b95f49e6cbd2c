"""The grids of the ITU's world maps."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Ints, Values


@dataclass(frozen=True)
class WorldGrid:
    """Rows from pole to pole, and columns eastward round the Earth. The last column repeats the first."""

    step_deg: float
    first_latitude_deg: float
    first_longitude_deg: float
    is_staggered: bool = False
    """Whether it starts half a step beyond the pole and the meridian instead, with one more row and column."""

    @property
    def shape(self) -> tuple[int, int]:
        """The number of rows and of columns."""
        ends = 2 if self.is_staggered else 1
        return round(180 / self.step_deg) + ends, round(360 / self.step_deg) + ends

    def interpolate(self, values: Array, latitude_deg: Values, longitude_deg: Values) -> Array:
        """A map's values at some places, by bilinear interpolation (P.1144)."""
        corners, down, across = self.cell(latitude_deg, longitude_deg)
        return bilinear(values.take(corners), down, across)

    def cell(self, latitude_deg: Values, longitude_deg: Values) -> tuple[Ints, Array, Array]:
        """The flat indices of the four points around some places, and how far down and across the cell each lies."""
        rows, columns = self.shape
        row = np.abs(np.subtract(latitude_deg, self.first_latitude_deg)) / self.step_deg
        column = np.subtract(longitude_deg, self.first_longitude_deg) % 360 / self.step_deg
        top = np.minimum(row.astype(int), rows - 2)
        left = np.minimum(column.astype(int), columns - 2)
        # The corners have the shape (4, places): left in this row and in the next, then right in both.
        return np.add.outer([0, columns, 1, columns + 1], columns * top + left), row - top, column - left


def bilinear(corners: Array, down: Array, across: Array) -> Array:
    """The values within some cells, from those at their corners."""
    this_row = corners[0] + across * (corners[2] - corners[0])
    next_row = corners[1] + across * (corners[3] - corners[1])
    return np.asarray(this_row + down * (next_row - this_row))


DEGREE_AND_A_HALF = WorldGrid(1.5, first_latitude_deg=90, first_longitude_deg=0)
"""Of P.452, P.839 and P.1812."""
P453_GRID = WorldGrid(0.75, first_latitude_deg=-90, first_longitude_deg=-180)
P530_GRID = WorldGrid(0.25, first_latitude_deg=90, first_longitude_deg=-180)
P836_GRID = WorldGrid(1.125, first_latitude_deg=90, first_longitude_deg=0)
P840_GRID = WorldGrid(0.25, first_latitude_deg=90, first_longitude_deg=0)
P837_MONTHLY_GRID = WorldGrid(0.25, first_latitude_deg=-90.125, first_longitude_deg=-180.125, is_staggered=True)
P837_GRID = WorldGrid(0.125, first_latitude_deg=-90, first_longitude_deg=-180)
