"""From stations to reliability: P.533's sky wave, P.368's ground wave and P.372's noise, put through P.842."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.propagation.hf.antennas.antenna import Antenna
from app.domain.propagation.hf.antennas.patterns import Aimed
from app.domain.propagation.hf.digital import Modem, Multipath, multipath
from app.domain.propagation.hf.geometry import MIN_ELEVATION, Paths, paths_between
from app.domain.propagation.hf.ground_wave.levels import GroundLevels, ground_levels
from app.domain.propagation.hf.ground_wave.path_grounds import PathGround
from app.domain.propagation.hf.ground_wave.two_waves import GroundWave, fading_db, modem_shares, serving
from app.domain.propagation.hf.interference import UnwantedSignal, interference_level
from app.domain.propagation.hf.noise import ManMadeNoise, NoiseCoefficients, external_noise
from app.domain.propagation.hf.operational_muf import UPPER, basic_muf_decile_mhz
from app.domain.propagation.hf.short_path import Detail
from app.domain.propagation.hf.signal import Signal, predict
from app.domain.propagation.hf.sky import Sky
from app.domain.propagation.hf.wave_reliability import Reliabilities, Requirement
from app.domain.reliability.circuit import Level, combined, noise_power_dbw, ratio, signal_to_noise
from app.domain.reliability.signal_variability import Deciles, signal_deciles

MAX_POWER_DBW = 80
"""The most power that a transmitter is taken to have."""
_WithLevels = TypeVar("_WithLevels", Signal, GroundWave)
_WithRatios = TypeVar("_WithRatios", "Performance", GroundWave)


@dataclass(frozen=True)
class Transmitter:
    """A transmitter and the way that its signal takes."""

    lat: float
    lon: float
    power_dbw: float
    antenna: Antenna
    long_way: bool
    min_elevation: float = MIN_ELEVATION
    ground: PathGround | None = None
    """The ground on the short way to the receivers. None leaves the ground wave out."""


@dataclass(frozen=True)
class Interferer:
    """An unwanted transmitter, with its own frequency for each wanted one, and whether it affects that one."""

    transmitter: Transmitter
    protection_ratio_db: float
    frequency_mhz: Array
    affects: Bools
    least_rejection_db: Array
    """On the frequencies that it does not affect, a pessimistic value for what the receiver takes off it."""


@dataclass(frozen=True)
class System:
    """A circuit, apart from where its receiver stands."""

    transmitter: Transmitter
    frequency_mhz: Array
    rx_antenna: Antenna
    environment: ManMadeNoise
    bandwidth_hz: float
    required_snr_db: float
    modem: Modem | None
    interferers: Sequence[Interferer]
    required_sir_db: float
    muf_deciles: Array | None = None
    """With a ground wave, the month's table of MUF deciles, which tells where the sky wave is unsupported."""
    allow_above_muf: bool = False
    """Whether an unsupported sky wave may serve in place of a ground wave."""
    unused_ground: PathGround | None = None
    """What is stated of the wanted path's ground where the antennas give no ground wave. It is for warnings alone."""

    def requirement(self) -> Requirement:
        """What a wave must reach."""
        return Requirement(self.required_snr_db, self.required_sir_db, self.interfered())

    def interfered(self) -> Bools:
        """Which frequencies any interferer affects."""
        return np.asarray(np.any([one.affects for one in self.interferers], axis=0))


@dataclass(frozen=True)
class Performance(Reliabilities):
    """How a system does at some receivers, by frequency, hour and receiver.

    `signal`, `snr`, `multipath` and `sir` are the sky wave's. The reliabilities are those of the wave that serves.
    """

    paths: Paths
    tx: Aimed
    rx: Aimed
    signal: Signal
    noise: list[Level]
    """The atmospheric, man-made and galactic noise, in that order."""
    snr: Level
    multipath: Multipath | None
    interfering: list[UnwantedSignal]
    sir: Level | None
    sky_wave: Reliabilities
    """The reliabilities of the sky wave, whether it serves or not."""
    ground_wave: GroundWave | None
    """None unless both antennas are vertical and some receiver is within reach."""
    by_ground_wave: Bools
    """Where the ground wave is the one that serves."""

    @property
    def serving_snr_db(self) -> Array:
        """The median S/N of the wave that serves."""
        if self.ground_wave is None:
            return self.snr.median_db
        return np.where(self.by_ground_wave, self.ground_wave.snr.median_db, self.snr.median_db)


def performance(
    system: System, sky: Sky, noise: NoiseCoefficients, lat: Array, lon: Array, detail: Detail = "modes"
) -> Performance:
    """Predict a system's reliability at some receivers."""
    source = system.transmitter
    frequency = system.frequency_mhz
    paths = paths_between(source.lat, source.lon, lat, lon, source.long_way)
    tx = source.antenna.aimed(paths.tx_bearing, paths.tx_bearing)
    rx_bearing = paths.rx_bearing
    rx = system.rx_antenna.aimed(rx_bearing, rx_bearing)
    detail = "delays" if system.modem else detail
    signal = predict(sky, paths, frequency, source.power_dbw, tx, rx, detail, source.min_elevation)
    spread = multipath(sky, signal, paths.distance_km, frequency, system.modem) if system.modem else None

    # Against noise (P.842 Table 1).
    sources = external_noise(noise, system.environment, lat, lon, sky.hours, frequency, sky.conventions, sky.hour_part)
    snr = signal_to_noise(useful_dbw(signal, spread), signal.day_to_day, combined(sources), system.bandwidth_hz)
    sky_wave = system.requirement().reliabilities(snr, None, spread.survival if spread else None)
    alone = Performance(
        paths=paths,
        tx=tx,
        rx=rx,
        signal=signal,
        noise=sources,
        snr=snr,
        multipath=spread,
        interfering=[],
        sir=None,
        sky_wave=sky_wave,
        ground_wave=None,
        by_ground_wave=np.zeros(snr.median_db.shape, bool),
        **vars(sky_wave),
    )
    short_paths = paths_between(source.lat, source.lon, lat, lon, False) if source.long_way else paths
    if levels := wanted_ground_levels(system, short_paths):
        assert system.muf_deciles is not None
        above_muf = frequency > basic_muf_decile_mhz(sky, system.muf_deciles, signal, paths, UPPER)
        # To a modem that uses the sky wave the ground wave is an echo, and unknown ground is worst if it is good.
        echo = wanted_ground_levels(system, short_paths, best_case=True) if system.modem else None
        alone = with_ground_wave(system, alone, levels, (echo or levels).power_dbw, short_paths, above_muf)
    return with_interferers(system, sky, alone, lat, lon)


def wanted_ground_levels(system: System, short_paths: Paths, best_case: bool = False) -> GroundLevels | None:
    """The wanted ground wave, if there is one."""
    source = system.transmitter
    if source.ground is None:
        return None
    ends = source.antenna, system.rx_antenna
    return ground_levels(short_paths, system.frequency_mhz, source.power_dbw, *ends, source.ground, best_case=best_case)


def with_ground_wave(
    system: System, result: Performance, levels: GroundLevels, echo_dbw: Array, short_paths: Paths, sky_above_muf: Bools
) -> Performance:
    """The performance with this wanted ground wave, in place of any that it has.

    `echo_dbw` is the power with which it disturbs a modem that uses the sky wave.
    """
    # An unsupported sky wave is absent on nine days in ten, so it does not disturb the ground wave.
    fading = np.where(sky_above_muf, 0, fading_db(levels.power_dbw, result.signal.power_dbw, result.signal.day_to_day))
    deciles = Deciles(fading, np.zeros_like(fading))
    survival = sky_survival = None
    if system.modem and result.multipath:
        distance_km = short_paths.distance_km
        survival, left = modem_shares(
            system.modem, levels.power_dbw, echo_dbw, distance_km, result.signal, result.multipath
        )
        survival = np.where(sky_above_muf, 1, survival)
        sky_survival = result.multipath.survival * left
    noise = combined(result.noise)
    snr = ratio(levels.power_dbw - noise_power_dbw(noise.median_db, system.bandwidth_hz), deciles, noise)
    ground = GroundWave(
        **vars(levels),
        **vars(system.requirement().reliabilities(snr, None, survival)),
        paths=short_paths,
        deciles=deciles,
        snr=snr,
        sir=None,
        survival=survival,
        sky_survival=sky_survival,
        sky_above_muf=sky_above_muf,
    )
    result = replace(result, ground_wave=ground)
    return with_unwanted(system, result, result.interfering) if result.interfering else _judged(system, result)


def with_interferers(system: System, sky: Sky, alone: Performance, lat: Array, lon: Array) -> Performance:
    """Add a system's interferers to its performance against noise (P.842 Table 3)."""
    if not system.interferers:
        return alone
    floor_dbw = harmless_dbw(system, alone)
    interfering = []
    for one in system.interferers:
        source = one.transmitter
        paths = paths_between(source.lat, source.lon, lat, lon, source.long_way)
        tx = source.antenna.aimed(paths.tx_bearing, paths.tx_bearing)
        # The receiving antennas face the wanted transmitter, unless they are fixed.
        rx = system.rx_antenna.aimed(paths.rx_bearing, alone.paths.rx_bearing)
        signal = predict(sky, paths, one.frequency_mhz, source.power_dbw, tx, rx, min_elevation=source.min_elevation)
        ground_dbw = None
        if source.ground is not None:
            short_paths = paths_between(source.lat, source.lon, lat, lon, False) if source.long_way else paths
            ground_dbw = unwanted_ground_dbw(system, one, source.ground, alone, short_paths, floor_dbw)
        weight_db = np.where(one.affects, one.protection_ratio_db, -np.inf)
        interfering.append(
            UnwantedSignal(signal.power_dbw, signal.day_to_day, signal.basic_muf_mhz, ground_dbw, weight_db)
        )
    return with_unwanted(system, alone, interfering)


def harmless_dbw(system: System, result: Performance) -> Array:
    """An interferer this far below the noise cannot harm a signal that is usable against the noise."""
    noise_dbw = noise_power_dbw(combined(result.noise).median_db, system.bandwidth_hz)
    return np.asarray(noise_dbw - 20 - max(system.required_sir_db - system.required_snr_db, 0))


def unwanted_ground_dbw(
    system: System,
    one: Interferer,
    ground: PathGround,
    result: Performance,
    short_paths: Paths,
    floor_dbw: Array,
    best_case: bool = False,
) -> Array | None:
    """An interferer's `ground_wave_dbw` over some ground. `floor_dbw` is `harmless_dbw`."""
    floor_dbw = floor_dbw - max(one.protection_ratio_db, 0)
    source = one.transmitter
    levels = ground_levels(
        short_paths,
        one.frequency_mhz,
        source.power_dbw,
        source.antenna,
        system.rx_antenna,
        ground,
        wanted_bearing=result.paths.rx_bearing,
        best_case=best_case,
        floor_dbw=floor_dbw,
    )
    if levels is None or not (matters := levels.power_dbw > floor_dbw).any():
        return None
    return np.where(matters, levels.power_dbw, -np.inf)


def with_unwanted(system: System, alone: Performance, interfering: list[UnwantedSignal]) -> Performance:
    """The performance with these unwanted signals, in place of any that it has."""
    total = interference_level(interfering)
    wanted_dbw = useful_dbw(alone.signal, alone.multipath)
    sir = ratio(wanted_dbw - total.median_db, signal_deciles(alone.signal.day_to_day), total)
    ground = alone.ground_wave
    if ground is not None:
        ground = replace(ground, sir=ratio(ground.power_dbw - total.median_db, ground.deciles, total))
    return _judged(system, replace(alone, interfering=interfering, sir=sir, ground_wave=ground))


def with_signal_shifted(
    system: System, result: Performance, shift_db: Array, ground_shift_db: Array | None = None
) -> Performance:
    """The performance with the wanted signal stronger by some decibels, and noise and interferers as they are.

    The ground wave moves with the sky wave unless it has a shift of its own. Multipath and fading do not change, and
    the signal's workings stay those of the prediction.
    """

    ground = result.ground_wave
    ground_only: Bools | bool = False
    if ground is not None:
        # A frequency that counts as supported for its ground wave must not fall back on an unsupported sky wave.
        ground_only = result.by_ground_wave & ground.sky_above_muf
        by_db = shift_db if ground_shift_db is None else ground_shift_db
        ground = _ratios_shifted(_levels_shifted(ground, by_db), by_db)
    shifted = replace(result, signal=_levels_shifted(result.signal, shift_db), ground_wave=ground)
    return _judged(system, _ratios_shifted(shifted, shift_db), ground_only)


def _levels_shifted(wave: _WithLevels, by_db: Array) -> _WithLevels:
    return replace(wave, field_dbuv_m=wave.field_dbuv_m + by_db, power_dbw=wave.power_dbw + by_db)


def _ratios_shifted(wave: _WithRatios, by_db: Array) -> _WithRatios:
    sir = None if wave.sir is None else replace(wave.sir, median_db=wave.sir.median_db + by_db)
    return replace(wave, snr=replace(wave.snr, median_db=wave.snr.median_db + by_db), sir=sir)


def useful_dbw(signal: Signal, spread: Multipath | None) -> Array:
    """A digital receiver uses only the modes within its time window (P.533 § 10)."""
    return signal.power_dbw + spread.in_window_db if spread else signal.power_dbw


def _sky_survival(result: Performance) -> Array | None:
    if result.ground_wave is not None:
        return result.ground_wave.sky_survival
    return result.multipath.survival if result.multipath else None


def _judged(system: System, result: Performance, ground_only: Bools | bool = False) -> Performance:
    """The performance with the reliabilities that follow from its ratios."""
    needs = system.requirement()
    sky = needs.reliabilities(result.snr, result.sir, _sky_survival(result))
    ground = result.ground_wave
    if ground is None:
        return replace(result, sky_wave=sky, **vars(sky))
    ground = replace(ground, **vars(needs.reliabilities(ground.snr, ground.sir, ground.survival)))
    by_ground, served = serving(needs, sky, result.snr, ground, system.allow_above_muf, ground_only)
    return replace(result, sky_wave=sky, ground_wave=ground, by_ground_wave=by_ground, **vars(served))


def best_frequency(result: Performance, excluded: Bools) -> Ints:
    """The index of the most reliable frequency; of equals, that with the best signal-to-noise ratio.

    A excluded frequency is chosen only where all are excluded.
    """
    rank = np.where(excluded & ~excluded.all(axis=0), -1, result.overall_percent)
    best: Ints = np.where(rank == rank.max(axis=0), result.serving_snr_db, -np.inf).argmax(axis=0)
    return best


def power_shortfall_db(system: System, result: Performance, target_percent: float) -> Array:
    """The added power with which either wave reaches a reliability; infinite where multipath or spread rules it out.

    It is rounded up to 0.01 dB, with room for single precision, so that adding it is enough.
    """
    needs = system.requirement()
    least = needs.shortfall_db(result.snr, result.sir, _sky_survival(result), target_percent)
    if (ground := result.ground_wave) is not None:
        of_ground = needs.shortfall_db(ground.snr, ground.sir, ground.survival, target_percent)
        ground_only = result.by_ground_wave & ground.sky_above_muf
        least = np.where(ground_only, of_ground, np.minimum(least, np.where(ground.in_reach, of_ground, np.inf)))
    rounded_up: Array = np.ceil(100 * least + 0.05) / 100  # The room is 0.0005 dB.
    return rounded_up
