"""Propagation in free space (ITU-R P.525)."""

import numpy as np

from app.domain.arrays import Array, Values

LIGHT_M_PER_US = 299.792458


def wavelength_m(frequency_mhz: Values) -> Array:
    """The wavelength in a vacuum."""
    length: Array = np.divide(LIGHT_M_PER_US, frequency_mhz)
    return length


def free_space_loss_db(frequency_mhz: Values, distance_km: Values) -> Array:
    """Basic transmission loss between isotropic antennas in each other's far field."""
    loss: Array = 20 * np.log10(4000 * np.pi * distance_km / wavelength_m(frequency_mhz))
    return loss
