"""An antenna at a station: its pattern, bearing, polarisation and loss, and its gain for the ground wave."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array
from app.domain.decibels import to_db
from app.domain.propagation.free_space import wavelength_m
from app.domain.propagation.hf.antennas.patterns import Aimed, Pattern, Polarization
from app.domain.propagation.hf.antennas.wires import LOWEST_HEIGHT_WAVELENGTHS, loop_resistance_ohm
from app.domain.propagation.hf.geometry import single

SHORT_MONOPOLE_DBI = 4.77
"""The gain of a lossless short monopole at the horizon, over perfect ground."""
_FILLED_NULL_DB = 20.0
"""radiorel's own limit on how far a model's null at the horizon lies below a short monopole's gain."""
_NO_GAIN_DBI = -100.0
# radiorel's own values for a short vertical with a modest earth system and a loading coil at its base.
_EARTH_OHM = 15.0
_COIL_Q = 150.0
_WHIP_IMPEDANCE_OHM = 400.0  # the characteristic impedance of a thin rod
WHIP_HEIGHT_M = 3.0
"""The height that the `whip` is taken to have, for its unstated loss."""


@dataclass(frozen=True)
class Loss:
    """An antenna's loss at rising frequencies. It is linear in dB between them, and constant beyond."""

    frequencies_mhz: tuple[float, ...]
    losses_db: tuple[float, ...]

    def at(self, frequency_mhz: Array) -> Array:
        """The loss in dB."""
        return single(np.interp(frequency_mhz, self.frequencies_mhz, self.losses_db))


@dataclass(frozen=True)
class Antenna:
    """A pattern on a bearing; without one it points along the wanted path."""

    pattern: Pattern
    """The gain before `loss`."""
    bearing: float | None = None
    polarization: Polarization = "unknown"
    over_perfect_ground: Pattern | None = None
    """The pattern that the ground wave takes its gain from, at 0° elevation. None if the antenna has no such model."""
    unwanted_bound: Pattern | None = None
    """What an unwanted ground wave takes instead, where that model could be too low for it."""
    loss: Loss | None = None
    height_m: float | None = None
    """The height of a horizontal antenna above the ground, if it is known."""
    lossless_vertical_m: float | None = None
    """The height of a vertical whose model leaves out the loss in its coil and earth."""

    def aimed(self, towards: Array, wanted: Array) -> Aimed:
        """The antenna, net of its loss, as seen from some directions, given the direction of its own path."""
        return Aimed(self.pattern if self.loss is None else self.gain_dbi, self._azimuth(towards, wanted))

    def gain_dbi(self, azimuth: Array, elevation: Array, frequency_mhz: Array) -> Array:
        """The pattern, net of the loss."""
        return self.pattern(azimuth, elevation, frequency_mhz) - self.loss_db(frequency_mhz)

    def loss_db(self, frequency_mhz: Array) -> Array:
        """The loss at some frequencies."""
        return single(0) if self.loss is None else self.loss.at(frequency_mhz)

    def unstated_loss_db(self, frequency_mhz: Array) -> Array:
        """A pessimistic loss for a short vertical that has none stated; otherwise 0."""
        if self.loss is not None or self.lossless_vertical_m is None:
            return single(0)
        wavelengths = self.lossless_vertical_m / wavelength_m(frequency_mhz.astype(float))
        phase = 2 * np.pi * np.minimum(wavelengths, LOWEST_HEIGHT_WAVELENGTHS)
        radiation_ohm = loop_resistance_ohm(phase) / 2 / np.sin(phase) ** 2  # at the base
        coil_ohm = _WHIP_IMPEDANCE_OHM / np.tan(phase) / _COIL_Q
        loss_db = to_db(1 + (_EARTH_OHM + coil_ohm) / radiation_ohm)
        return single(np.where(wavelengths < LOWEST_HEIGHT_WAVELENGTHS, loss_db, 0))

    def horizon_gain_dbi(self, towards: Array, wanted: Array, frequency_mhz: Array, is_wanted: bool = True) -> Array:
        """The vertically polarised gain at the horizon over perfect ground, net of the loss, for the ground wave.

        Where it can only be estimated, it is low for a wanted signal and high for an unwanted one. A horizontal
        antenna gets no credit against an unwanted one, since its feeder and mast pick it up. The arguments
        broadcast together.
        """
        azimuth = self._azimuth(towards, wanted)
        if is_wanted and self.polarization != "vertical":
            gain_dbi = single(_NO_GAIN_DBI)
        elif is_wanted and self.over_perfect_ground is not None:
            gain_dbi = self.over_perfect_ground(azimuth, single(0), frequency_mhz)
        elif is_wanted:
            gain_dbi = self._best_gain_dbi(azimuth, frequency_mhz, up_to_deg=8)
        else:
            gain_dbi = self._most_horizon_gain_dbi(azimuth, frequency_mhz)
        shape = np.broadcast_shapes(azimuth.shape, np.shape(frequency_mhz))
        return np.broadcast_to(gain_dbi - self.loss_db(frequency_mhz), shape)

    def _most_horizon_gain_dbi(self, azimuth: Array, frequency_mhz: Array) -> Array:
        """A high estimate: from a model if there is one, or else from the sky-wave pattern without its null at 0°."""
        model = self.unwanted_bound or self.over_perfect_ground
        if model is not None:  # Feeders and nearby metal fill a model's nulls.
            return np.maximum(model(azimuth, single(0), frequency_mhz), SHORT_MONOPOLE_DBI - _FILLED_NULL_DB)
        gain_dbi = self._best_gain_dbi(azimuth, frequency_mhz, up_to_deg=8)
        if self.polarization == "vertical" and gain_dbi.ndim > 0:  # A constant gain has no axes, and no ground in it.
            # Over average ground a short monopole peaks below 30°, at about 0 dBi.
            gain_dbi = self._best_gain_dbi(azimuth, frequency_mhz, up_to_deg=30) + SHORT_MONOPOLE_DBI
        return np.asarray(np.maximum(gain_dbi, SHORT_MONOPOLE_DBI))

    def _best_gain_dbi(self, azimuth: Array, frequency_mhz: Array, up_to_deg: int) -> Array:
        elevations = np.radians(np.arange(0, up_to_deg + 1, 2))
        return np.asarray(np.max([self.pattern(azimuth, single(one), frequency_mhz) for one in elevations], axis=0))

    def _azimuth(self, towards: Array, wanted: Array) -> Array:
        return single(towards - (wanted if self.bearing is None else self.bearing))
