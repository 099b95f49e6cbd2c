"""Antennas of a few horizontal wires: the quadrant, crossed dipoles and the rhombic."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array
from app.domain.propagation.hf.antennas.bs705.design import (
    UNSCREENED_RATIOS,
    Complex,
    Design,
    Extent,
    Operation,
    array_power,
    dipole_factor,
    height_gains,
)


@dataclass(frozen=True)
class Quadrant(Design):
    """Two half-wave wires at a right angle, fed at their corner, or a stack of those half a wavelength apart."""

    rows: int
    height_wavelengths: float

    @property
    def ratio_range(self) -> tuple[float, float]:
        """The valid ratios of operating to design frequency."""
        return UNSCREENED_RATIOS

    @property
    def has_beam(self) -> bool:
        """It is nearly the same at every azimuth."""
        return False

    def extent(self, operation: Operation) -> Extent:
        """Its size."""
        return Extent(operation.ratio, operation.ratio * (self.height_wavelengths + (self.rows - 1) / 2))

    def power(self, azimuth: Array, elevation: Array, operation: Operation) -> Array:
        """The wires leave the corner at ±45°, with standing waves of opposite sign."""
        length = np.pi * operation.ratio
        across: Complex = np.zeros((), complex)
        along: Complex = np.zeros((), complex)
        for sign in (1, -1):
            angle = azimuth - sign * np.pi / 4
            field = sign * standing_wave(length, np.cos(angle) * np.cos(elevation))
            across = across + field * np.sin(angle)
            along = along + field * np.cos(angle)
        mean_height = operation.ratio * (self.height_wavelengths + (self.rows - 1) / 4)
        stack = array_power(self.rows, length * np.sin(elevation))
        return stack * _over_ground(across, along, mean_height, elevation, operation)


@dataclass(frozen=True)
class CrossedDipoles(Design):
    """Two centre-fed half-wave dipoles that cross at a right angle."""

    height_wavelengths: float

    @property
    def ratio_range(self) -> tuple[float, float]:
        """The valid ratios of operating to design frequency."""
        return UNSCREENED_RATIOS

    def extent(self, operation: Operation) -> Extent:
        """Its size."""
        return Extent(operation.ratio / 2, operation.ratio * self.height_wavelengths)

    def power(self, azimuth: Array, elevation: Array, operation: Operation) -> Array:
        """The dipoles lie at ±45° and are fed in phase, so that their currents add across azimuth 0."""
        half_length = np.pi * operation.ratio / 2
        across: Array = np.zeros(())
        along: Array = np.zeros(())
        for sign in (1, -1):
            angle = azimuth - sign * np.pi / 4
            field = sign * dipole_factor(half_length, np.cos(angle) * np.cos(elevation))
            across = across + field * np.sin(angle)
            along = along + field * np.cos(angle)
        return _over_ground(across, along, operation.ratio * self.height_wavelengths, elevation, operation)


@dataclass(frozen=True)
class Rhombic(Design):
    """Four wires with a travelling wave that does not weaken. The loss in the termination is left out."""

    side_m: float
    half_obtuse_angle_deg: float
    height_m: float

    def extent(self, operation: Operation) -> Extent:
        """Its size."""
        return Extent(2 * self.side_m / operation.wavelength_m, self.height_m / operation.wavelength_m)

    def power(self, azimuth: Array, elevation: Array, operation: Operation) -> Array:
        """Each side pairs with the parallel one, whose current is opposite and has run along the other side first."""
        length = 2 * np.pi * self.side_m / operation.wavelength_m
        half_acute = np.radians(90 - self.half_obtuse_angle_deg)
        cos_elevation = np.cos(elevation)
        left, right = (
            np.sinc(length / (2 * np.pi) * (1 - cos_elevation * np.cos(azimuth + turn)))
            for turn in (half_acute, -half_acute)
        )
        # The four sides sum to the product of two sides' factors, times a vector with these two components.
        across = np.cos(azimuth) - np.cos(half_acute) * cos_elevation
        along = np.sin(azimuth)
        height = self.height_m / operation.wavelength_m
        power: Array = (left * right) ** 2 * _over_ground(across, along, height, elevation, operation)
        return power


def standing_wave(length: float, cosine: Array) -> Complex:
    """The field of a wire of electrical length kl that is fed at one end, given the cosine of the angle from it."""
    # sin(kl - ks) is the difference of an outward and an inward travelling wave.
    outward = np.exp(1j * length) * _travelling_wave(length, cosine - 1)
    inward = np.exp(-1j * length) * _travelling_wave(length, cosine + 1)
    return np.asarray(outward - inward)


def _travelling_wave(length: float, phase_rate: Array) -> Complex:
    """The mean of exp(j phase_rate ks) along a wire of electrical length kl."""
    half_phase = length * phase_rate / 2
    return np.asarray(np.exp(1j * half_phase) * np.sinc(half_phase / np.pi))


def _over_ground(
    across: Complex | Array, along: Complex | Array, height_wavelengths: float, elevation: Array, operation: Operation
) -> Array:
    """The power of a horizontal current, given its parts across and along the azimuth of view."""
    across_gain, along_gain = height_gains(height_wavelengths, elevation, operation)
    power: Array = np.abs(across) ** 2 * across_gain + np.abs(along) ** 2 * along_gain
    return power
