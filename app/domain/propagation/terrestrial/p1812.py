"""What is P.1812-8's own: its troposcatter, location variability, building entry and field strength."""

import numpy as np

from app.domain.arrays import Array, Values
from app.domain.propagation.approximations import inverse_normal
from app.domain.propagation.terrestrial.clear_air import Link, Losses, geometry_of, losses, troposcatter_base_db


def p1812(link: Link) -> Losses:
    """The losses at 50 % of locations (equations 44, 57 and 63)."""
    path = geometry_of(link, 0.0)
    scatter = 190.1 + troposcatter_base_db(link, path) - 10.125 * np.log10(50 / link.percent) ** 0.7
    return losses(link, path, np.zeros(1), scatter, path.angular_distance_mrad - 0.3)


def location_sigma_db(frequency_ghz: Values, resolution_m: Values) -> Array:
    """σL (equation 64; P.1546-6 has the same)."""
    return (0.024 * frequency_ghz + 0.52) * np.power(resolution_m, 0.28)


def height_factor(height_m: Array, clutter_m: Array) -> Array:
    """u(h) (equation 65)."""
    return np.clip(1 - (height_m - clutter_m) / 10, 0, 1)


def loss_at_locations_db(median: Losses, percent: Array, entry_db: Array, sigma_db: Array) -> Array:
    """Equation 69."""
    return np.maximum(median.line_of_sight_db, median.blended_db + entry_db - inverse_normal(percent / 100) * sigma_db)


def field_strength_dbuv_m(loss_db: Array, frequency_ghz: Array) -> Array:
    """For 1 kW e.r.p. (equation 70)."""
    return np.asarray(199.36 + 20 * np.log10(frequency_ghz) - loss_db)
