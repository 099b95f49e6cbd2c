"""The deciles of the basic MUF (P.533-14 § 3.6), and the operational MUF (§ 3.7 and P.1240 Table 1)."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.propagation.hf.antennas import Aimed
from app.domain.propagation.hf.basic_muf import ModeStructure
from app.domain.propagation.hf.circuit import Performance
from app.domain.propagation.hf.geometry import elevation
from app.domain.propagation.hf.long_path import LongPaths
from app.domain.propagation.hf.sky import Sky
from app.domain.propagation.hf.sun import SUNRISE_COSINE, local_time_h
from app.domain.reliability.probability import probability_of_meeting

E_DECILES = np.array([0.95, 1.05])
_NORTHERN_SEASON = (0, 0, 1, 1, 2, 2, 2, 2, 1, 1, 0, 0)


@dataclass(frozen=True)
class Mufs:
    """The MUFs exceeded on 90 % and 10 % of the days lie along the first axis of the deciles."""

    basic_deciles_mhz: Array
    operational_mhz: Array
    operational_deciles_mhz: Array
    f2_deciles: Array
    """The factors δl and δu."""


def season(month: int, lat: Array) -> Ints:
    """Winter 0, equinox 1 and summer 2 (P.1239 § 3.2)."""
    return np.where(lat < 0, 2 - _NORTHERN_SEASON[month - 1], _NORTHERN_SEASON[month - 1])


def _decile_factors(sky: Sky, table: Array, lat: Array, lon: Array, midpath_lat: Array) -> Array:
    """From a table by decile, hemisphere, band of R12, each 5° of latitude and each hour of local time."""
    sheet = table[:, :, (sky.r12 >= 50) + (sky.r12 > 100)]
    row, hour = np.abs(np.degrees(lat)) / 5, local_time_h(sky.hours, lon)
    low, early, south = np.minimum(row.astype(int), 17), hour.astype(int), (midpath_lat < 0).astype(int)
    before, after = (
        (low + 1 - row) * sheet[:, south, low, when % 24] + (row - low) * sheet[:, south, low + 1, when % 24]
        for when in (early, early + 1)
    )
    factors: Array = before + (hour - early) * (after - before)
    return factors


def _of_modes(
    sky: Sky, table: Array, structure: ModeStructure, power_dbw: float, tx: Aimed, frequency_mhz: Array
) -> Mufs:
    """Up to 9000 km. The e.i.r.p. that sets the operational MUF is that of the lowest-order F2 mode."""
    middle, e_muf = structure.middle.place[0], structure.lowest_e_muf_mhz
    f2_muf = np.where(structure.distance_km > 7000, structure.path_muf_mhz(), structure.lowest_f2_muf_mhz)
    factors = _decile_factors(sky, table, middle.lat, middle.lon, middle.lat)
    angle = elevation(structure.distance_km / structure.fewest_f2_hops, structure.f2_height_km)
    powerful = power_dbw + tx.gain_dbi(angle, frequency_mhz) + 0 * frequency_mhz > 30
    night = sky.sun.zenith_cosine(middle) < SUNRISE_COSINE
    operational = f2_muf * (1.20 - 0.05 * season(sky.month, middle.lat) + 0.10 * night + 0.05 * powerful)
    e_deciles = E_DECILES[:, None, None] * e_muf
    return Mufs(
        np.maximum(factors * f2_muf, e_deciles),
        np.maximum(operational, e_muf),
        np.maximum(factors[:, None] * operational, e_deciles[:, None]),
        factors,
    )


def _of_composite(sky: Sky, table: Array, composite: LongPaths, midpath_lat: Array) -> Mufs:
    """Beyond 9000 km, where the operational MUF is fM."""
    factors = _decile_factors(sky, table, composite.control_lat, composite.control_lon, midpath_lat)
    upper = composite.upper_mhz
    return Mufs(factors * composite.basic_muf_mhz, upper[None], (factors * upper)[:, None], factors)


def mufs_of(sky: Sky, table: Array, result: Performance, power_dbw: float, frequency_mhz: Array) -> Mufs:
    """The MUFs of paths in order of length that are all within 9000 km, or all beyond."""
    workings, paths = result.signal.workings, result.paths
    if workings.structure:
        return _of_modes(sky, table, workings.structure, power_dbw, result.tx, frequency_mhz)
    assert workings.composite is not None
    return _of_composite(sky, table, workings.composite, paths.points(paths.distance_km / 2).lat)


def support_percent(muf_ratio: Array, deciles: Array) -> Array:
    """The share of the days on which a mode's MUF is above the frequency (equations 9 and 10)."""
    return probability_of_meeting(1 - muf_ratio, 1 - deciles[0], deciles[1] - 1)
