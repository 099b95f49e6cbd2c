"""Ground heights from all the installed terrain. Where grids overlap, the finest that has a height there counts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from app.datasets.terrain import converted, srtm
from app.datasets.terrain.height_grids import Grid
from app.datasets.terrain.squares import by_square
from app.domain.arrays import Array, Bools, Ints

_NUDGES_DEG = tuple(product((-1e-10, 1e-10), repeat=2))
"""A place on the edge of a tile is in its neighbour too, and either will do."""
_OPEN_SQUARES = 32


@dataclass(frozen=True)
class Heights:
    """The ground at some places."""

    height_m: Array
    """NaN where a place is not covered, or is void."""
    is_covered: Bools
    is_filled: Bools


def heights_at(lat_deg: Array, lon_deg: Array, fill_voids: bool = False) -> Heights:
    """Heights by bilinear interpolation, for flat arrays of places with longitudes from -180 to 180."""
    return _Reader().heights(lat_deg, lon_deg, fill_voids)


def name_at(lat_deg: float, lon_deg: float) -> str:
    """The name of the finest file that covers a place, or else that of the SRTM tile that would."""
    lat, lon = np.array([lat_deg]), np.array([lon_deg])
    for grid, *_ in _Reader().covering(lat, lon, np.array([True]), margin=0.5):
        return grid.name
    return srtm.tile_name(int(np.floor(lat_deg)), int(np.floor(lon_deg)))


def grids_near(lat_deg: Array, lon_deg: Array) -> set[Grid]:
    """All grids that reach into the square degrees of some places."""
    return {grid for south, west, _ in by_square(lat_deg, lon_deg) for grid in _grids_at(south, west)}


def _grids_at(south: int, west: int) -> list[Grid]:
    """The finest first. Among equals, GeoTIFF and DTED come before SRTM."""
    grids = converted.grids_at(south, west)
    if tile := srtm.grid_at(south, west):
        grids.append(tile)
    return sorted(grids, key=lambda grid: round(grid.layout.row_step_deg, 9))


class _Reader:
    """Keeps a limited number of files open for one look-up, so that the next sees any that were replaced."""

    def __init__(self) -> None:
        self._grids_at = lru_cache(maxsize=_OPEN_SQUARES)(_grids_at)

    def heights(self, lat: Array, lon: Array, fill_voids: bool) -> Heights:
        height = np.full(len(lat), np.nan)
        is_covered = np.zeros(len(lat), dtype=bool)
        is_filled = np.zeros(len(lat), dtype=bool)
        # Each place goes through the grids of its own square, finest first, until one has a height for it.
        for south, west, places in by_square(lat, lon):
            for grid in self._grids_at(south, west):
                row, column = grid.layout.position(lat[places], lon[places], west + 0.5)
                # The outer posts of a raster stand half a step inside its edge.
                inside = grid.layout.holds(row, column, margin=0.5)
                held = places
                if not inside.all():
                    held, row, column = places[inside], row[inside], column[inside]
                is_covered[held] = True
                height[held] = self._up_to_the_edge(grid, row, column)
                places = places[np.isnan(height[places])]
                if not len(places):
                    break
        # A place on the edge of a square that has no grid may be on the edge of a neighbour's.
        waiting = ~is_covered
        for grid, places, row, column in self.covering(lat, lon, waiting):
            is_covered[places] = True
            height[places] = grid.heights_m(row, column)
            waiting[places] = np.isnan(height[places])
        # A void is filled only where no grid has a true height.
        if fill_voids:
            waiting = is_covered & np.isnan(height)
            for grid, places, row, column in self.covering(lat, lon, waiting, margin=0.5):
                height[places] = grid.heights_m(row, column, fill_voids=True)
                is_filled[places] = ~np.isnan(height[places])
                waiting[places] = ~is_filled[places]
        return Heights(height, is_covered, is_filled)

    def covering(
        self, lat: Array, lon: Array, waiting: Bools, margin: float = 0.0
    ) -> Iterator[tuple[Grid, Ints, Array, Array]]:
        """Each grid, the places in it that still wait, and their nearest positions among its posts."""
        for north_deg, east_deg in _NUDGES_DEG:
            chosen = np.flatnonzero(waiting)
            for south, west, members in by_square(lat[chosen] + north_deg, lon[chosen] + east_deg):
                places = chosen[members]
                for grid in self._grids_at(south, west):
                    row, column = grid.layout.position(lat[places], lon[places], west + 0.5)
                    inside = grid.layout.holds(row, column, margin) & waiting[places]
                    if inside.any():
                        yield grid, places[inside], *_nearest_inside(grid, row[inside], column[inside])

    def _up_to_the_edge(self, grid: Grid, row: Array, column: Array) -> Array:
        """Beyond its outer posts a grid is joined to its neighbour, and without one it goes on level."""
        layout = grid.layout
        beyond = ~layout.holds(row, column)
        if not beyond.any():
            return grid.heights_m(row, column)
        height = grid.heights_m(*_nearest_inside(grid, row, column))
        row, column = row[beyond], column[beyond]
        joined = np.zeros(len(row))
        # Bilinear interpolation between four posts, of which those beyond the edge are the neighbour's.
        for post_row, post_column in product(
            (np.floor(row), np.floor(row) + 1), (np.floor(column), np.floor(column) + 1)
        ):
            post = grid.heights_m(*_nearest_inside(grid, post_row, post_column))
            lat = layout.north_deg - post_row * layout.row_step_deg
            lon = layout.west_deg + post_column * layout.column_step_deg
            waiting = ~layout.holds(post_row, post_column)
            for neighbour, places, its_row, its_column in self.covering(lat, lon, waiting):
                post[places] = neighbour.heights_m(its_row, its_column)
                waiting[places] = np.isnan(post[places])
            joined += post * (1 - np.abs(row - post_row)) * (1 - np.abs(column - post_column))
        height[beyond] = np.where(np.isnan(joined), height[beyond], joined)
        return height


def _nearest_inside(grid: Grid, row: Array, column: Array) -> tuple[Array, Array]:
    return np.clip(row, 0, grid.layout.rows - 1), np.clip(column, 0, grid.layout.columns - 1)
