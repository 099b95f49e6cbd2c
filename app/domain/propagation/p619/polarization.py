"""Polarisation mismatch (§ 2.2)."""

import math

from app.domain.decibels import to_db, to_linear

TYPICAL_DB = 3.0
"""The mean over interferers of arbitrary polarisation."""


def depolarization_db(xpd_db: float, crossed: bool) -> float:
    """Into an antenna of the same or of the orthogonal polarisation, on a path with a cross-polar discrimination."""
    return float(to_db(1 + to_linear(xpd_db if crossed else -xpd_db)))


def faraday_db(frequency_ghz: float, electrons_per_m2: float, field_t: float, crossed: bool) -> float:
    """Between linear antennas that are parallel or crossed, where the ionosphere turns the wave."""
    angle = 2.36e-14 * field_t * electrons_per_m2 / frequency_ghz**2
    return -20 * math.log10(abs(math.sin(angle) if crossed else math.cos(angle)))
