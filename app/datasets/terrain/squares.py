"""Groups points by the 1° by 1° square that they lie in."""

import math
from collections.abc import Iterator

import numpy as np

from app.domain.arrays import Array, Ints

_PLACES_AT_ONCE = 16_384
"""Their working arrays fit the processor's cache."""
_WIDTH = 1024
"""A square is numbered by its latitude times this, plus its longitude. It is more than twice any longitude."""


def by_square(lat_deg: Array, lon_deg: Array) -> Iterator[tuple[int, int, Ints]]:
    """The south-west corner of a square and the indices of a limited number of places in it, until all have come."""
    for start in range(0, len(lat_deg), _PLACES_AT_ONCE):
        lat = lat_deg[start : start + _PLACES_AT_ONCE]
        lon = lon_deg[start : start + _PLACES_AT_ONCE]
        south, west = math.floor(lat.min()), math.floor(lon.min())
        if lat.max() < south + 1 and lon.max() < west + 1:
            yield south, west, np.arange(start, start + len(lat))
            continue
        square = np.floor(lat) * _WIDTH + np.floor(lon)
        # Neighbours mostly share a square, so only the first of each run is sorted.
        for one in np.unique(square[np.append(True, square[1:] != square[:-1])]).tolist():
            south = round(one / _WIDTH)
            yield south, int(one) - south * _WIDTH, np.flatnonzero(square == one) + start
