"""The receivers of an ITURHFProp area run."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array

_DEGREE = 0.0174532925
"""One degree in radians, to the digits that ITURHFProp has."""


@dataclass(frozen=True)
class Axis:
    """Equal steps of latitude or longitude."""

    first: float
    step: float
    count: int

    def at(self, index: Array) -> Array:
        """The places at some indices, in degrees."""
        return self.first + self.step * index


def receivers_deg(rows: Axis, columns: Axis) -> tuple[Array, Array]:
    """Latitudes and longitudes, row by row from the south-west."""
    row, column = np.divmod(np.arange(rows.count * columns.count, dtype=float), columns.count)
    return rows.at(row), columns.at(column)


def engine_longitudes(rows: Axis, columns: Axis) -> Array:
    """The receivers' longitudes in radians, each in the time zone that ITURHFProp finds for it.

    The noise steps at each 15°. On such a meridian, that program's rounding can leave a point in the zone nearer to
    Greenwich, and the point is then moved that way by a centimetre.
    """
    column = np.tile(np.arange(columns.count, dtype=float), rows.count)
    lon_deg = columns.at(column)
    rounded_zone = (columns.first * _DEGREE + column * (columns.step * _DEGREE)) / (15 * _DEGREE)
    exact_zone = np.floor(np.abs(lon_deg) / 15 + 1e-11)
    falls_short = np.abs(np.trunc(rounded_zone)) < exact_zone
    return np.radians(np.where(falls_short, lon_deg - 1e-7 * np.sign(lon_deg), lon_deg))
