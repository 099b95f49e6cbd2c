"""Field strength and received power at any distance (P.533-14 §§ 5.2 to 5.4 and 6)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.decibels import to_db, to_linear
from app.domain.propagation.hf.antennas.patterns import Aimed
from app.domain.propagation.hf.basic_muf import ModeStructure
from app.domain.propagation.hf.geometry import (
    MIN_ELEVATION,
    RADIUS_KM,
    Paths,
    elevation,
    ground_range_km,
    on_paths,
    single,
)
from app.domain.propagation.hf.long_path import LongPaths, long_paths
from app.domain.propagation.hf.short_path import Detail, Mode, ShortPaths
from app.domain.propagation.hf.sky import Sky
from app.domain.reliability.signal_variability import (
    Deciles,
    day_to_day_deciles,
    geomagnetic_sine,
    reaches_high_latitude,
)

MODES_END_KM = 9000.0
COMPOSITE_START_KM = 7000.0
KILOWATT_DBW = 30
"""P.533 works its field strengths for 1 kW."""


@dataclass(frozen=True)
class Workings:
    """The parts of a prediction, for paths in order of length: the first have modes, the last a composite signal."""

    modes: list[Mode]
    structure: ModeStructure | None
    composite: LongPaths | None
    first_composite: int

    @property
    def regime(self) -> Literal["modes", "between", "composite"]:
        """For one path, its method: modes up to 7000 km, the composite signal beyond 9000 km, and both between."""
        if self.composite is None:
            return "modes"
        return "composite" if self.structure is None else "between"


@dataclass(frozen=True)
class Signal:
    """Monthly medians, by frequency, hour and path."""

    field_dbuv_m: Array
    power_dbw: Array
    basic_muf_mhz: Array
    high_latitude: Bools
    day_to_day: Deciles
    workings: Workings
    rank: Ints
    """The place of each path in the workings."""


def received_power_dbw(field_dbuv_m: Array, gain_dbi: Array, frequency_mhz: Array) -> Array:
    """The available receiver power that a field strength gives (equation 43)."""
    return np.asarray(field_dbuv_m + (gain_dbi - 20 * np.log10(frequency_mhz) - 107.2))


def predict(
    sky: Sky,
    paths: Paths,
    frequency_mhz: Array,
    power_dbw: float,
    tx: Aimed,
    rx: Aimed,
    detail: Detail = "modes",
    min_elevation: float = MIN_ELEVATION,
) -> Signal:
    """The signal of one transmitter; frequencies lie along the first of three axes, or one to a path along the last."""
    # Levels are (frequency, hour, path). In order of length, paths [:count] have modes and [first:] a composite.
    # `field` is the field strength for 1 kW, and `with_gain` is that plus the gain of the receiving antenna.
    order = np.argsort(paths.distance_km, kind="stable")
    ordered = paths[order]
    ordered_mhz = on_paths(frequency_mhz, order)
    tx = tx[order]
    rx = rx[order]
    count = int(np.searchsorted(ordered.distance_km, MODES_END_KM, side="right"))
    first = int(np.searchsorted(ordered.distance_km, COMPOSITE_START_KM, side="right"))
    field, with_gain = np.zeros((2, len(frequency_mhz), len(sky.hours), len(paths)), np.float32)
    muf = np.empty(field.shape[1:], np.float32)
    modes = []
    structure = None
    composite = None

    if count:
        near_mhz = on_paths(ordered_mhz, slice(count))
        short = ShortPaths(sky, ordered[:count], near_mhz, tx[:count], rx[:count], detail, min_elevation)
        modes = short.modes()
        structure = short.structure
        field[..., :count] = mode_sum_db(modes, [mode.field_db for mode in modes])
        if all(mode.rx_gain_dbi.ndim == 0 for mode in modes):  # One gain for all spares a second sum.
            with_gain[..., :count] = field[..., :count] + modes[0].rx_gain_dbi
        else:
            with_gain[..., :count] = mode_sum_db(modes, [mode.field_db + mode.rx_gain_dbi for mode in modes])
        muf[:, :count] = structure.path_muf_mhz
    if first < len(paths):
        far_mhz = on_paths(ordered_mhz, slice(first, None))
        composite = long_paths(sky, ordered[first:], far_mhz, min_elevation)
        tx_gain = _composite_gain_dbi(tx[first:], far_mhz, min_elevation)
        rx_gain = _composite_gain_dbi(rx[first:], far_mhz, min_elevation)
        far = composite.field_db + tx_gain
        both = count - first
        far[..., :both] = between_methods(field[..., first:count], far[..., :both], ordered.distance_km[first:count])
        field[..., first:] = far
        with_gain[..., first:] = far + rx_gain
        muf[:, count:] = composite.basic_muf_mhz[:, both:]

    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    field, with_gain = (values.take(rank, axis=-1) + (power_dbw - KILOWATT_DBW) for values in (field, with_gain))
    muf = muf.take(rank, axis=-1)
    high = _high_latitude(sky, paths)
    daily = day_to_day_deciles(frequency_mhz / muf, high, sky.conventions.coarse_table_2)
    power = received_power_dbw(with_gain, single(0), frequency_mhz)
    return Signal(
        field_dbuv_m=field,
        power_dbw=power,
        basic_muf_mhz=muf,
        high_latitude=high,
        day_to_day=daily,
        workings=Workings(modes, structure, composite, first_composite=first),
        rank=rank,
    )


def _composite_gain_dbi(antenna: Aimed, frequency_mhz: Array, min_elevation: float) -> Array:
    """The greatest gain from 0° to 8° (§ 5.3.3). A raised minimum elevation can lower it, and never adds to it."""
    gain, _ = antenna.best_low_angle(frequency_mhz)
    if min_elevation <= MIN_ELEVATION:
        return gain
    return np.minimum(gain, antenna.best_low_angle(frequency_mhz, min_elevation)[0])


def mode_field_dbuv_m(mode: Mode, power_dbw: float) -> Array:
    """The field strength of one mode at a transmitter's power; -inf where it does not exist or is screened."""
    return mode.field_db + (power_dbw - KILOWATT_DBW)


def mode_sum_db(modes: list[Mode], levels_db: list[Array]) -> Array:
    """The power sum of one level for each mode (equations 28 and 44)."""
    # The powers are taken relative to the strongest, so that none underflows in single precision.
    top = np.full((*levels_db[0].shape[:-1], max(mode.count for mode in modes)), -1e30, np.float32)
    for mode, level in zip(modes, levels_db, strict=True):
        np.maximum(top[..., : mode.count], level, out=top[..., : mode.count])
    total = np.full_like(top, 1e-30)
    for mode, level in zip(modes, levels_db, strict=True):
        total[..., : mode.count] += to_linear(np.maximum(level - top[..., : mode.count], -300))
    return top + to_db(total)


def between_methods(short_db: Array, long_db: Array, distance_km: Array) -> Array:
    """The field from 7000 to 9000 km, interpolated between the two methods (equation 42)."""
    part = (distance_km - COMPOSITE_START_KM) / (MODES_END_KM - COMPOSITE_START_KM)
    short = to_linear(short_db.astype(float) / 10)  # Xs = 10^(0.01 Es)
    long = to_linear(long_db.astype(float) / 10)  # Xl = 10^(0.01 El)
    return 10 * to_db((1 - part) * short + part * long)


def _high_latitude(sky: Sky, paths: Paths) -> Bools:
    """Which paths take the columns of P.842 Table 2 for 60° geomagnetic latitude or more."""
    distance = paths.distance_km
    if not sky.conventions.coarse_table_2:
        return reaches_high_latitude(*map(single, (paths.tx_lat, paths.tx_lon, paths.tx_bearing, distance / RADIUS_KM)))
    # The ITU's software tests three points: the middle, and 1000 km from each end. Beyond 9000 km the outer two are
    # where the first and the last hop of the long-path method rise through 90 km.
    hop = distance / np.maximum(np.ceil(distance / 3000), 1)
    inset = ground_range_km(elevation(hop, 300.0), 90.0)
    far = distance > MODES_END_KM
    along = [np.where(far, inset, 1000), distance / 2, np.where(far, distance - hop + inset, distance - 1000)]
    points = paths.points(np.stack(along))
    high: Bools = (geomagnetic_sine(points.lat, points.lon) >= np.sin(np.pi / 3)).any(axis=0) & (distance > 2000)
    return high
