"""The refractivity maps of P.452 and P.1812."""

from collections.abc import Sequence

from app.datasets.kinds import Kind
from app.datasets.maps.grids import DEGREE_AND_A_HALF
from app.datasets.store import load
from app.domain.arrays import Array


def look_up(kinds: Sequence[Kind], lat_deg: Array, lon_deg: Array) -> list[Array]:
    """The values of some maps at some places."""
    maps = (load(kind, " Or give delta_n and n0 in the request.") for kind in kinds)
    return [DEGREE_AND_A_HALF.interpolate(values, lat_deg, lon_deg) for values in maps]
