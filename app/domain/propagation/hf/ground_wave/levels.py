"""The ground wave (P.368) of an HF transmitter at many receivers, with both antennas' gains.

P.368's field is the total field of a short monopole that radiates 1 kW, with the ground's doubling in it. So another
vertical adds its gain less 4.77 dB, and a receiving vertical counts with its gain less 6.02 dB.
"""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Values
from app.domain.propagation.hf.antennas.antenna import SHORT_MONOPOLE_DBI, Antenna
from app.domain.propagation.hf.geometry import Paths, single
from app.domain.propagation.hf.ground_wave.path_grounds import SEA_WATER, PathGround
from app.domain.propagation.hf.signal import KILOWATT_DBW, received_power_dbw
from app.domain.propagation.p368 import smooth_earth

NO_WAVE_DB = -1000.0
"""The field and the power of a ground wave that is out of reach."""
REACH_KM = 3000.0
"""Farther away, the ground wave of even 2.5 MW at 1.6 MHz is far below any noise."""
HORIZONTAL_REACH_KM = 100.0
"""A horizontal antenna's ground wave is much weaker. This reach is radiorel's own allowance for it."""
UNSTATED_HEIGHT_M = 20.0
"""On the path of a horizontal interferer, radiorel's own value for an antenna whose height is not known."""
_FAINTEST_DBUV_M = -70.0
"""Where 1 kW gives less, even 2.5 MW from a beam is below the noise of a quiet site."""
_FIELD_AT_1_KM_DBUV_M = 109.54
_DOUBLING_DB = 6.02
_DIPOLE_DBI = 2.15
_HIGHEST_M = 50.0


@dataclass(frozen=True)
class GroundLevels:
    """A ground wave, by frequency, one hour and receiver."""

    field_dbuv_m: Array
    power_dbw: Array
    error_db: Array
    """By receiver, how far Millington's method may be off either way; 0 over one ground."""


def field_bound_dbuv_m(power_dbw: Values, distance_km: Array, frequency_mhz: Array) -> Array:
    """A field that the ground wave of a short monopole does not exceed, over sea or land. It is quick to compute.

    It is the inverse-distance field, less a loss that grows in proportion beyond 200 / ∛f km. The constants keep it
    at or above P.368's field over sea from 1 to 30 MHz.
    """
    beyond_km = np.maximum(distance_km - 200 / np.cbrt(frequency_mhz), 0)
    loss_db = 20 * np.log10(np.maximum(distance_km, 0.001)) + (0.026 + 0.007 * frequency_mhz) * beyond_km
    return np.where(distance_km < REACH_KM, _FIELD_AT_1_KM_DBUV_M + power_dbw - KILOWATT_DBW - loss_db, NO_WAVE_DB)


def ground_levels(
    short_paths: Paths,
    frequency_mhz: Array,
    power_dbw: float,
    tx: Antenna,
    rx: Antenna,
    ground: PathGround,
    *,
    wanted_bearing: Array | None = None,
    best_case: bool = False,
    floor_dbw: Values = NO_WAVE_DB,
) -> GroundLevels | None:
    """The ground wave on some paths, with frequencies along the first of three axes; None if it reaches no receiver.

    An unwanted signal has a `wanted_bearing`, which a receiving antenna without a bearing of its own faces. Unknown
    ground makes a wanted signal weak and an unwanted one strong, or the reverse for the `best_case`. A receiver is
    skipped if its power is sure to be below `floor_dbw` on all frequencies.
    """
    is_wanted = wanted_bearing is None
    if is_wanted and not tx.polarization == rx.polarization == "vertical":
        return None
    bound_dbuv_m = field_bound_dbuv_m(KILOWATT_DBW, short_paths.distance_km, frequency_mhz)
    in_reach = bound_dbuv_m > _FAINTEST_DBUV_M
    if not in_reach.any():
        return None
    outward, inward = short_paths.tx_bearing, short_paths.rx_bearing
    facing = inward if wanted_bearing is None else wanted_bearing
    if tx.polarization == "horizontal":
        # Above the ground, P.368's loss is 6 dB more than that between isotropic antennas.
        tx_gain_dbi = _elevated_gain_dbi(tx, outward, outward, frequency_mhz) + _DOUBLING_DB
        rx_gain_dbi = _elevated_gain_dbi(rx, inward, facing, frequency_mhz)
    else:
        tx_gain_dbi = tx.horizon_gain_dbi(outward, outward, frequency_mhz, is_wanted)
        rx_gain_dbi = rx.horizon_gain_dbi(inward, facing, frequency_mhz, is_wanted) - _DOUBLING_DB
    source_db = power_dbw - KILOWATT_DBW + tx_gain_dbi - SHORT_MONOPOLE_DBI
    is_heard = received_power_dbw(bound_dbuv_m + source_db, rx_gain_dbi, frequency_mhz) > floor_dbw
    near = np.flatnonzero((in_reach & is_heard).any(axis=(0, 1)))
    if not near.size:
        return None

    field = np.full(in_reach.shape, -np.inf)
    error_db = np.zeros(len(short_paths))
    own_mhz = frequency_mhz.ravel().astype(float)
    if tx.polarization == "horizontal":
        # P.368 overshoots for high antennas at short range, so the field over perfect ground is a ceiling.
        elevated = _horizontal_field_dbuv_m(short_paths.distance_km[near], own_mhz, tx, rx)
        field[:, 0, near] = np.minimum(elevated, bound_dbuv_m[:, 0, near])
    else:
        field[:, 0, near], error_db[near] = ground.field_dbuv_m(short_paths[near], own_mhz, is_wanted == best_case)
    field = np.where(in_reach, field + source_db, -np.inf)
    power = received_power_dbw(field, rx_gain_dbi, frequency_mhz)
    return GroundLevels(single(np.maximum(field, NO_WAVE_DB)), single(np.maximum(power, NO_WAVE_DB)), single(error_db))


def _horizontal_field_dbuv_m(distance_km: Array, frequency_mhz: Array, tx: Antenna, rx: Antenna) -> Array:
    """The horizontally polarised field, by frequency and path. It depends on the heights, and hardly on the ground."""
    tx_m, rx_m = (min(one.height_m or UNSTATED_HEIGHT_M, _HIGHEST_M) for one in (tx, rx))
    distance_km = np.maximum(distance_km, 0.001)
    return smooth_earth.field_dbuv_m(distance_km, frequency_mhz[:, None], SEA_WATER, tx_m, rx_m, is_vertical=False)


def _elevated_gain_dbi(antenna: Antenna, towards: Array, wanted: Array, frequency_mhz: Array) -> Array:
    """A high estimate of the gain along the ground in free space: that of a dipole, or the best up to 8° if more."""
    gain_dbi, _ = antenna.aimed(towards, wanted).best_low_angle(frequency_mhz)
    return np.asarray(np.maximum(gain_dbi, _DIPOLE_DBI - antenna.loss_db(frequency_mhz)))
