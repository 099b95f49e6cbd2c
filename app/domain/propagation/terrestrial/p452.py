"""What is P.452-18's own in its clear-air method: gases, its troposcatter, and no clutter near the antennas."""

import numpy as np

from app.domain.arrays import Array
from app.domain.propagation.gases import Air, vapour_pressure_hpa
from app.domain.propagation.terrestrial.clear_air import Link, Losses, geometry_of, losses, troposcatter_base_db

_BARE_KM = 0.05
_SCATTER_VAPOUR_G_M3 = 3.0


def p452(link: Link, gains_dbi: Array, pressure_hpa: Array, temperature_k: Array) -> Losses:
    """The losses, given the sum of both antennas' gains towards the horizon."""
    path = geometry_of(link, _BARE_KM)
    # Equation 9a, after the density for troposcatter. The paths of a radial share few densities.
    sea, which = link.zones.sea_fraction[None], np.zeros(1, dtype=np.intp)
    if len(link.frequency) == 1:
        changes = np.append(True, sea[0, 1:] != sea[0, :-1])
        sea, which = sea.T[changes], changes.cumsum() - 1
    density = np.concatenate([np.full_like(sea[:1], _SCATTER_VAPOUR_G_M3), 7.5 + 2.5 * sea])
    gases = Air(pressure_hpa, vapour_pressure_hpa(density, temperature_k), temperature_k).db_per_km(link.frequency)
    scatter = 190 + troposcatter_base_db(link, path) + 0.051 * np.exp(0.055 * gains_dbi)  # equation 45
    scatter += gases[0] * path.distance_km - 10.1 * np.log10(50 / link.percent) ** 0.7
    return losses(link, path, gases[1 + which].ravel(), scatter, path.slope_excess)
