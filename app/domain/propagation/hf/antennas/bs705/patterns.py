"""The gain of a BS.705 antenna: its power over real ground, relative to the mean over perfect ground."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from app.domain.arrays import Array
from app.domain.decibels import to_db
from app.domain.propagation.hf.antennas.antenna import Antenna
from app.domain.propagation.hf.antennas.bs705.design import Design, Operation
from app.domain.propagation.hf.antennas.bs705.monopole import Monopole
from app.domain.propagation.hf.antennas.patterns import Maximum
from app.domain.propagation.hf.antennas.wires import AVERAGE_GROUND, PERFECT_GROUND
from app.domain.propagation.hf.geometry import single
from app.domain.propagation.p368.grounds import Ground

FLOOR_BELOW_MAXIMUM_DB = 30.0
LOWEST_GAIN_DBI = -30.0
_NO_POWER = 1e-30
# These resolve an antenna that is 70 wavelengths wide and 50 high.
_MAX_AZIMUTHS = 512
_MAX_ELEVATIONS = 256


@dataclass(frozen=True)
class Installation:
    """An antenna as it is built and fed. It can be hashed and pickled, and so can its `antenna()`."""

    design: Design
    design_frequency_mhz: float | None = None
    """None is an antenna that is designed for each operating frequency."""
    slew_deg: float = 0.0
    """Positive clockwise. It has no effect on a design that cannot slew."""
    ground: Ground = AVERAGE_GROUND

    @property
    def slew(self) -> float:
        """The slew that takes effect, in radians."""
        return math.radians(self.slew_deg) if self.design.can_slew else 0.0

    @property
    def band_mhz(self) -> tuple[float, float] | None:
        """The frequencies at which the model is valid; None if it has no such limits."""
        ratios = self.design.ratio_range
        if ratios is None or self.design_frequency_mhz is None:
            return self.design.band_mhz
        lowest, highest = ratios
        return lowest * self.design_frequency_mhz, highest * self.design_frequency_mhz

    def is_valid_at(self, frequency_mhz: float) -> bool:
        """Whether a frequency is in that band, allowing for rounding."""
        if self.band_mhz is None:
            return True
        lowest_mhz, highest_mhz = self.band_mhz
        return lowest_mhz * (1 - 1e-6) <= frequency_mhz <= highest_mhz * (1 + 1e-6)

    def antenna(self, azimuth_deg: float | None = None) -> Antenna:
        """The antenna for the engine. The azimuth is the slewed beam's, as in a schedule; None follows the path."""
        bearing = None if azimuth_deg is None else math.radians(azimuth_deg)
        ideal = replace(self, ground=PERFECT_GROUND)
        if self.design.polarization == "vertical":
            height_m = self.design.height_m if isinstance(self.design, Monopole) else None
            return Antenna(self.from_beam, bearing, "vertical", ideal.from_beam, lossless_vertical_m=height_m)
        if self.design.polarization == "unknown":
            return Antenna(self.from_beam, bearing, "unknown", unwanted_bound=ideal.in_best_azimuth)
        return Antenna(self.from_beam, bearing, "horizontal")

    def in_best_azimuth(self, azimuth: Array, elevation: Array, frequency_mhz: Array) -> Array:
        """The greatest gain at any azimuth, for an antenna that is symmetrical about both its axes."""
        azimuths = np.radians(np.arange(0, 91, 5))
        return np.asarray(np.max([self.from_broadside(one, elevation, frequency_mhz) for one in azimuths], axis=0))

    def from_beam(self, azimuth: Array, elevation: Array, frequency_mhz: Array) -> Array:
        """The pattern with azimuths from the slewed beam."""
        return self.from_broadside(azimuth + self.slew, elevation, frequency_mhz)

    def from_broadside(self, azimuth: Array, elevation: Array, frequency_mhz: Array) -> Array:
        """The pattern with azimuths from the physical broadside."""
        frequencies = np.unique(frequency_mhz)
        shape = np.broadcast_shapes(np.shape(azimuth), np.shape(elevation), np.shape(frequency_mhz))
        gains = np.empty(shape, np.float32)
        if len(frequencies) == 1:
            gains[...] = self._gain_dbi(azimuth, elevation, float(frequencies[0]))
            return gains
        azimuth = np.broadcast_to(azimuth, shape)
        elevation = np.broadcast_to(elevation, shape)
        for frequency in frequencies:
            here = np.broadcast_to(frequency_mhz == frequency, shape)
            gains[here] = self._gain_dbi(azimuth[here], elevation[here], float(frequency))
        return gains

    def maximum(self, frequency_mhz: float) -> Maximum:
        """The greatest gain at a frequency, with its azimuth from the broadside."""
        return _survey(self.design, self._operation(frequency_mhz)).maximum

    def _operation(self, frequency_mhz: float) -> Operation:
        # The engine's frequencies have single precision. Rounding lets them share the cache with exact ones.
        frequency_mhz = round(frequency_mhz, 5)
        ratio = 1.0 if self.design_frequency_mhz is None else frequency_mhz / self.design_frequency_mhz
        return Operation(frequency_mhz, ratio, self.slew, self.ground)

    def _gain_dbi(self, azimuth: Array, elevation: Array, frequency_mhz: float) -> Array:
        operation = self._operation(frequency_mhz)
        survey = _survey(self.design, operation)
        power = self.design.power(azimuth, np.clip(elevation, 0, np.pi / 2), operation)
        floor_dbi = max(survey.maximum.gain_dbi - FLOOR_BELOW_MAXIMUM_DB, LOWEST_GAIN_DBI)
        return single(np.maximum(to_db(power / survey.mean_power + _NO_POWER), floor_dbi))


@dataclass(frozen=True)
class _Survey:
    mean_power: float
    """The power of an isotropic antenna that radiates as much."""
    maximum: Maximum


@lru_cache(maxsize=16384)
def _survey(design: Design, operation: Operation) -> _Survey:
    """The normalising integral by the midpoint rule, on a grid with several points to a lobe, and the maximum."""
    extent = design.extent(operation)
    # `turn` and `rise` are the steps of azimuth and elevation. A larger antenna has narrower lobes.
    turn = 2 * np.pi / min(4 * math.ceil(8 + 2.5 * extent.width), _MAX_AZIMUTHS)
    rise = np.pi / 2 / min(math.ceil(16 + 8 * extent.height + 2 * extent.width), _MAX_ELEVATIONS)
    azimuths = np.arange(-np.pi, np.pi - turn / 2, turn)[:, None]
    elevations = np.arange(rise / 2, np.pi / 2, rise)
    mean_power = design.mean_power(operation)
    if mean_power is None:
        over_perfect_ground = design.power(azimuths, elevations, replace(operation, ground=PERFECT_GROUND))
        mean_power = float((over_perfect_ground * np.cos(elevations)).sum()) * turn * rise / (4 * np.pi)

    # Each pass searches the cells around the best point of the one before. Of equal lobes, the foremost is kept.
    around = np.linspace(-1, 1, 13)
    for _ in range(3):
        power = design.power(azimuths, elevations, operation)
        row, column = np.unravel_index((power * (1 + 1e-9 * np.cos(azimuths))).argmax(), power.shape)
        azimuth = float(azimuths[row, 0])
        elevation = float(elevations[column])
        azimuths = azimuth + turn * around[:, None]
        elevations = np.clip(elevation + rise * around, 0, np.pi / 2)
        turn /= 6  # The 13 points of `around` divide each step in six.
        rise /= 6
    gain_dbi = float(to_db(power[row, column] / mean_power + _NO_POWER))
    return _Survey(mean_power, Maximum(gain_dbi, math.remainder(azimuth, math.tau), elevation))
