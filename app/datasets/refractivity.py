"""The refractivity maps of P.452 and P.1812."""

from collections.abc import Sequence

import numpy as np

from app.datasets.kinds import Kind
from app.datasets.store import load
from app.domain.arrays import Array

_CORNERS = np.array([[0], [241], [1], [242]])


def look_up(kinds: Sequence[Kind], lat_deg: Array, lon_deg: Array) -> list[Array]:
    """The values of some maps by bilinear interpolation (P.1144)."""
    row, column = (90 - lat_deg) / 1.5, lon_deg % 360 / 1.5
    top, left = np.minimum(row.astype(int), 119), np.minimum(column.astype(int), 239)
    corners, down, right = 241 * top + left + _CORNERS, row - top, column - left
    found = []
    for kind in kinds:
        values = load(kind, " Or give delta_n and n0 in the request.").take(corners)
        north, south = values[:2] + right * (values[2:] - values[:2])
        found.append(north + down * (south - north))
    return found
