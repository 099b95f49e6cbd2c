"""Arrays of horizontal dipoles: curtains, with or without a reflector, and tropical arrays."""

import math
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array
from app.domain.propagation.hf.antennas.bs705.design import (
    SCREENED_RATIOS,
    UNSCREENED_RATIOS,
    Design,
    Extent,
    Operation,
    array_power,
    dipole_factor,
    height_gains,
)


@dataclass(frozen=True)
class Screen:
    """An aperiodic reflector of horizontal wires. The defaults are those of the reference screen."""

    distance_wavelengths: float = 0.25
    wire_spacing_m: float = 0.83
    wire_diameter_m: float = 0.004

    def power(self, forward: Array, cos_elevation: Array, ratio: float) -> Array:
        """The screen's factor on the power, Sx². `forward` is the cosine of the angle from the broadside."""
        # Wires of diameter d at a spacing a have the relative reactance (2a/λ) ln(a/πd) cos θ. To agree with NTIA's
        # routines, 2/λ is 0.048 per metre at the design frequency, whatever that is.
        spacing = self.wire_spacing_m
        reactance = 0.048 * spacing * math.log(spacing / (np.pi * self.wire_diameter_m)) * ratio * cos_elevation
        passed = reactance / np.sqrt(1 + reactance**2)
        reflected = 1 - passed
        # With q reflected, the dipole and its image give 1 + q² - 2q cos(phase), which is (1 - q)² + 4q sin²(phase/2).
        # Behind the screen the phase is taken as 0, which leaves the part that passes through.
        phase = 4 * np.pi * self.distance_wavelengths * ratio * np.maximum(forward, 0)
        power: Array = passed**2 + 4 * reflected * np.sin(phase / 2) ** 2
        return power


@dataclass(frozen=True)
class TunedReflector:
    """A second curtain, a quarter of a design wavelength behind the first."""

    current_ratio: float = 0.7

    def power(self, forward: Array, cos_elevation: Array, ratio: float) -> Array:
        """The reflector's factor on the power, Sx². `forward` is the cosine of the angle from the broadside."""
        # The reflector's current leads by as much as its wave lags on the way forward, so the two add there.
        current = self.current_ratio
        power: Array = 1 + current**2 + 2 * current * np.cos(np.pi * ratio / 2 * (1 - forward))
        return power


@dataclass(frozen=True)
class Curtain(Design):
    """Rows of collinear half-wave dipoles, half a design wavelength apart."""

    columns: int
    rows: int
    height_wavelengths: float
    """The height of the lowest row, in design wavelengths."""
    reflector: Screen | TunedReflector | None = None
    end_fed: bool = False
    tropical: bool = False
    """Whether the rows lie side by side, and not one above the other."""

    @property
    def ratio_range(self) -> tuple[float, float]:
        """The valid ratios of operating to design frequency."""
        return SCREENED_RATIOS if isinstance(self.reflector, Screen) else UNSCREENED_RATIOS

    @property
    def can_slew(self) -> bool:
        """Whether it has columns that can be fed out of phase."""
        return self.columns > 1

    def extent(self, operation: Operation) -> Extent:
        """Its size."""
        stack = (self.rows - 1) / 2  # From the first row to the last, in design wavelengths.
        if self.tropical:
            return Extent(operation.ratio * (self.columns / 2 + stack), operation.ratio * self.height_wavelengths)
        return Extent(operation.ratio * (self.columns + 1) / 2, operation.ratio * (self.height_wavelengths + stack))

    def power(self, azimuth: Array, elevation: Array, operation: Operation) -> Array:
        """The square of C · Sx · Sy · Sz: the factors of a dipole, the reflector, the columns and the rows."""
        ratio = operation.ratio
        cos_elevation = np.cos(elevation)
        sin_azimuth = np.sin(azimuth)
        cos_azimuth = np.cos(azimuth)
        forward = cos_azimuth * cos_elevation

        # End-fed dipoles are fed in pairs. An odd number makes no pairs, and is taken as centre-fed, which has
        # the same currents at the design frequency.
        per_feed = 2 if self.end_fed and self.columns % 2 == 0 else 1
        feed_spacing = per_feed * np.pi * ratio
        element = dipole_factor(feed_spacing / 2, sin_azimuth * cos_elevation)  # C
        column_phase = feed_spacing * cos_elevation * (sin_azimuth - math.sin(operation.slew))
        power = element**2 * array_power(self.columns // per_feed, column_phase)  # Sy

        # Sz is the factor of the rows in free space, times the ground's at their mean height.
        if self.tropical:
            mean_height = self.height_wavelengths
            rows = array_power(self.rows, np.pi * ratio * forward)
        else:
            mean_height = self.height_wavelengths + (self.rows - 1) / 4
            rows = array_power(self.rows, np.pi * ratio * np.sin(elevation))
        across, along = height_gains(ratio * mean_height, elevation, operation)
        unreflected: Array = power * rows * (across * cos_azimuth**2 + along * sin_azimuth**2)

        if self.reflector is None:
            return unreflected
        return unreflected * self.reflector.power(forward, cos_elevation, ratio)
