"""The surroundings of the earth station: an obstacle (§ 2.6), clutter (P.2108-1 § 3.3) and a building (P.2109)."""

import math
from statistics import NormalDist

import numpy as np

from app.domain.decibels import power_sum_db
from app.domain.propagation.anomalous import anomalous_percent, site_shielding_db, time_variation_db
from app.domain.propagation.approximations import knife_edge_db
from app.domain.propagation.ends import sight_line_deg
from app.domain.propagation.free_space import wavelength_m

# P.2109 Table 1, r to z.
BUILDINGS = {
    "traditional": (12.64, 3.72, 0.96, 9.6, 2.0, 9.1, -3.0, 4.5, -2.0),
    "thermally_efficient": (28.19, -3.00, 8.48, 13.5, 3.8, 27.8, -2.9, 9.4, -2.1),
}


def edge_db(frequency_ghz: float, distance_km: float, into_ray_km: float) -> float:
    """The loss over a knife edge that reaches `into_ray_km` into the ray, Ld. The far end of the path is in space."""
    return float(knife_edge_db(into_ray_km * np.sqrt(2000 / (wavelength_m(1000 * frequency_ghz) * distance_km))))


def ducting_relief_db(
    frequency_ghz: float, percent: float, latitude_deg: float, distance_km: float, above_station_km: float
) -> float:
    """How much ducting takes off the loss over an obstacle, for a small percentage of the time."""
    beta = anomalous_percent(latitude_deg)
    if percent >= beta:
        return 0.0
    horizon_mrad = 1000 * math.radians(sight_line_deg(1000 * above_station_km, distance_km))
    shielding = site_shielding_db(max(horizon_mrad - 0.1 * distance_km, 0), distance_km, frequency_ghz)
    duct_km = 600 / (1 + frequency_ghz)  # It replaces the path's length in P.452's equation 53.
    change_db = float(time_variation_db(duct_km, percent, np.log10(beta)) + shielding)
    return max(-change_db, 0)


def clutter_db(frequency_ghz: float, elevation_deg: float, location_percent: float) -> float:
    """The clutter loss Lces that is not exceeded at a percentage of urban and suburban locations."""
    share = location_percent / 100
    slant = 1 - elevation_deg / 90
    blocked = -93 * frequency_ghz**0.175 * math.log1p(-share) / math.tan(0.05 * slant + math.radians(elevation_deg))
    return float(blocked ** (slant / 2) - 1 + 0.6 * NormalDist().inv_cdf(share))


def building_entry_db(frequency_ghz: float, elevation_deg: float, kind: str, probability_percent: float) -> float:
    """The loss into a building, L_BEL, that is not exceeded with a probability."""
    r, s, t, u, v, w, x, y, z = BUILDINGS[kind]
    log_f = math.log10(frequency_ghz)
    deviate = NormalDist().inv_cdf(probability_percent / 100)
    horizontal_db = r + s * log_f + t * log_f**2  # Lh
    mu_1 = horizontal_db + 0.212 * abs(elevation_deg)
    mu_2 = w + x * log_f
    sigma_1 = u + v * log_f
    sigma_2 = y + z * log_f
    a_db = mu_1 + deviate * sigma_1
    b_db = mu_2 + deviate * sigma_2
    c_db = -3.0
    return float(power_sum_db(np.array([a_db, b_db, c_db])))  # P.2109 equation 1
