"""Powers at a receiver, and conversions between the measures of a wave (Handbook §§ 2.1 and 2.2)."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from app.domain.arrays import Array, Values
from app.domain.decibels import NEPERS_PER_DB, to_db, to_linear
from app.domain.propagation.free_space import wavelength_m

BOLTZMANN = 1.380649e-23
REFERENCE_TEMPERATURE_K = 290.0
FIELD_OVER_FLUX_DB = 145.8  # equation 2.2
DIPOLE_GAIN_DBI = 2.15

Measure: TypeAlias = Literal[
    "eirp_dbw", "erp_dbw", "tx_power_dbw", "field_strength_dbuv_m", "power_flux_density_dbw_m2", "rx_power_dbw"
]


def thermal_noise_dbw(temperature_k: Values, bandwidth_hz: Values) -> Array:
    """The thermal noise power in a bandwidth, kTB."""
    return to_db(BOLTZMANN * np.multiply(temperature_k, bandwidth_hz))


def noise_temperature_k(noise_figure_db: Values) -> Array:
    """The system noise temperature of a receiver whose antenna is at the reference temperature."""
    return REFERENCE_TEMPERATURE_K * to_linear(noise_figure_db)


def bandwidth_factor_db(emission_hz: Values, measured_hz: Values) -> Array:
    """The part of an emission of even density that falls in a bandwidth centred on it; never a gain."""
    return to_db(np.minimum(np.divide(measured_hz, emission_hz), 1))


def interference_allowed_dbw(total_dbw: Values, noise_dbw: Values) -> Array:
    """The interference that brings the noise up to a higher total (equation 2.1, inverted)."""
    level: Array = noise_dbw + to_db(np.expm1(np.subtract(total_dbw, noise_dbw) * NEPERS_PER_DB))
    return level


def isotropic_area_db(frequency_mhz: Values) -> Array:
    """The effective area of an isotropic antenna, in dB(m²)."""
    return to_db(wavelength_m(frequency_mhz) ** 2 / (4 * np.pi))


def spreading_db(distance_km: Values) -> Array:
    """The area of the sphere over which a wave has spread, in dB(m²)."""
    return to_db(4 * np.pi * np.multiply(distance_km, 1000) ** 2)


@dataclass(frozen=True)
class Budget:
    """The terms of a link budget, but for the loss on the path (equation 2.3)."""

    eirp_dbw: float
    rx_gain_dbi: float
    other_loss_db: float

    def received_dbw(self, loss_db: float) -> float:
        """The power at the receiver input after a basic transmission loss."""
        return self._lossless_dbw - loss_db

    def loss_for_db(self, received_dbw: float) -> float:
        """The basic transmission loss that leaves this power at the receiver input."""
        return self._lossless_dbw - received_dbw

    @property
    def _lossless_dbw(self) -> float:
        return self.eirp_dbw + self.rx_gain_dbi - self.other_loss_db


@dataclass(frozen=True)
class Conversion:
    """What links the measures of an emission and of its wave. None is for what is not known."""

    tx_gain_dbi: float | None = None
    rx_gain_dbi: float | None = None
    frequency_mhz: float | None = None
    """The receiving gain and the loss count only with it."""
    distance_km: float | None = None
    """Links the two ends through free space."""
    loss_db: float | None = None
    """Or the basic transmission loss links them."""

    def levels(self, given: Measure, level: float) -> dict[Measure, float]:
        """Every level that follows from one (equations 2.2 and 2.3)."""
        emitted = self._over_eirp_db()
        arrived = self._over_flux_db()
        drop_db = self._eirp_over_flux_db()
        if drop_db is not None:
            offsets = emitted | {measure: offset - drop_db for measure, offset in arrived.items()}
        elif given in emitted:
            offsets = emitted
        else:
            offsets = arrived
        return {measure: level + (offset - offsets[given]) for measure, offset in offsets.items()}

    def _over_eirp_db(self) -> dict[Measure, float]:
        """How far each measure at the transmitter lies above the e.i.r.p."""
        offsets: dict[Measure, float] = {"eirp_dbw": 0.0, "erp_dbw": -DIPOLE_GAIN_DBI}
        if self.tx_gain_dbi is not None:
            offsets["tx_power_dbw"] = -self.tx_gain_dbi
        return offsets

    def _over_flux_db(self) -> dict[Measure, float]:
        """How far each measure at the receiver lies above the power flux density."""
        offsets: dict[Measure, float] = {"power_flux_density_dbw_m2": 0.0, "field_strength_dbuv_m": FIELD_OVER_FLUX_DB}
        if self.rx_gain_dbi is not None and self.frequency_mhz is not None:
            offsets["rx_power_dbw"] = float(isotropic_area_db(self.frequency_mhz)) + self.rx_gain_dbi
        return offsets

    def _eirp_over_flux_db(self) -> float | None:
        """None if nothing links the two ends."""
        if self.distance_km is not None:
            return float(spreading_db(self.distance_km))
        if self.loss_db is not None and self.frequency_mhz is not None:
            return self.loss_db + float(isotropic_area_db(self.frequency_mhz))
        return None
