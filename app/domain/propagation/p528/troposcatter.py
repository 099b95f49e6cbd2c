"""Troposcatter (§ 11), and where it takes over from diffraction (steps 3-6 and 3-7)."""

from dataclasses import dataclass, replace

import numpy as np

from app.domain.arrays import Array, Bools
from app.domain.propagation.p528.diffraction import Line
from app.domain.propagation.p528.terminals import EFFECTIVE_RADIUS_KM, SURFACE_REFRACTIVITY, Terminals
from app.domain.sphere import EARTH_RADIUS_KM

_GRADIENT = 1 / EARTH_RADIUS_KM - 1 / EFFECTIVE_RADIUS_KM
_SCALE_HEIGHT_KM = 1e-6 * SURFACE_REFRACTIVITY / _GRADIENT
_SEARCHED_KM = np.arange(3.0, 103)


@dataclass(frozen=True)
class BeyondHorizon:
    """Paths that are longer than the line of sight."""

    loss_db: Array
    scattered: Bools
    volume_height_km: Array
    scatter_angle: Array
    joined: bool
    """Whether the search found where the two models meet."""


def _common_volume(half_km: Array) -> tuple[Array, Array]:
    """hv and θs: the horizon rays' curvature against the Earth's is integrated by Simpson's rule."""

    def curvature(height_km: Array) -> Array:
        return np.asarray(1 / EARTH_RADIUS_KM - _GRADIENT * np.exp(-height_km / _SCALE_HEIGHT_KM))

    ground, squared = 1 / EFFECTIVE_RADIUS_KM, half_km**2
    middle, end = curvature(squared * ground / 8), curvature(squared * ground / 2)
    middle, end = (
        curvature((7 * ground + 6 * middle - end) * squared / 96),
        curvature((ground + 2 * middle) * squared / 6),
    )
    return (ground + 2 * middle) * squared / 6, (ground + 4 * middle + end) * half_km / 3


def _scatter_db(ends: Terminals, half_km: Array, height_km: Array, angle: Array) -> Array:
    """As: the scattering efficiency Se, the volume SV and the geometry."""
    ns, effective = SURFACE_REFRACTIVITY, ends.effective_km[:, None]
    decay = 0.1424 * (1 + (5.67e-6 * ns**2 - 0.00232 * ns + 0.031) * np.exp(-np.minimum((height_km / 4) ** 6, 35)))
    efficiency = 83.1 - (0.0002 * ns**2 - 0.06 * ns + 6.6) / (1 + 0.07716 * height_km**2)
    efficiency += 40 * np.log10(0.1424 / decay) + 20 / np.log(10) * decay * height_km

    # A terminal sees its horizon along a tangent of the effective Earth.
    legs = EFFECTIVE_RADIUS_KM * np.tan(ends.horizon_km[:, None] / EFFECTIVE_RADIUS_KM) + half_km
    length, wavenumber = legs.sum(axis=0), ends.frequency_mhz / 0.0477
    share = 2 * legs / length  # 1 + s and 1 - s
    eta, rho = decay * angle * length / 2, 2 * wavenumber * angle * effective
    ratio = (share**2 * eta / rho) ** 2
    part, balance = ratio / (1 + ratio), share.prod(axis=0)  # Xv² / q, and 1 - s²
    b = 14 - 8 * balance + 8 * (share[::-1] * part * (1 - part)).sum(axis=0) + 2 * balance * (1 + 2 * part).prod(axis=0)
    c = 12 * (1 + np.sqrt(2) / rho).prod(axis=0) ** 2 / (1 + np.sqrt(8) / rho.sum(axis=0))
    volume = (balance**2 * eta + b) * eta * (1 + ratio).prod(axis=0) + c
    return np.asarray(efficiency + 10 * np.log10(volume * wavenumber * angle**3 / length))


def beyond_horizon(ends: Terminals, line: Line, distance_km: Array) -> BeyondHorizon:
    """AT, by diffraction and then by troposcatter."""
    count = len(_SEARCHED_KM)
    half = np.concatenate([_SEARCHED_KM, np.maximum(distance_km - line.horizon_km, 1e-6)]) / 2
    height, angle = _common_volume(half)
    searched, scatter = np.split(_scatter_db(ends, half, height, angle), [count])

    meets = (np.diff(searched) <= line.db_per_km) & (np.minimum(searched[1:], searched[:-1]) >= 20)
    before = int(np.argmax(meets)) if meets.any() else count - 2
    scattered = distance_km >= line.horizon_km + _SEARCHED_KM[before + 1]
    tangent_slope = float(searched[before] - line.horizon_db) / _SEARCHED_KM[before]
    if meets.any() and tangent_slope >= line.db_per_km:  # Case 1: the line crosses the curve farther out.
        scattered &= scatter <= line.loss_db(distance_km)
    elif meets.any():  # Case 2: it never would, so it is turned to touch the curve.
        line = replace(line, db_per_km=tangent_slope)
    loss = np.where(scattered, scatter, line.loss_db(distance_km))
    return BeyondHorizon(loss, scattered, height[count:], angle[count:], bool(meets.any()))
