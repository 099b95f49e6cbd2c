"""Tells a world map from the many others that the ITU publishes on the same grid, by its name and its geography."""

import re
from dataclasses import dataclass

import numpy as np

from app.datasets.maps.grids import WorldGrid
from app.domain.arrays import Array

_PLACES_DEG = {
    "Borneo": (0, 114),
    "central Australia": (-25, 130),
    "the Amazon": (-3, -60),
    "the Sahara": (23, 10),
    "the Persian Gulf": (26, 52),
    "Tibet": (33, 88),
    "the Mississippi valley": (33, -92),
    "the equatorial Pacific": (0, 160),
    "the Southern Ocean": (-55, 90),
}
_OTHER_MAPS = re.compile(r"foes|dn_su[bp]slope|dndz|surfwv|nwet_(month|annual_(?!50(?!\d)))", re.I)
"""The names of P.2001's other maps, and of P.453's for a month or another percentage."""


@dataclass(frozen=True)
class Geography:
    """What the values of a map must show. The bounds are wide enough for another edition of it."""

    mean: tuple[float, float] = (-np.inf, np.inf)
    """The range of the mean of all grid points."""
    least_peak: float = -np.inf
    contrasts: tuple[tuple[str, str, float], ...] = ()
    """Two places, and the least by which the first exceeds the second. They also catch a flipped or shifted grid."""
    required_name: str = ""
    """A part of the file's name, for a map whose geography is too little known to identify it."""

    def mismatch(self, name: str, values: Array, grid: WorldGrid) -> str | None:
        """Why a file is not this map; None if it may be."""
        if _OTHER_MAPS.search(name):
            return "its name is that of another map"
        low, high = self.mean
        if not low <= values.mean() <= high:
            return f"the mean of its values is {values.mean():.3g}, not between {low:g} and {high:g}"
        if values.max() < self.least_peak:
            return f"none of its values reaches {self.least_peak:g}"
        if self.required_name.lower() not in name.lower():
            return (
                f"its name does not contain {self.required_name}, and its values alone cannot tell it from other maps"
            )
        # A table that depends on latitude alone is its maker's own, and cannot be another of the ITU's maps.
        if np.all(values == values[:, :1]):
            return None
        for higher, lower, least in self.contrasts:
            first, second = (float(grid.interpolate(values, *_PLACES_DEG[place])) for place in (higher, lower))
            if first - second < least:
                return f"it has {first:.3g} for {higher} and {second:.3g} for {lower}, which must be {least:g} lower"
        return None
