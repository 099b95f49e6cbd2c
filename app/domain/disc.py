"""A disc around a station as a raster in latitude and longitude, and the radial samples that represent its cells."""

import math
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.sphere import EARTH_RADIUS_KM, arc_and_bearing, wrap_deg

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Cells:
    """Some cells, each with the sample that is nearest to its centre."""

    latitude_deg: Array
    longitude_deg: Array
    radial: Ints
    """The number of the sample's radial, clockwise from north."""
    point: Ints
    """The number of the sample on that radial; 0 is the station."""

    def only(self, rows: Ints | slice) -> "Cells":
        """Some of the cells."""
        return Cells(self.latitude_deg[rows], self.longitude_deg[rows], self.radial[rows], self.point[rows])


@dataclass(frozen=True)
class Disc:
    """The cells whose centres lie within a radius of a station. It must not hold a pole.

    The station is the centre of the middle cell, and the cells of its row are square.
    """

    latitude_deg: float
    longitude_deg: float
    radius_km: float
    cell_km: float
    step_km: float
    """The spacing of the samples on a radial, which is at most a cell."""

    @property
    def cell_height_deg(self) -> float:
        """The extent of a cell in latitude."""
        return math.degrees(self.cell_km / EARTH_RADIUS_KM)

    @property
    def cell_width_deg(self) -> float:
        """The extent of a cell in longitude."""
        return self.cell_height_deg / math.cos(math.radians(self.latitude_deg))

    @property
    def row_count(self) -> int:
        """The rows of the raster that holds the disc."""
        return 2 * math.floor(self.radius_km / self.cell_km + _ROUNDING) + 1

    @property
    def column_count(self) -> int:
        """The raster's columns, out to the two meridians that touch the rim."""
        reach = math.asin(math.sin(self.radius_km / EARTH_RADIUS_KM) / math.cos(math.radians(self.latitude_deg)))
        return 2 * math.floor(math.degrees(reach) / self.cell_width_deg + _ROUNDING) + 1

    @property
    def radial_count(self) -> int:
        """Enough radials to be at most a cell apart at the rim, with one to each cardinal point."""
        return 4 * math.ceil(math.pi / 2 * self.radius_km / self.cell_km)

    @property
    def points_per_radial(self) -> int:
        """The most points that the profile of a radial has."""
        return round(self.radius_km / self.step_km) + 1

    @property
    def rough_cell_count(self) -> int:
        """The disc's area in cells, which is known before any is placed."""
        return math.ceil(math.pi * (self.radius_km / self.cell_km) ** 2)

    def azimuth_deg(self, radial: Ints) -> Array:
        """The directions of some radials, as short decimals that a single path can be given."""
        return np.asarray((radial * (360 / self.radial_count)).round(6))

    def distance_km(self, point: Ints) -> Array:
        """The distances of some samples, rounded as those of a single path's profile are."""
        return np.asarray((point * self.step_km).round(12))

    def cell_area_km2(self, latitude_deg: Array) -> Array:
        """The areas of cells, which narrow towards the pole."""
        narrowing = np.cos(np.radians(latitude_deg)) / math.cos(math.radians(self.latitude_deg))
        return np.asarray(self.cell_km**2 * narrowing)

    def cells(self) -> Cells:
        """All cells, by the azimuths of their samples and then outwards."""
        latitude_deg = self.latitude_deg + (np.arange(self.row_count) - self.row_count // 2) * self.cell_height_deg
        east_deg = (np.arange(self.column_count) - self.column_count // 2) * self.cell_width_deg
        # These have the shape (rows, columns).
        arc, bearing = arc_and_bearing(
            math.radians(self.latitude_deg), 0.0, np.radians(latitude_deg)[:, None], np.radians(east_deg)
        )
        row, column = np.nonzero(EARTH_RADIUS_KM * arc <= self.radius_km + _ROUNDING)
        radial = np.rint(bearing[row, column] / (2 * np.pi) * self.radial_count).astype(np.intp) % self.radial_count
        point = np.rint(EARTH_RADIUS_KM * arc[row, column] / self.step_km).astype(np.intp)
        longitude_deg = wrap_deg(self.longitude_deg + east_deg)
        cells = Cells(latitude_deg.round(7)[row], longitude_deg.round(7)[column], radial, point)
        return cells.only(np.lexsort((point, radial)))
