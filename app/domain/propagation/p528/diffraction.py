"""Smooth-Earth diffraction (§ 10) and the straight line that stands for it (step 3-3)."""

import math
from dataclasses import dataclass

from app.domain.arrays import Array
from app.domain.propagation.p528.terminals import EFFECTIVE_RADIUS_KM, Terminals


@dataclass(frozen=True)
class Line:
    """The diffraction loss against distance."""

    horizon_km: float
    horizon_db: float
    db_per_km: float

    def loss_db(self, distance_km: Array) -> Array:
        """Equation 20."""
        return self.horizon_db + self.db_per_km * (distance_km - self.horizon_km)

    @property
    def no_loss_km(self) -> float:
        """dd (equation 13)."""
        return self.horizon_km - self.horizon_db / self.db_per_km


def diffraction_line(ends: Terminals) -> Line:
    """Equations 8 to 12, and 78."""
    f, ground, horizon = ends.frequency_mhz, ends.ground_permittivity, ends.max_line_of_sight_km
    admittance = 0.01778 / math.cbrt(f) / math.sqrt(abs(ground - 1)) * (abs(ground) if ends.vertical else 1)
    scale, step = (1.607 - admittance) * math.cbrt(f), math.cbrt(EFFECTIVE_RADIUS_KM**2 / f)
    gains = sum(_height_gain_db(scale * one, admittance) for one in ends.horizon_km.tolist())
    near, far = (_distance_term_db(scale * (horizon + steps * step)) - gains - 20 for steps in (0.5, 1.5))
    return Line(horizon, near - (far - near) / 2, (far - near) / step)


def _distance_term_db(x: float) -> float:
    """G(x)."""
    return 0.05751 * x - 10 * math.log10(x)


def _height_gain_db(x: float, admittance: float) -> float:
    """F(x)."""
    low_db = 40 * math.log10(x) - 117
    if x > 200:
        weight = 0.0134 * x * math.exp(-0.005 * x) if x <= 2000 else 0
        return weight * low_db + (1 - weight) * _distance_term_db(x)
    if x >= -450 / math.log10(admittance) ** 3:
        return max(low_db, -117)
    return 20 * math.log10(admittance) - 15 + 2.5e-5 * x * x / admittance
