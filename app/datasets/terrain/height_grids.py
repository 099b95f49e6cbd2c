"""Heights on a grid of latitudes and longitudes, whatever file they came from."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.datasets import directory
from app.domain.arrays import Array, Bools, Ints
from app.domain.errors import MissingDataError
from app.domain.sphere import KM_PER_DEGREE

VOIDS = (-32768, -32767, -9999)
"""SRTM's own mark, and those that tiles converted from other formats keep."""
WIDEST_FILL_KM = 1.0
_ROUNDING = 1e-6
"""A place within this part of a step from a post is on it."""


def is_possible(heights_m: NDArray[Any]) -> bool:
    """Whether every value is a height on Earth or the mark of a void."""
    return bool(np.isin(heights_m[(heights_m < -12_000) | (heights_m > 9000)], VOIDS).all())


def damaged(name: str) -> MissingDataError:
    """The refusal for an installed file that cannot be read."""
    return MissingDataError(f"The service's tile {name} is damaged. Add it again with: radiorel data add FILE.")


@dataclass(frozen=True)
class Layout:
    """Where the posts of a grid stand. The first is the north-western one, and rows run from north to south."""

    north_deg: float
    west_deg: float
    row_step_deg: float
    column_step_deg: float
    rows: int
    columns: int

    @property
    def south_deg(self) -> float:
        """The latitude of the last row."""
        return self.north_deg - (self.rows - 1) * self.row_step_deg

    @property
    def east_deg(self) -> float:
        """The longitude of the last column."""
        return self.west_deg + (self.columns - 1) * self.column_step_deg

    def position(self, lat: Array, lon: Array, near_deg: float) -> tuple[Array, Array]:
        """The row and column, with their fractions, of places that lie near some longitude."""
        turns = round((near_deg - (self.west_deg + self.east_deg) / 2) / 360)
        return (self.north_deg - lat) / self.row_step_deg, (lon - (self.west_deg + 360 * turns)) / self.column_step_deg

    def holds(self, row: Array, column: Array, margin: float = 0.0) -> Bools:
        """Which positions lie among the posts, or within a margin of them, in steps."""
        margin += _ROUNDING
        in_rows = (row >= -margin) & (row <= self.rows - 1 + margin)
        return in_rows & (column >= -margin) & (column <= self.columns - 1 + margin)


@dataclass(frozen=True)
class Grid:
    """A file of heights in metres, row after row. It is mapped, so only the parts that are used are read."""

    name: str
    stored_as: str
    """Its name within the data directory."""
    layout: Layout
    path: Path
    dtype: str
    offset: int = 0

    @cached_property
    def _posts(self) -> NDArray[Any]:
        try:
            return np.asarray(
                np.memmap(self.path, self.dtype, "r", self.offset, self.layout.rows * self.layout.columns)
            )
        except (OSError, ValueError):
            raise damaged(self.name) from None

    def heights_m(self, row: Array, column: Array, fill_voids: bool = False) -> Array:
        """By bilinear interpolation (P.1144 Annex 1); NaN where a post that counts is void."""
        if len(row):
            directory.note_used([self.stored_as])
        columns = self.layout.columns
        top = np.minimum(row.astype(np.intp), self.layout.rows - 2)
        left = np.minimum(column.astype(np.intp), columns - 2)
        down = row - top
        right = column - left
        north_west = top * columns + left
        # The corners have the shape (4, places): north-west, north-east, south-west and south-east.
        offsets = (0, 1, columns, columns + 1)
        corners = np.array([self._posts[offset:].take(north_west) for offset in offsets], dtype=float)
        if corners.min(initial=0) <= max(VOIDS):
            is_void = np.isin(corners, VOIDS)
            weights = np.array([a * b for a in (1 - down, down) for b in (1 - right, right)])
            counts = is_void & (weights > 1e-9)
            corners[is_void] = 0
            index = np.add.outer(offsets, north_west)
            corners[counts] = self._filled_m(index[counts]) if fill_voids else np.nan
        north = corners[0] + right * (corners[1] - corners[0])
        south = corners[2] + right * (corners[3] - corners[2])
        return np.asarray(north + down * (south - north))

    def _filled_m(self, index: Ints) -> Array:
        """Void posts, from straight lines across the void along their row and column; NaN where both are too long."""
        layout = self.layout
        row, column = np.divmod(index, layout.columns)
        row_km = np.full(len(index), layout.row_step_deg * KM_PER_DEGREE)
        parallel = np.cos(np.radians(layout.north_deg - row * layout.row_step_deg))
        column_km = layout.column_step_deg * KM_PER_DEGREE * parallel
        total, weight = np.zeros((2, len(index)))
        for stride, place, size, step_km in (
            (layout.columns, row, layout.rows, row_km),
            (1, column, layout.columns, column_km),
        ):
            reach = WIDEST_FILL_KM / step_km
            before_m, back = self._rim(index, -stride, np.minimum(place, reach))
            after_m, on = self._rim(index, stride, np.minimum(size - 1 - place, reach))
            across_km = (back + on) * step_km
            is_small = across_km <= WIDEST_FILL_KM
            # The shorter line has the greater weight.
            total[is_small] += ((before_m * on + after_m * back) / (back + on) / across_km)[is_small]
            weight[is_small] += 1 / across_km[is_small]
        return np.asarray(np.divide(total, weight, out=np.full(len(index), np.nan), where=weight > 0))

    def _rim(self, index: Ints, stride: int, most_steps: Array) -> tuple[Array, Array]:
        """The height of the first valid post in one direction, and the steps to it; NaN if there is none in reach."""
        height_m, steps = np.full((2, len(index)), np.nan)
        waiting = np.arange(len(index))
        for step in range(1, int(most_steps.max(initial=0)) + 1):
            waiting = waiting[most_steps[waiting] >= step]
            values = self._posts.take(index[waiting] + step * stride)
            is_valid = ~np.isin(values, VOIDS)
            height_m[waiting[is_valid]] = values[is_valid]
            steps[waiting[is_valid]] = step
            waiting = waiting[~is_valid]
        return height_m, steps
