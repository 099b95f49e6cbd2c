"""Where the bands of Article 12 may be used for broadcasting (Radio Regulations, Article 5)."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from app.domain.broadcasting.requirements import BANDS_KHZ
from app.domain.sphere import arc_and_bearing, destination

_REGION_2_BANDS_KHZ = BANDS_KHZ | {7: (7300, 7400)}
"""7200 to 7300 and 7400 to 7450 kHz are for broadcasting in Regions 1 and 3 only."""
# The corners of the eastern and western edges of Region 2 (Nos. 5.8 and 5.9), as latitude and longitude from south to
# north. Great circles join them, and meridians lead on to the poles. South of 10° N the western edge is 120° W.
_LINE_B = ((-10.0, -20.0), (40.0, -50.0), (72.0, -10.0))
_LINE_C = ((10.0, -170.0), (50.0, 165.0), (65.5, -169.0))


def _along(corners: Sequence[tuple[float, float]]) -> tuple[list[float], list[float]]:
    """Many points on a line: their latitudes, which rise, and their longitudes from 0° to 360° E."""
    latitudes, longitudes = [], []
    for start, end in pairwise(np.radians(corners)):
        arc, bearing = arc_and_bearing(start[0], start[1], end[0], end[1])
        lat, lon = destination(start[0], start[1], bearing, arc * np.linspace(0, 1, 50))
        latitudes += np.degrees(lat).tolist()
        longitudes += (np.degrees(lon) % 360).tolist()
    return latitudes, longitudes


_EAST = _along(_LINE_B)
_WEST = _along(_LINE_C)


def is_in_region_2(latitude_deg: float, longitude_deg: float) -> bool:
    """Whether a place is in the Americas, as the Radio Regulations bound them."""
    west_deg = 240 if latitude_deg < 10 else np.interp(latitude_deg, *_WEST)
    return bool(west_deg <= longitude_deg % 360 <= np.interp(latitude_deg, *_EAST))


def bands_khz(places: Iterable[tuple[float, float]]) -> list[tuple[int, int]]:
    """The edges of the bands that are allocated at all of some places, each a latitude and a longitude."""
    return list((_REGION_2_BANDS_KHZ if any(is_in_region_2(*place) for place in places) else BANDS_KHZ).values())


def is_within(bands: Iterable[tuple[int, int]], frequency_khz: int) -> bool:
    """Whether one of some bands holds a frequency."""
    return any(low <= frequency_khz <= high for low, high in bands)
