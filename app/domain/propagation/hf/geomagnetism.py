"""The Earth's magnetic field of epoch 1960 (P.1239 § 2), evaluated once on the world grid."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import Legendre, Polynomial

from app.domain.arrays import Array
from app.domain.propagation.hf.geometry import RADIUS_KM
from app.domain.propagation.hf.grid import COLUMNS, by_cell, nodes
from app.domain.propagation.hf.tables import GAUSS_COEFFICIENTS

_MHZ_PER_GAUSS = 2.8


@dataclass(frozen=True)
class MagneticMaps:
    """Maps for `Cells.read`, but for the last, which has a value for each node."""

    gyrofrequency_mhz: Array
    """The electron gyrofrequency, fH, at 300 km."""
    longitudinal_mhz: Array
    """fH sin I at 100 km, with its sign, which keeps it smooth across the dip equator."""
    dip: Array
    """The magnetic dip, I, at 100 km."""
    modified_dip: Array
    """The modified dip, atan(I / √cos λ), at 100 km, for absorption."""
    modified_dip_300_km: Array
    """The modified dip at 300 km, for the maps of the F2 layer."""


def _field(height_km: float) -> tuple[Array, Array]:
    """The downward and the horizontal field in gauss."""
    lat, lon = nodes()
    sin = np.sin(lat[::COLUMNS, None])
    cos = np.cos(lat[::COLUMNS, None])
    lon = lon[:COLUMNS]
    down, north, east = np.zeros((3, len(sin), COLUMNS))
    for degree, order, g, h in GAUSS_COEFFICIENTS:
        # In Gauss's normalisation P(n, m) is cos^m times a polynomial in the sine whose leading coefficient is 1.
        shape = Legendre.basis(int(degree)).deriv(int(order)).convert(kind=Polynomial)
        shape = shape / shape.coef[-1]
        scale = (RADIUS_KM / (RADIUS_KM + height_km)) ** (degree + 2)
        wave = scale * (g * np.cos(order * lon) + h * np.sin(order * lon))
        over_cos = order * cos ** max(order - 1, 0) * shape(sin)
        down += (degree + 1) * cos**order * shape(sin) * wave
        north += (cos ** (order + 1) * shape.deriv()(sin) - sin * over_cos) * wave
        east += over_cos * scale * (g * np.sin(order * lon) - h * np.cos(order * lon))
    return down.ravel(), np.hypot(north, east).ravel()


@cache
def magnetic_maps() -> MagneticMaps:
    """The gyrofrequency and the dip at every node of the grid."""
    lat, _ = nodes()
    root_cos_lat = np.sqrt(np.abs(np.cos(lat)))
    down_100, horizontal_100 = _field(100)
    down_300, horizontal_300 = _field(300)
    dip_100 = np.arctan2(down_100, horizontal_100)
    dip_300 = np.arctan2(down_300, horizontal_300)
    return MagneticMaps(
        gyrofrequency_mhz=by_cell(_MHZ_PER_GAUSS * np.hypot(down_300, horizontal_300)),
        longitudinal_mhz=by_cell(_MHZ_PER_GAUSS * down_100),
        dip=by_cell(dip_100),
        modified_dip=by_cell(np.arctan2(dip_100, root_cos_lat)),
        modified_dip_300_km=np.arctan2(dip_300, root_cos_lat),
    )
