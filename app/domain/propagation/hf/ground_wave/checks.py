"""Where a ground wave that was left out, or a ground or a loss that was assumed, could change a result."""

from dataclasses import replace

import numpy as np

from app.domain.arrays import Array, Bools
from app.domain.propagation.hf.above_muf import MATERIAL_PERCENT
from app.domain.propagation.hf.circuit import (
    Performance,
    System,
    harmless_dbw,
    unwanted_ground_dbw,
    useful_dbw,
    wanted_ground_levels,
    with_ground_wave,
    with_signal_shifted,
    with_unwanted,
)
from app.domain.propagation.hf.error_range import at_low_end
from app.domain.propagation.hf.geometry import RADIUS_KM, paths_between, single
from app.domain.propagation.hf.ground_wave.contradicted_ground import as_mapped, contradiction_db
from app.domain.propagation.hf.ground_wave.levels import HORIZONTAL_REACH_KM, REACH_KM, field_bound_dbuv_m
from app.domain.propagation.hf.ground_wave.path_grounds import PathGround
from app.domain.propagation.hf.interference import UnwantedSignal
from app.domain.propagation.hf.signal import KILOWATT_DBW, received_power_dbw

MATERIAL_DB = 1.0
"""A wave matters to a level if it raises it by more than this. P.533 itself errs by about 9 dB."""
FADING_WITHIN_DB = 10.0
"""Two waves this close fade against each other: in opposite phase, the weaker takes 3.3 dB or more off the other."""
_USABLE_PERCENT = 50.0
_ADDS_DB = 10 * np.log10(10 ** (MATERIAL_DB / 10) - 1)
_ALWAYS_KM = 50.0
"""On a shorter path the ground wave is worth a look whatever the levels are."""


def could_improve(system: System, result: Performance) -> Bools:
    """Where a ground wave that was left out, or better ground than was assumed, could raise the reliability."""
    ground = system.transmitter.ground
    nowhere = np.zeros_like(result.by_ground_wave)
    if ground is None:
        return nowhere | _left_out_could_serve(system, result)
    best = _over_best_ground(system, result)
    return nowhere if best is result else _gains(system, best, result)


def best_ground_percent(system: System, result: Performance) -> Array:
    """The reliability of the ground wave alone over the best ground that the path could have; 0 without that wave."""
    wave = _over_best_ground(system, result).ground_wave
    return np.zeros_like(result.overall_percent) if wave is None else wave.overall_percent


def _over_best_ground(system: System, result: Performance) -> Performance:
    """The performance if what is unknown of the wanted path's ground is as good as it can be."""
    ground, wave = system.transmitter.ground, result.ground_wave
    if ground is None or wave is None or ground.is_stated:
        return result
    levels = wanted_ground_levels(system, wave.paths, best_case=True)
    if levels is None:
        return result
    return with_ground_wave(system, result, levels, wave.power_dbw, wave.paths, wave.sky_above_muf)


def rests_on_unstated_loss(
    system: System, result: Performance, target_percent: float | None = None, sky_may_serve: bool = True
) -> Bools:
    """Where the ground wave serves, and would do worse with a pessimistic loss in a short transmitting vertical.

    With a target, `result` is as planned and only missing the target counts. Without one, any fall of a usable
    frequency's reliability does, at the median or the low end. `sky_may_serve` is false where the plan could refuse
    the sky wave in its place.
    """
    loss_db = system.transmitter.antenna.unstated_loss_db(system.frequency_mhz)
    return _falls(system, result, loss_db, target_percent, sky_may_serve)


def rests_on_contradicted_ground(
    system: System, result: Performance, target_percent: float | None = None, sky_may_serve: bool = True
) -> Bools:
    """The same as `rests_on_unstated_loss`, for the land that the map has where the request states the sea."""
    loss_db = loss_by_map_db(system, result) if result.by_ground_wave.any() else single(0)
    return _falls(system, result, loss_db, target_percent, sky_may_serve)


def loss_by_map_db(system: System, result: Performance) -> Array:
    """How much weaker the wanted ground wave is where the map contradicts the stated ground."""
    ground, wave = system.transmitter.ground, result.ground_wave
    if ground is None or wave is None:
        return single(0)
    near = np.flatnonzero(wave.in_reach.any(axis=(0, 1)))
    frequency_mhz = system.frequency_mhz.ravel().astype(float)
    loss_db = np.zeros((len(frequency_mhz), 1, len(wave.paths)), np.float32)
    if near.size:
        loss_db[:, 0, near] = contradiction_db(ground, wave.paths[near], frequency_mhz, is_wanted=True)
    return loss_db


def _falls(
    system: System, result: Performance, loss_db: Array, target_percent: float | None, sky_may_serve: bool
) -> Bools:
    if result.ground_wave is None or not loss_db.any():
        return np.zeros_like(result.by_ground_wave)
    lossy = with_signal_shifted(system, result, np.zeros(()), -loss_db)
    if target_percent is None:
        falls = (result.overall_percent >= _USABLE_PERCENT) & _gains(system, result, lossy)
    else:
        left = lossy if sky_may_serve or lossy.ground_wave is None else lossy.ground_wave
        falls = (result.overall_percent >= target_percent) & (left.overall_percent < target_percent)
    return np.asarray(result.by_ground_wave & falls)


def _left_out_could_serve(system: System, result: Performance) -> Bools:
    """Where a short monopole's ground wave, or else its bound, adds to the sky wave and has the required S/N."""
    source = system.transmitter
    distance_km = result.paths.distance_km
    if source.long_way:
        distance_km = 2 * np.pi * RADIUS_KM - distance_km
    is_horizontal = "horizontal" in (source.antenna.polarization, system.rx_antenna.polarization)
    in_reach = distance_km < (HORIZONTAL_REACH_KM if is_horizontal else REACH_KM)
    if not in_reach.any():
        return in_reach
    field = field_bound_dbuv_m(source.power_dbw, distance_km, system.frequency_mhz)
    ground = system.unused_ground
    if ground is not None and not source.long_way:
        near = np.flatnonzero(in_reach)
        frequency_mhz = system.frequency_mhz.ravel().astype(float)
        over_ground, _ = ground.field_dbuv_m(result.paths[near], frequency_mhz, strongest=True)
        field[:, 0, near] = over_ground + source.power_dbw - KILOWATT_DBW
    ground_dbw = single(received_power_dbw(field, single(0), system.frequency_mhz))
    lead_db = ground_dbw - useful_dbw(result.signal, result.multipath)
    serves = (lead_db > _ADDS_DB) & (result.snr.median_db + lead_db >= system.required_snr_db)
    return np.asarray((distance_km < _ALWAYS_KM) | (in_reach & serves))


def fade_together(result: Performance) -> Bools:
    """Where a usable frequency has two wanted waves that are close enough to fade against each other."""
    wave = result.ground_wave
    if wave is None:
        return result.by_ground_wave
    is_close = np.abs(wave.power_dbw - result.signal.power_dbw) < FADING_WITHIN_DB
    return np.asarray(is_close & ~wave.sky_above_muf & (result.basic_percent >= _USABLE_PERCENT))


class UnknownGroundWaves:
    """What is not known of the ground waves of a system's interferers, and whether it could change a result."""

    def __init__(
        self, system: System, result: Performance, advised: Performance, lat: Array, lon: Array, in_use: Bools | bool
    ) -> None:
        """`advised` is the result with any added power that is advised."""
        self.left_out: list[int] = []
        """The interferers whose ground wave is left out, and over the sea would raise their level."""
        self.assumed: list[int] = []
        """The interferers whose ground is assumed, if a reliability would be higher over poorer ground."""
        worst, best = list(result.interfering), list(result.interfering)
        floor_dbw = harmless_dbw(system, result)
        for index, (one, signal) in enumerate(zip(system.interferers, result.interfering, strict=True)):
            source = one.transmitter
            if source.ground is not None and (source.ground.is_stated or signal.ground_wave_dbw is None):
                continue
            paths = paths_between(source.lat, source.lon, lat, lon, False)
            ground = source.ground or PathGround()
            ground_dbw = unwanted_ground_dbw(system, one, ground, result, paths, floor_dbw, source.ground is not None)
            other = replace(signal, ground_wave_dbw=ground_dbw)
            if source.ground is None:
                worst[index] = other
                self.left_out += [index] if _is_stronger(other, signal) else []
            elif _is_stronger(signal, other):
                best[index] = other
                self.assumed.append(index)
        self.with_left_out = worst
        """The interferers' signals, with the ground waves that are left out."""
        self.lower_reliability = bool(self.left_out) and is_worse(
            system, with_unwanted(system, advised, worst), advised, in_use
        )
        """Whether those that are left out could lower a circuit reliability."""
        if self.assumed and not _gains(system, with_unwanted(system, result, best), result).any():
            self.assumed = []


def interferers_as_mapped(system: System, result: Performance, lat: Array, lon: Array) -> list[UnwantedSignal]:
    """The interferers' signals, with the sea that the map has in place of their stated land."""
    signals = []
    for one, signal in zip(system.interferers, result.interfering, strict=True):
        source = one.transmitter
        if ground := as_mapped(source.ground):
            paths = paths_between(source.lat, source.lon, lat, lon, False)
            ground_dbw = unwanted_ground_dbw(system, one, ground, result, paths, harmless_dbw(system, result))
            signal = replace(signal, ground_wave_dbw=ground_dbw)
        signals.append(signal)
    return signals


def contradicted_interferers(
    system: System, result: Performance, lat: Array, lon: Array, in_use: Bools | bool
) -> list[int]:
    """The interferers whose stated land is sea on the map, if that could lower a reliability."""
    signals = interferers_as_mapped(system, result, lat, lon)
    found = [
        index
        for index, (mapped, stated) in enumerate(zip(signals, result.interfering, strict=True))
        if mapped is not stated and _is_stronger(mapped, stated)
    ]
    return found if found and is_worse(system, with_unwanted(system, result, signals), result, in_use) else []


def _is_stronger(signal: UnwantedSignal, other: UnwantedSignal) -> bool:
    return bool((np.isfinite(signal.weight_db) & (signal.power_dbw - other.power_dbw > MATERIAL_DB)).any())


def is_worse(system: System, changed: Performance, result: Performance, in_use: Bools | bool) -> bool:
    """Whether a change lowers the reliability of a frequency in use, at the wanted signal's median or low end."""
    return bool((in_use & _gains(system, result, changed)).any())


def _gains(system: System, better: Performance, worse: Performance) -> Bools:
    """Where one performance is materially more reliable than another, at the wanted signal's median or low end."""

    def lead_percent(one: Performance, other: Performance) -> Array:
        wave = one.ground_wave
        if wave is None or system.allow_above_muf:
            return one.overall_percent - other.overall_percent
        # A ground wave may replace an unsupported sky wave, whose figure does not count.
        return one.overall_percent - np.where(
            wave.sky_above_muf & one.by_ground_wave & ~other.by_ground_wave, 0, other.overall_percent
        )

    at_low = lead_percent(at_low_end(system, better), at_low_end(system, worse))
    return np.asarray(np.maximum(lead_percent(better, worse), at_low) > MATERIAL_PERCENT)
