"""Wire antennas of field stations: a dipole of a given length, the inverted V and the Yagi.

The currents are sinusoidal. Such antennas often hang low, so the gain counts the power that the ground absorbs.
The wires run across azimuth 0: x is forward, y along the wires and z up. Lengths without a unit are in radians.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from typing import cast

import numpy as np

from app.domain.arrays import Array
from app.domain.propagation.hf.antennas.bs705.design import Complex, Design, Extent, Operation, dipole_factor
from app.domain.propagation.hf.antennas.bs705.log_periodic import impedances_ohm
from app.domain.propagation.hf.antennas.bs705.wires import standing_wave
from app.domain.propagation.hf.antennas.patterns import Polarization

# A Yagi's reflector, driven element and directors, and their spacing, in design wavelengths.
_REFLECTOR, _DRIVEN, _DIRECTOR, _SPACING = 0.5, 0.47, 0.43, 0.2


class Wires(Design):
    """Thin wires over flat ground, whose field is a sum of plane waves."""

    @abstractmethod
    def moment(self, x: Array, y: Array, z: Array, operation: Operation) -> tuple[Complex, Complex]:
        """The y and z parts of ∫ I exp(j u·r) along the wires, for a direction u with these cosines."""

    @property
    @abstractmethod
    def lowest_m(self) -> float:
        """The height of its lowest point."""

    def power(self, azimuth: Array, elevation: Array, operation: Operation) -> Array:
        """The wave that leaves upwards and the one that the ground reflects, in each polarisation."""
        upwards = self._waves(azimuth, elevation, operation)
        downwards = self._waves(azimuth, -elevation, operation)
        horizontal, vertical = (
            np.abs(up + reflection * down) ** 2
            for up, down, reflection in zip(upwards, downwards, operation.reflection(elevation), strict=True)
        )
        return np.asarray(horizontal + vertical)

    def mean_power(self, operation: Operation) -> float:
        """The power into the wires over 4π: what reaches the sky, and what the ground absorbs (Sommerfeld)."""
        extent = self.extent(operation)
        azimuth = np.pi * _midpoints(16 + 12 * extent.width)[:, None]  # The other side is its mirror image.

        # Of each plane wave that goes down, the ground takes 1 - |R|².
        elevation = np.pi / 2 * _midpoints(20 + 8 * extent.height + 4 * extent.width)
        travelling = self.power(azimuth, elevation, operation)
        for down, reflection in zip(
            self._waves(azimuth, -elevation, operation), operation.reflection(elevation), strict=True
        ):
            travelling = travelling + np.abs(down) ** 2 * (1 - np.abs(reflection) ** 2)
        total = (travelling * np.cos(elevation)).mean() * np.pi / 2

        # The near field is waves that decay as exp(-decay z), at imaginary elevations. The ground takes -2 Im R.
        least, most = 1e-4, 5 / (operation.wavenumber * self.lowest_m)
        decay = least * (most / least) ** _midpoints(32 + 8 * extent.width)
        imaginary = cast(Array, -1j * np.arcsinh(decay))  # The same formulae hold for complex angles.
        for down, reflection in zip(
            self._waves(azimuth, -imaginary, operation), operation.reflection(imaginary), strict=True
        ):
            total += (-2 * reflection.imag * np.abs(down) ** 2 * decay).mean() * math.log(most / least)
        return float(total / 2)

    def _waves(self, azimuth: Array, elevation: Array, operation: Operation) -> tuple[Complex, Complex]:
        """The horizontally and the vertically polarised field in free space."""
        sine, cosine = np.sin(elevation), np.cos(elevation).real
        level, upright = self.moment(cosine * np.cos(azimuth), cosine * np.sin(azimuth), sine, operation)
        return level * np.cos(azimuth), upright * cosine - level * sine * np.sin(azimuth)


@dataclass(frozen=True)
class Dipole(Wires):
    """A level wire, fed at its centre."""

    length_m: float
    height_m: float

    @property
    def lowest_m(self) -> float:
        return self.height_m

    def extent(self, operation: Operation) -> Extent:
        return Extent(self.length_m / operation.wavelength_m, self.height_m / operation.wavelength_m)

    def moment(self, x: Array, y: Array, z: Array, operation: Operation) -> tuple[Complex, Complex]:
        lift = np.exp(1j * operation.wavenumber * self.height_m * z)
        return dipole_factor(operation.wavenumber * self.length_m / 2, y) * lift, np.zeros((), np.complex64)


@dataclass(frozen=True)
class InvertedV(Wires):
    """A wire that is fed at its apex, and slopes down to both ends in one vertical plane."""

    length_m: float
    height_m: float
    end_height_m: float

    @property
    def lowest_m(self) -> float:
        return self.end_height_m

    @property
    def polarization(self) -> Polarization:
        """It is horizontal broadside, and partly vertical off its ends."""
        return "unknown"

    def extent(self, operation: Operation) -> Extent:
        return Extent(self.length_m / operation.wavelength_m, self.height_m / operation.wavelength_m)

    def moment(self, x: Array, y: Array, z: Array, operation: Operation) -> tuple[Complex, Complex]:
        drop = (self.height_m - self.end_height_m) / (self.length_m / 2)
        reach = math.sqrt(1 - drop**2)
        leg = operation.wavenumber * self.length_m / 2
        lift = np.exp(1j * operation.wavenumber * self.height_m * z)
        # The current runs up the left leg and down the right one.
        left, right = (standing_wave(leg, side * reach * y - drop * z) * lift for side in (-1, 1))
        return reach * (left + right), drop * (left - right)


@dataclass(frozen=True)
class Yagi(Wires):
    """A reflector, a driven element and any directors, evenly spaced on a level boom."""

    elements: int
    height_m: float

    @property
    def lowest_m(self) -> float:
        return self.height_m

    @property
    def ratio_range(self) -> tuple[float, float]:
        return 0.97, 1.03

    def extent(self, operation: Operation) -> Extent:
        width = operation.ratio * (_REFLECTOR + _SPACING * (self.elements - 1))
        return Extent(width, self.height_m / operation.wavelength_m)

    def moment(self, x: Array, y: Array, z: Array, operation: Operation) -> tuple[Complex, Complex]:
        level = sum(
            current * dipole_factor(half, y) * np.exp(1j * place * x)
            for half, place, current in _yagi_elements(self.elements, operation.ratio)
        )
        return level * np.exp(1j * operation.wavenumber * self.height_m * z), np.zeros((), np.complex64)


def _midpoints(least_count: float) -> Array:
    """The nodes of the midpoint rule from 0 to 1."""
    count = math.ceil(least_count)
    return (np.arange(count) + 0.5) / count


@lru_cache(maxsize=1024)
def _yagi_elements(count: int, ratio: float) -> list[tuple[float, float, complex]]:
    """Each element's half length, place on the boom and loop current. The ground does not affect the currents."""
    half = np.pi * ratio * np.array([_REFLECTOR, _DRIVEN] + [_DIRECTOR] * (count - 2))
    place = 2 * np.pi * ratio * _SPACING * np.arange(count)
    currents = np.linalg.solve(impedances_ohm(half, place), np.arange(count) == 1)
    return list(zip(half.tolist(), place.tolist(), (currents / currents[1]).tolist(), strict=True))
