"""VOACAP's antenna types 22 to 24, which come from IONCAP: a monopole, a dipole and a Yagi.

They follow VOACAP's equations also where those depart from antenna theory, except for one sign off a dipole's ends.
"""

from dataclasses import dataclass, replace

import numpy as np

from app.domain.arrays import Array
from app.domain.decibels import to_db
from app.domain.propagation.free_space import wavelength_m
from app.domain.propagation.hf.antennas.antenna import Antenna
from app.domain.propagation.hf.antennas.wires import PERFECT_GROUND, dipole_power, loop_resistance_ohm, monopole
from app.domain.propagation.hf.geometry import single
from app.domain.propagation.p368.grounds import Ground

_FLOOR_DBI = -30.0
_DEEPEST_NULL = 1e-5
_MONOPOLE_LOSS_DB = (6416.702573, -6091.33295, 2179.890548, -364.8173803, 25.64620146)
"""A polynomial in the height in wavelengths, for heights below 0.35."""


def wavelengths(size: float, frequency_mhz: Array) -> Array:
    """A size in wavelengths. As in the files, a positive one is in metres and a negative one in wavelengths."""
    return np.asarray(size / wavelength_m(frequency_mhz) if size > 0 else np.full_like(frequency_mhz, -size))


@dataclass(frozen=True)
class IoncapMonopole:
    """Type 22: a vertical, with a loss that grows as it gets shorter."""

    height: float
    added_db: float
    ground: Ground

    def antenna(self, bearing: float | None) -> Antenna:
        """The antenna for the engine. An unwanted ground wave does not have the model's loss."""
        ideal = replace(self, ground=PERFECT_GROUND)
        return Antenna(self.gain_dbi, bearing, "vertical", ideal.gain_dbi, ideal.lossless_gain_dbi)

    def gain_dbi(self, azimuth: Array, elevation: Array, frequency_mhz: Array) -> Array:
        """The pattern."""
        return single(self.lossless_gain_dbi(azimuth, elevation, frequency_mhz) - self.loss_db(frequency_mhz))

    def lossless_gain_dbi(self, azimuth: Array, elevation: Array, frequency_mhz: Array) -> Array:
        """The pattern without the model's loss."""
        height_m = wavelengths(self.height, frequency_mhz) * wavelength_m(frequency_mhz)
        return monopole(height_m, self.ground)(azimuth, elevation, frequency_mhz) + self.added_db

    def loss_db(self, frequency_mhz: Array) -> Array:
        """How far the model's gain is below a lossless monopole's."""
        height = wavelengths(self.height, frequency_mhz.astype(float))
        # Below 0.2 wavelengths the resistance is scaled as the square of the height, from 18.06 Ω.
        excess = 18.06 * (height / 0.2) ** 2 / (loop_resistance_ohm(2 * np.pi * height) / 2)
        return np.where(height < 0.35, np.polyval(_MONOPOLE_LOSS_DB, height), 0) + to_db(
            np.where(height < 0.2, excess, 1)
        )


@dataclass(frozen=True)
class IoncapDipole:
    """Types 23 and 24: a level dipole with its resistance in free space. The Yagi only adds gain, also backwards."""

    length: float
    height: float
    added_db: float
    ground: Ground
    has_reversed_image: bool = False
    """VOACAP gives the image of the vertically polarised part the wrong sign. That part is nil broadside."""

    def antenna(self, bearing: float | None) -> Antenna:
        """The antenna for the engine."""
        return Antenna(self.gain_dbi, bearing, "horizontal", height_m=self.height if self.height > 0 else None)

    def gain_dbi(self, azimuth: Array, elevation: Array, frequency_mhz: Array) -> Array:
        """The pattern, which is blended in dB into the gain at the zenith."""
        weight = np.sin(elevation) ** 4
        zenith_dbi = self._unblended_dbi(np.zeros(()), np.array(np.pi / 2), frequency_mhz)
        return single(weight * zenith_dbi + (1 - weight) * self._unblended_dbi(azimuth, elevation, frequency_mhz))

    def loss_db(self, frequency_mhz: Array) -> Array:
        """How far the model's gain is below a lossless dipole's: it takes the feed's resistance for the loop's."""
        return -to_db(np.maximum(np.sin(np.pi * wavelengths(self.length, frequency_mhz)) ** 2, 1e-10))

    def _unblended_dbi(self, azimuth: Array, elevation: Array, frequency_mhz: Array) -> Array:
        half = np.pi * wavelengths(self.length, frequency_mhz.astype(float))
        spacing = 2 * wavelengths(self.height, frequency_mhz)
        horizontal, vertical = self.ground.reflection(elevation, frequency_mhz)
        reflection = horizontal, -vertical if self.has_reversed_image else vertical
        power = dipole_power(half, spacing, reflection, azimuth, elevation)
        gain = 120 * power * np.sin(half) ** 2 / loop_resistance_ohm(half)
        return np.asarray(np.maximum(to_db(np.maximum(gain, _DEEPEST_NULL)) + self.added_db, _FLOOR_DBI))
