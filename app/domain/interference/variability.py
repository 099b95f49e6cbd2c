"""Variability with time and location (Handbook § 4.2)."""

from statistics import NormalDist

import numpy as np

from app.domain.arrays import Array, Values

_quantile = np.vectorize(NormalDist().inv_cdf, otypes=[float])


def deviate(percent: Values) -> Array:
    """The standard normal deviate that is exceeded for a percentage, z (equations 4.1 and 4.2)."""
    z: Array = 0.0 - _quantile(np.divide(percent, 100))
    return z


def deviation_db(sigma_db: Values, percent: Values) -> Array:
    """How far above its median a level is for a percentage of the time or locations, Y (equations 4.3 and 4.5)."""
    return deviate(percent) * sigma_db


def time_sigma_db(enhancement_at_10_percent_db: Values) -> Array:
    """The pseudo standard deviation of time variability (equation 4.6)."""
    sigma: Array = np.divide(enhancement_at_10_percent_db, 1.282)
    return sigma


def combined_sigma_db(first_db: Values, second_db: Values) -> Array:
    """The standard deviation of two independent variations (equation 4.7)."""
    sigma: Array = np.hypot(first_db, second_db)
    return sigma


def ratio_deviation_db(wanted_sigma_db: Values, unwanted_sigma_db: Values, percent: Values) -> Array:
    """The deviation of a wanted-to-unwanted ratio that is exceeded for 50 % or more (equations 4.9, 4.11 and 4.12)."""
    return deviation_db(combined_sigma_db(wanted_sigma_db, unwanted_sigma_db), percent)
