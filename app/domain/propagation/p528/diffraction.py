"""Smooth-Earth diffraction (§ 10) and the straight line that approximates it (step 3-3)."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.propagation.p528.terminals import EFFECTIVE_RADIUS_KM, Terminals


@dataclass(frozen=True)
class Line:
    """The diffraction loss against distance, for each of some links."""

    horizon_km: Array
    horizon_db: Array
    db_per_km: Array

    def take(self, link: Ints) -> "Line":
        """The lines of some of the links."""
        return Line(self.horizon_km[link], self.horizon_db[link], self.db_per_km[link])

    def loss_db(self, distance_km: Array) -> Array:
        """The diffraction loss at some distances, Ad (equation 20)."""
        return self.horizon_db + self.db_per_km * (distance_km - self.horizon_km)

    @property
    def no_loss_km(self) -> Array:
        """The distance at which the line gives 0 dB, dd (equation 13)."""
        return self.horizon_km - self.horizon_db / self.db_per_km


def diffraction_line(ends: Terminals) -> Line:
    """The line through the smooth-Earth losses at two distances beyond the horizon (step 3-3)."""
    f = ends.frequency_mhz
    horizon_km = ends.max_line_of_sight_km
    # K, equation 80. The complex permittivity is εr - js, so these are the moduli that the equation spells out.
    admittance = 0.01778 / np.cbrt(f) / np.sqrt(abs(ends.ground_permittivity - 1))
    admittance = np.where(ends.vertical, admittance * abs(ends.ground_permittivity), admittance)
    x_per_km = (1.607 - admittance) * np.cbrt(f)  # equation 81
    gains_db = _height_gain_db(x_per_km * ends.horizon_km, admittance).sum(axis=0)  # F(x1) + F(x2)

    step_km = np.cbrt(EFFECTIVE_RADIUS_KM**2 / f)
    d_3 = horizon_km + 0.5 * step_km  # equation 8
    d_4 = horizon_km + 1.5 * step_km  # equation 9
    a_d3 = _distance_term_db(x_per_km * d_3) - gains_db - 20  # equation 78
    a_d4 = _distance_term_db(x_per_km * d_4) - gains_db - 20
    db_per_km = (a_d4 - a_d3) / (d_4 - d_3)  # Md, equation 10
    horizon_db = a_d4 - db_per_km * (d_4 - horizon_km)  # AdML, equations 11 and 12
    return Line(horizon_km, horizon_db, db_per_km)


def _distance_term_db(x: Array) -> Array:
    """The term that depends on the normalised distance, G(x) (equation 82)."""
    return np.asarray(0.05751 * x - 10 * np.log10(x))


def _height_gain_db(x: Array, admittance: Array) -> Array:
    """A terminal's height-gain function, F(x) (steps 10-4 and 10-5)."""
    y = 40 * np.log10(x) - 117  # equation 83
    w = np.where(x <= 2000, 0.0134 * x * np.exp(-0.005 * x), 0)  # equation 85; with 0 it gives equation 84
    above_200_db = w * y + (1 - w) * _distance_term_db(x)  # equation 86
    x_t = -450 / np.log10(admittance) ** 3  # equation 87
    below_x_t_db = 20 * np.log10(admittance) - 15 + 2.5e-5 * x * x / admittance
    up_to_200_db = np.where(x >= x_t, np.maximum(y, -117), below_x_t_db)  # equation 88
    return np.asarray(np.where(x > 200, above_200_db, up_to_200_db))
