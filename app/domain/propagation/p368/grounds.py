"""The electrical constants of the ground, and the sections of a path."""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from app.domain.arrays import Array
from app.domain.propagation.free_space import wavelength_m

Complex: TypeAlias = NDArray[np.complexfloating[Any, Any]]


@dataclass(frozen=True)
class Ground:
    """Uniform ground or water."""

    permittivity: float
    conductivity_s_m: float

    def reflection(self, elevation: Array, frequency_mhz: Array) -> tuple[Complex, Complex]:
        """Fresnel's coefficients for horizontal and for vertical polarisation."""
        if math.isinf(self.conductivity_s_m):
            return np.array(-1 + 0j), np.array(1 + 0j)
        relative = self.permittivity - 60j * self.conductivity_s_m * wavelength_m(frequency_mhz)
        sine = np.sin(elevation)
        root = np.sqrt(relative - np.cos(elevation) ** 2)
        return (sine - root) / (sine + root), (relative * sine - root) / (relative * sine + root)


@dataclass(frozen=True)
class Section:
    """A part of a path that has one ground."""

    ground: Ground
    length_km: float


GROUNDS = {
    "sea_water": Ground(70, 5.0),
    "low_salinity_sea_water": Ground(80, 1.0),
    "fresh_water": Ground(80, 0.003),
    "very_wet_ground": Ground(40, 0.03),
    "wet_ground": Ground(30, 0.01),
    "land": Ground(22, 0.003),
    "medium_dry_ground": Ground(15, 0.001),
    "dry_ground": Ground(7, 3e-4),
    "very_dry_ground": Ground(3, 1e-4),
    "fresh_water_ice": Ground(3, 3e-5),  # at -1 °C
    "cold_fresh_water_ice": Ground(3, 1e-5),  # at -10 °C
}
"""The grounds of P.368's curves."""
LEAST_WATER_PERMITTIVITY = 50
"""No land has as much."""
MOST_LAND_S_M = 0.2
"""Only salt water conducts better."""
