"""Interference paths above 50 GHz, where P.452 ends: free space, gases and the horizon, each taken on the low side.

No terrain is read. The ground is nowhere lower than the sea, so it obstructs a path at least as much as a knife edge
at the top of the Earth's bulge.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array
from app.domain.interference.links import Links, Stations
from app.domain.propagation import atmosphere
from app.domain.propagation.approximations import knife_edge_db
from app.domain.propagation.free_space import free_space_loss_db, wavelength_m
from app.domain.propagation.gases import Air, vapour_pressure_hpa
from app.domain.sphere import EARTH_RADIUS_KM

ABOVE_MHZ = 50_000.0
HIGH_K = 3.0
"""The k-factor that P.452 takes for anomalous propagation (equation 6b)."""
LONG_TERM_PERCENT = 20.0
"""For less of the time than this, a duct may carry a signal over the horizon."""
WARMER_K = 20.0
"""Warm air absorbs less, so an interferer's air is this much warmer than the reference atmosphere."""
_ALTITUDE_STEP_M = 100.0
"""Altitudes are rounded up to this, so that many paths share one state of the air."""
_STATES_AT_ONCE = 4096


@dataclass(frozen=True)
class Climate:
    """The driest air and the strongest refraction that a study allows for."""

    water_vapour_g_m3: float = 0.0
    k_factor: float = HIGH_K


@dataclass(frozen=True)
class MillimetrePaths:
    """The losses, with the shape (pairs, percentages), and the elevations at which the paths leave the antennas."""

    loss_db: Array
    tx_elevation_deg: Array
    rx_elevation_deg: Array


def paths(
    interferers: Links, victims: Links, distance_km: Array, percents: Sequence[float], climate: Climate
) -> MillimetrePaths:
    """The path from each interferer's transmitter to its victim's receiver."""
    tx = interferers.tx
    rx = victims.rx
    # The absorption changes steeply across a wide channel near 60 GHz, so the least at any channel edge counts.
    edges_mhz = [
        one.frequency_mhz + side * one.bandwidth_hz / 2e6 for one in (interferers, victims) for side in (-1, 1)
    ]
    # A ray is highest at one of its ends, and the air is thinnest there.
    altitude_m = np.maximum(tx.altitude_m, rx.altitude_m)
    db_per_km = gases_db_per_km(np.array(edges_mhz), altitude_m, climate.water_vapour_g_m3, WARMER_K).min(axis=0)
    clear_db = free_space_loss_db(interferers.frequency_mhz, distance_km) + db_per_km * distance_km
    horizon_db, tx_deg, rx_deg = _horizon(tx, rx, interferers.frequency_mhz, distance_km, climate.k_factor)

    percent = np.array(percents)
    focusing_db = 2.6 * (1 - np.exp(-0.1 * distance_km[:, None])) * np.log10(percent / 50)  # P.452 equation 10a
    loss_db = clear_db[:, None] + focusing_db + np.where(percent >= LONG_TERM_PERCENT, horizon_db[:, None], 0.0)
    return MillimetrePaths(loss_db, tx_deg, rx_deg)


def gases_db_per_km(frequency_mhz: Array, altitude_m: Array, vapour_g_m3: float, warmer_k: float = 0.0) -> Array:
    """The specific attenuation (P.676 Annex 1) at the pressure and temperature of P.835's reference atmosphere."""
    height_km = np.ceil(np.maximum(altitude_m, 0) / _ALTITUDE_STEP_M) * _ALTITUDE_STEP_M / 1000
    wanted = frequency_mhz / 1000 + 1j * height_km  # As one complex number, each combination is found by one sort.
    states, state_of = np.unique(wanted.ravel(), return_inverse=True)
    db_per_km = np.empty(len(states))
    for start in range(0, len(states), _STATES_AT_ONCE):
        part = slice(start, start + _STATES_AT_ONCE)
        kelvin, pressure_hpa, _ = atmosphere.state(states[part].imag)
        vapour_hpa = vapour_pressure_hpa(vapour_g_m3, kelvin + warmer_k)
        db_per_km[part] = Air(pressure_hpa - vapour_hpa, vapour_hpa, kelvin + warmer_k).db_per_km(states[part].real)
    return db_per_km[state_of].reshape(wanted.shape)


def _horizon(
    tx: Stations, rx: Stations, frequency_mhz: Array, distance_km: Array, k_factor: float
) -> tuple[Array, Array, Array]:
    """The loss over the Earth's bulge, which is 0 for a path in sight, and the ray's elevation at each end."""
    radius_km = k_factor * EARTH_RADIUS_KM
    floor_m = np.minimum(np.minimum(tx.ground_m, rx.ground_m), 0)
    tx_km = (tx.altitude_m - floor_m) / 1000
    rx_km = (rx.altitude_m - floor_m) / 1000
    slope = (rx_km - tx_km) / distance_km
    # The bulge x (d - x) / 2a rises furthest above the straight line between the antennas at x = d/2 - a slope.
    before_km = np.clip(distance_km / 2 - radius_km * slope, 1e-6 * distance_km, (1 - 1e-6) * distance_km)
    after_km = distance_km - before_km
    edge_km = np.maximum(before_km * after_km / (2 * radius_km) - (tx_km + slope * before_km), 0)
    wavelength_km = wavelength_m(frequency_mhz) / 1000
    nu = edge_km * np.sqrt(2 * distance_km / (wavelength_km * before_km * after_km))  # P.452 equation 16
    dip = distance_km / (2 * radius_km)
    tx_rad = np.arctan(slope + edge_km / before_km) - dip
    rx_rad = np.arctan(-slope + edge_km / after_km) - dip
    return knife_edge_db(nu, least_nu=0.0), np.degrees(tx_rad), np.degrees(rx_rad)
