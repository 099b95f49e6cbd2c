"""Powers at a receiver, and conversions between the measures of a wave (Handbook §§ 2.1 and 2.2)."""

import numpy as np

from app.domain.arrays import Array, Values
from app.domain.decibels import to_db, to_linear
from app.domain.propagation.free_space import wavelength_m

BOLTZMANN = 1.380649e-23
REFERENCE_TEMPERATURE_K = 290.0
FIELD_OVER_FLUX_DB = 145.8  # equation 2.2
DIPOLE_GAIN_DBI = 2.15


def thermal_noise_dbw(temperature_k: Values, bandwidth_hz: Values) -> Array:
    """kTB."""
    return to_db(BOLTZMANN * np.multiply(temperature_k, bandwidth_hz))


def noise_temperature_k(noise_figure_db: Values) -> Array:
    """The system noise temperature of a receiver whose antenna is at the reference temperature."""
    return REFERENCE_TEMPERATURE_K * to_linear(noise_figure_db)


def bandwidth_factor_db(emission_hz: Values, measured_hz: Values) -> Array:
    """The part of an emission of even density that falls in a bandwidth centred on it; never a gain."""
    return to_db(np.minimum(np.divide(measured_hz, emission_hz), 1))


def interference_allowed_dbw(total_dbw: Values, noise_dbw: Values) -> Array:
    """The interference that brings the noise up to a higher total (equation 2.1, inverted)."""
    level: Array = noise_dbw + to_db(np.expm1(np.subtract(total_dbw, noise_dbw) * np.log(10) / 10))
    return level


def isotropic_area_db(frequency_mhz: Values) -> Array:
    """The effective area of an isotropic antenna, in dB(m²)."""
    return to_db(wavelength_m(frequency_mhz) ** 2 / (4 * np.pi))


def spreading_db(distance_km: Values) -> Array:
    """The area of the sphere over which a wave has spread, in dB(m²)."""
    return to_db(4 * np.pi * np.multiply(distance_km, 1000) ** 2)
