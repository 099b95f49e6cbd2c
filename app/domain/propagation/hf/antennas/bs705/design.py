"""What every kind of antenna gives, and the ground's effect on horizontal wires.

Azimuths are from the physical broadside or axis. The x axis runs along azimuth 0, and y along azimuth 90°.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from app.domain.arrays import Array
from app.domain.propagation.free_space import wavelength_m
from app.domain.propagation.hf.antennas.patterns import Polarization
from app.domain.propagation.p368.grounds import Ground

Complex: TypeAlias = NDArray[np.complexfloating[Any, Any]]


@dataclass(frozen=True)
class Operation:
    """How an antenna is used at one frequency."""

    frequency_mhz: float
    ratio: float
    """The operating frequency over the design frequency."""
    slew: float
    """In radians, and positive clockwise."""
    ground: Ground

    @property
    def wavelength_m(self) -> float:
        """The operating wavelength."""
        return float(wavelength_m(self.frequency_mhz))

    @property
    def wavenumber(self) -> float:
        """Radians per metre, k."""
        return 2 * np.pi / self.wavelength_m

    def reflection(self, elevation: Array) -> tuple[Complex, Complex]:
        """Fresnel's coefficients for horizontal and for vertical polarisation."""
        return self.ground.reflection(elevation, np.array(self.frequency_mhz, elevation.real.dtype))


@dataclass(frozen=True)
class Extent:
    """The greatest dimensions of an antenna in operating wavelengths. They set how narrow its lobes can be."""

    width: float
    height: float


class Design(ABC):
    """The dimensions of an antenna. Each kind is a frozen dataclass."""

    @abstractmethod
    def power(self, azimuth: Array, elevation: Array, operation: Operation) -> Array:
        """The square of the far field, on a scale that depends on neither the direction nor the ground."""

    @abstractmethod
    def extent(self, operation: Operation) -> Extent:
        """Its size."""

    def mean_power(self, operation: Operation) -> float | None:
        """The power of an isotropic antenna with the same input; None takes the mean over perfect ground."""
        return None

    @property
    def ratio_range(self) -> tuple[float, float] | None:
        """The valid ratios of operating to design frequency; None if the dimensions are in metres."""
        return None

    @property
    def band_mhz(self) -> tuple[float, float] | None:
        """The frequencies for which an antenna with dimensions in metres is built, if they follow from those."""
        return None

    @property
    def can_slew(self) -> bool:
        """Whether it has columns that can be fed out of phase."""
        return False

    @property
    def polarization(self) -> Polarization:
        """The direction of its elements."""
        return "horizontal"

    @property
    def has_beam(self) -> bool:
        """Whether it is meant to favour an azimuth."""
        return True


UNSCREENED_RATIOS = (0.85, 1.2)
SCREENED_RATIOS = (0.7, 1.4)


def height_gains(height_wavelengths: float, elevation: Array, operation: Operation) -> tuple[Array, Array]:
    """The factors by which its image raises the power of a horizontal current.

    The first is for the part of the current across the direction of view, and the second for the part along it.
    """
    horizontal, vertical = operation.reflection(elevation)
    sine = np.sin(elevation)
    phase = 4 * np.pi * height_wavelengths * sine
    delay = np.cos(phase) - 1j * np.sin(phase)  # Several times quicker than the complex exponential.
    return np.abs(1 + horizontal * delay) ** 2, np.abs((1 - vertical * delay) * sine) ** 2


def dipole_factor(half_length: Array | float, cosine: Array) -> Array:
    """The field of a centre-fed wire over the sine of the angle from it, given kl and that angle's cosine.

    It is (cos(kl u) - cos kl) / (1 - u²), written as a product so that it is finite along the wire.
    """
    turns = half_length / (2 * np.pi)
    factor: Array = half_length**2 / 2 * np.sinc(turns * (1 + cosine)) * np.sinc(turns * (1 - cosine))
    return factor


def array_power(count: int, phase: Array) -> Array:
    """|Σ exp(j i phase)|² for i from 0 to count - 1, as a Chebyshev polynomial of the second kind."""
    # The recurrence is U(n + 1) = 2x U(n) - U(n - 1), with x = cos(phase / 2).
    twice_cosine = 2 * np.cos(phase / 2)
    before: Array = np.zeros((), phase.dtype)
    field: Array = np.ones((), phase.dtype)
    for _ in range(count - 1):
        before, field = field, twice_cosine * field - before
    return field**2
