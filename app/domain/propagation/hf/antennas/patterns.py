"""A gain pattern as a function of direction and frequency, and its maximum."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.propagation.hf.geometry import single

Pattern: TypeAlias = Callable[[Array, Array, Array], Array]
"""Gain in dBi at azimuths, elevations and frequencies that broadcast together."""
Polarization: TypeAlias = Literal["vertical", "horizontal", "unknown"]
"""One that radiates both, such as an inverted V, is `unknown`: it may interfere by ground wave, but not serve."""


@dataclass(frozen=True)
class Aimed:
    """A pattern, and the azimuth in it of each path."""

    pattern: Pattern
    azimuth: Array

    def __getitem__(self, paths: slice | Ints) -> "Aimed":
        return Aimed(self.pattern, self.azimuth[paths])

    def gain_dbi(self, elevation: Array, frequency_mhz: Array) -> Array:
        """The gain along each path."""
        return self.pattern(self.azimuth, elevation, frequency_mhz)

    def best_low_angle(self, frequency_mhz: Array, min_elevation: float = 0) -> tuple[Array, Array]:
        """The greatest gain from 0° to 8°, and its elevation (P.533-14 § 5.3.3), with an axis for the hours."""
        angles = single(np.maximum(np.radians(np.arange(9)), min_elevation))
        gains = self.gain_dbi(angles[:, None], frequency_mhz)
        if gains.ndim == 0:  # The antenna has one gain in every direction.
            return gains, angles[:1]
        return gains.max(axis=-2, keepdims=True), angles[gains.argmax(axis=-2, keepdims=True)]


def constant(gain_dbi: float) -> Pattern:
    """The same gain in every direction."""
    return lambda azimuth, elevation, frequency_mhz: single(gain_dbi)


@dataclass(frozen=True)
class Maximum:
    """The greatest gain of a pattern at one frequency, and its direction."""

    gain_dbi: float
    azimuth: float
    elevation: float


def gains_towards(pattern: Pattern, azimuth: Array, elevation: Array, frequency_mhz: float) -> Array:
    """A gain for each direction, also from a pattern that does not depend on one of the angles."""
    gains = pattern(azimuth, elevation, np.array([frequency_mhz]))
    return np.broadcast_to(gains, np.broadcast_shapes(azimuth.shape, elevation.shape))


def maximum_of(pattern: Pattern, frequency_mhz: float) -> Maximum:
    """The greatest gain at whole degrees. Of equal ones, it is the first clockwise from azimuth 0."""
    azimuths = np.radians(np.arange(360))
    elevations = np.radians(np.arange(91))
    gains = gains_towards(pattern, azimuths[:, None], elevations, frequency_mhz)
    row, column = np.unravel_index(gains.argmax(), gains.shape)
    return Maximum(float(gains[row, column]), math.remainder(azimuths[row], math.tau), float(elevations[column]))
