"""The probability of rain, from monthly rainfall and temperature (ITU-R P.837-7, Annex 1)."""

import numpy as np

from app.domain.arrays import Array

_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MAX_RAIN_PERCENT = 70


def rain_probability_percent(rainfall_mm: Array, kelvin: Array) -> float:
    """The part of the year with rain, P0, from the means of the twelve months."""
    rate_mm_h = 0.5874 * np.exp(0.0883 * np.maximum(kelvin - 273.15, 0))  # equation 1
    percent = np.minimum(100 * rainfall_mm / (24 * _DAYS * rate_mm_h), MAX_RAIN_PERCENT)  # equation 2
    return float(np.average(percent, weights=_DAYS))  # equation 3
