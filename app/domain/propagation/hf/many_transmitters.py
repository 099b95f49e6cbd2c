"""The signals of many transmitters, each on its own frequency, at its own hours and receivers.

A call of the engine costs some milliseconds however few its paths. So all the paths of an hour are traced together
between isotropic antennas, and each antenna's gain is then added to all its rays at once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.decibels import to_db, to_linear
from app.domain.propagation.hf.antennas.antenna import Antenna
from app.domain.propagation.hf.antennas.patterns import Aimed, constant
from app.domain.propagation.hf.basic_muf import MAX_E_HOPS, MAX_F2_HOPS
from app.domain.propagation.hf.circuit import Transmitter
from app.domain.propagation.hf.geometry import Paths, paths_between, single
from app.domain.propagation.hf.operational_muf import UPPER, basic_muf_decile_mhz
from app.domain.propagation.hf.signal import (
    COMPOSITE_START_KM,
    KILOWATT_DBW,
    MODES_END_KM,
    between_methods,
    predict,
    received_power_dbw,
)
from app.domain.propagation.hf.sky import Sky
from app.domain.reliability.signal_variability import Deciles, day_to_day_deciles

NO_FIELD_DB = -300.0
"""The field of a mode that does not exist, for 1 kW. Weaker ones are taken at this level too."""
_MODES = MAX_E_HOPS + MAX_F2_HOPS
_MAX_IN_ONE_PASS = 8000


@dataclass(frozen=True)
class Circuits:
    """What is to be predicted. Each array has a value for each circuit, and they are in order of transmitter."""

    transmitter: Ints
    frequency_mhz: Array
    """The same for all the circuits of a transmitter."""
    hour: Ints
    rx_lat: Array
    rx_lon: Array


@dataclass(frozen=True)
class Signals:
    """Monthly medians, with a value for each circuit."""

    field_dbuv_m: Array
    power_dbw: Array
    muf_ratio: Array
    high_latitude: Bools
    day_to_day: Deciles
    above_muf: Bools


class _Rays:
    """What arrives for 1 kW between isotropic antennas. Arrays with two axes are (circuit, mode)."""

    def __init__(self, sky: Sky, decile_table: Array, paths: Paths, circuits: Circuits) -> None:
        count = len(paths)
        self.mode_db = np.full((count, _MODES), -np.inf, np.float32)
        self.composite_db = np.zeros(count, np.float32)
        self.elevation = np.zeros((count, _MODES), np.float32)
        self.muf_mhz = np.empty(count, np.float32)
        self.upper_muf_mhz = np.empty(count, np.float32)
        self.high_latitude = np.empty(count, bool)
        for hour, which in _passes(circuits.hour, paths.distance_km):
            at_hour = replace(sky, hours=np.array([[hour]]))
            self._trace(at_hour, decile_table, paths[which], circuits.frequency_mhz[which], which)

    def _trace(self, sky: Sky, decile_table: Array, paths: Paths, frequency_mhz: Array, which: Ints) -> None:
        """Fill in some circuits of one hour, which are in order of length."""
        isotropic = Aimed(constant(0), np.zeros(len(paths), np.float32))
        signal = predict(sky, paths, frequency_mhz[None, None], KILOWATT_DBW, isotropic, isotropic)
        workings = signal.workings
        for column, mode in enumerate(workings.modes):
            self.mode_db[which[: mode.count], column] = mode.field_db[0, 0]
            self.elevation[which[: mode.count], column] = mode.elevation[0]
        if workings.composite is not None:
            self.composite_db[which[workings.first_composite :]] = workings.composite.field_db[0, 0]
        self.muf_mhz[which] = signal.basic_muf_mhz[0]
        self.upper_muf_mhz[which] = basic_muf_decile_mhz(sky, decile_table, signal, paths, UPPER)[0]
        self.high_latitude[which] = signal.high_latitude

    def gains_dbi(self, antennas: Sequence[Antenna], owner: Ints, bearing: Array, frequency_mhz: Array) -> Array:
        """The gain along each mode that exists. `owner` is the index of each circuit's antenna, in rising order."""
        exists = self.mode_db > NO_FIELD_DB
        circuit = np.repeat(np.arange(len(owner)), exists.sum(axis=1))
        elevation = self.elevation[exists]
        gains = np.empty(len(circuit), np.float32)
        for at, aimed, frequency in _each_antenna(antennas, owner[circuit], bearing[circuit], frequency_mhz[circuit]):
            gains[at] = aimed.gain_dbi(elevation[at], frequency)
        by_mode = np.zeros(exists.shape, np.float32)
        by_mode[exists] = gains
        return by_mode

    def mode_sum_db(self, gains_dbi: Array) -> Array:
        """The power sum of the modes (equations 28 and 44)."""
        return to_db(to_linear(np.maximum(self.mode_db + gains_dbi, NO_FIELD_DB)).sum(axis=1))


def _each_antenna(
    antennas: Sequence[Antenna], owner: Ints, bearing: Array, frequency_mhz: Array
) -> Iterator[tuple[slice, Aimed, Array]]:
    """For each transmitter that owns some rows: those rows, the antenna as it is seen along them, and the frequency."""
    ends = np.searchsorted(owner, np.arange(len(antennas) + 1)).tolist()
    for antenna, first, last in zip(antennas, ends[:-1], ends[1:], strict=True):
        if last > first:
            at = slice(first, last)
            yield at, antenna.aimed(bearing[at], bearing[at]), frequency_mhz[first : first + 1]


def _low_angle_gains_dbi(
    antennas: Sequence[Antenna], owner: Ints, bearing: Array, frequency_mhz: Array, is_far: Bools
) -> Array:
    """The gain for the composite signal of the far circuits. It is the same at every hour, so it is found once."""
    far = np.flatnonzero(is_far)
    # Bearings span less than 20 radians, so one number stands for an owner and a bearing.
    _, firsts, repeats = np.unique(20 * owner[far] + bearing[far], return_index=True, return_inverse=True)
    distinct = far[firsts]
    found = np.empty(len(distinct), np.float32)
    for at, aimed, frequency in _each_antenna(antennas, owner[distinct], bearing[distinct], frequency_mhz[distinct]):
        found[at] = aimed.best_low_angle(frequency)[0].ravel()
    gains = np.zeros(len(owner), np.float32)
    gains[far] = found[repeats]
    return gains


def _passes(hours: Ints, distance_km: Array) -> Iterator[tuple[int, Ints]]:
    """Each hour with its circuits in order of length, a few thousand at a time."""
    for hour in np.unique(hours).tolist():
        which = np.flatnonzero(hours == hour)
        which = which[np.argsort(distance_km[which], kind="stable")]
        for first in range(0, len(which), _MAX_IN_ONE_PASS):
            yield hour, which[first : first + _MAX_IN_ONE_PASS]


def predict_many(
    sky: Sky, decile_table: Array, transmitters: Sequence[Transmitter], circuits: Circuits, rx_antenna: Antenna | None
) -> Signals:
    """What `predict` gives for each circuit on its short path. Without an antenna the receivers are isotropic."""
    source = circuits.transmitter
    frequency = circuits.frequency_mhz
    tx_lat = np.array([one.lat for one in transmitters])[source]
    tx_lon = np.array([one.lon for one in transmitters])[source]
    paths = paths_between(tx_lat, tx_lon, circuits.rx_lat, circuits.rx_lon, long_way=False)
    rays = _Rays(sky, decile_table, paths, circuits)
    distance = paths.distance_km
    is_far = distance > COMPOSITE_START_KM
    both = is_far & (distance <= MODES_END_KM)

    tx_antennas = [one.antenna for one in transmitters]
    tx_gains = rays.gains_dbi(tx_antennas, source, paths.tx_bearing, frequency)
    of_modes = rays.mode_sum_db(tx_gains)
    composite = rays.composite_db + _low_angle_gains_dbi(tx_antennas, source, paths.tx_bearing, frequency, is_far)
    field = np.where(is_far, composite, of_modes)
    field[both] = between_methods(of_modes[both], composite[both], distance[both])
    with_gain = field  # the field plus the gain of the receiving antenna
    if rx_antenna is not None:
        rx_antennas = [rx_antenna for _ in transmitters]
        rx_gains = rays.gains_dbi(rx_antennas, source, paths.rx_bearing, frequency)
        far_gains = _low_angle_gains_dbi(rx_antennas, source, paths.rx_bearing, frequency, is_far)
        with_gain = np.where(is_far, field + far_gains, rays.mode_sum_db(tx_gains + rx_gains))

    above_1_kw_db = np.array([one.power_dbw - KILOWATT_DBW for one in transmitters])[source]
    muf_ratio = frequency / rays.muf_mhz
    return Signals(
        field_dbuv_m=field + above_1_kw_db,
        power_dbw=received_power_dbw(with_gain + above_1_kw_db, single(0), frequency),
        muf_ratio=muf_ratio,
        high_latitude=rays.high_latitude,
        day_to_day=day_to_day_deciles(muf_ratio, rays.high_latitude, sky.conventions.coarse_table_2),
        above_muf=frequency > rays.upper_muf_mhz,
    )
