"""The figures that ITURHFProp 14.2 reports beside signal and noise, by frequency, hour and path.

The paths are in order of length, and are all within 9000 km or all beyond.
"""

from dataclasses import dataclass, fields
from statistics import NormalDist

import numpy as np

from app.domain.arrays import Array, Values
from app.domain.propagation.hf.basic_muf import LONGEST_HOP_KM
from app.domain.propagation.hf.circuit import Performance, System
from app.domain.propagation.hf.decks.window import NOTHING_DB, deck_delay_ms
from app.domain.propagation.hf.long_path import OTHER_LOSS_DB
from app.domain.propagation.hf.operational_muf import E_DECILES, Mufs, support_percent
from app.domain.propagation.hf.signal import (
    COMPOSITE_START_KM,
    KILOWATT_DBW,
    mode_field_dbuv_m,
    mode_sum_db,
    received_power_dbw,
)
from app.domain.reliability.circuit import Level


@dataclass(frozen=True)
class DominantMode:
    """The mode that brings the most power. Everything is 0 where there is none, and beyond 7000 km."""

    hops: Array
    is_f2: Array
    """1 for an F2 mode."""
    elevation_deg: Array
    delay_ms: Array
    loss_db: Array
    support_percent: Array
    height_km: Array
    power_dbw: Array
    rx_gain_dbi: Array
    field_dbuv_m: Array
    basic_muf_mhz: Array


@dataclass(frozen=True)
class Arrival:
    """How the signal meets the receiving antenna."""

    gain_dbi: Array
    elevation_deg: Array


@dataclass(frozen=True)
class MethodFields:
    """The field strength by each of P.533's two methods; `NOTHING_DB` where the method is not used."""

    short_dbuv_m: Array
    long_dbuv_m: Array


@dataclass(frozen=True)
class PathTerms:
    """Intermediate values. Those from `free_space_db` on belong to the long-path method (§ 5.3)."""

    dmax_km: Values
    slant_range_km: Array
    free_space_db: Array
    focusing_db: Array
    other_loss_db: Array
    upper_mhz: Array
    lower_mhz: Array


def exceeded_db(level: Level, time_percent: float) -> Array:
    """The level that is exceeded for a share of the month, if it is normal on each side of its median."""
    deciles_from_median = NormalDist().inv_cdf(time_percent / 100) / NormalDist().inv_cdf(0.9)
    return level.median_db - deciles_from_median * (level.upper_db if time_percent < 50 else level.lower_db)


def dominant_mode(result: Performance, system: System, mufs: Mufs) -> DominantMode:
    """Go through the modes, and keep the figures of the strongest so far."""
    frequency = system.frequency_mhz
    shape = result.signal.power_dbw.shape
    is_short = result.paths.distance_km <= COMPOSITE_START_KM
    best = DominantMode(**{field.name: np.zeros(shape) for field in fields(DominantMode)})
    strongest_dbw = np.full(shape, -np.inf)
    for mode in result.signal.workings.modes:
        at = np.s_[..., : mode.count]
        field = mode_field_dbuv_m(mode, system.transmitter.power_dbw)
        power = received_power_dbw(field, mode.rx_gain_dbi, frequency)
        if mode.layer == "F2":
            deciles = mufs.f2_deciles[at]
            # ITURHFProp finds the height of an F2 mode only with its screening.
            height = np.where(mode.screening_mhz > 0, mode.height_km, 0)
        else:
            deciles = E_DECILES
            height = mode.height_km
        is_stronger = (power > strongest_dbw[at]) & is_short[at]
        kept_and_own: list[tuple[Array, Values]] = [
            (strongest_dbw, power),
            (best.hops, mode.hops),
            (best.is_f2, mode.layer == "F2"),
            (best.elevation_deg, np.degrees(mode.elevation)),
            (best.delay_ms, deck_delay_ms(mode, result.paths.distance_km)),
            (best.loss_db, mode.loss_db),
            (best.support_percent, support_percent(frequency / mode.basic_muf_mhz, deciles)),
            (best.height_km, height),
            (best.power_dbw, power),
            (best.rx_gain_dbi, mode.rx_gain_dbi),
            (best.field_dbuv_m, field),
            (best.basic_muf_mhz, mode.basic_muf_mhz),
        ]
        for kept, own in kept_and_own:
            np.copyto(kept[at], own, where=is_stronger)
    return best


def arrival(result: Performance, system: System, dominant: DominantMode) -> Arrival:
    """The gain and elevation of the dominant mode or, beyond 7000 km, of the receiving antenna's best low angle."""
    is_short = result.paths.distance_km <= COMPOSITE_START_KM
    gain_dbi, angle = result.rx.best_low_angle(system.frequency_mhz)
    return Arrival(
        gain_dbi=np.where(is_short, dominant.rx_gain_dbi, gain_dbi),
        elevation_deg=np.where(is_short, dominant.elevation_deg, np.degrees(angle)),
    )


def method_fields(result: Performance, system: System) -> MethodFields:
    """The two field strengths between which the path's own is chosen or interpolated."""
    workings = result.signal.workings
    above_1_kw_db = system.transmitter.power_dbw - KILOWATT_DBW
    short = np.full(result.signal.power_dbw.shape, NOTHING_DB)
    long = np.full(result.signal.power_dbw.shape, NOTHING_DB)
    if workings.modes:
        total_db = mode_sum_db(workings.modes, [mode.field_db for mode in workings.modes])
        short[:] = np.maximum(total_db + above_1_kw_db, NOTHING_DB)
    if workings.composite:
        gain_dbi, _ = result.tx[workings.first_composite :].best_low_angle(system.frequency_mhz)
        long[..., workings.first_composite :] = workings.composite.field_db + gain_dbi + above_1_kw_db
    return MethodFields(short, long)


def path_terms(result: Performance) -> PathTerms:
    """The slant range is that of the long-path method, or else that of the last mode that is not screened."""
    workings = result.signal.workings
    shape = result.signal.power_dbw.shape
    terms = PathTerms(
        dmax_km=workings.structure.dmax_km if workings.structure else LONGEST_HOP_KM,
        slant_range_km=np.zeros(shape),
        free_space_db=np.full(len(result.paths), NOTHING_DB),
        focusing_db=np.full(len(result.paths), NOTHING_DB),
        other_loss_db=np.zeros(shape),
        upper_mhz=np.zeros(shape),
        lower_mhz=np.zeros(shape),
    )
    for mode in workings.modes:
        np.copyto(terms.slant_range_km[..., : mode.count], mode.slant_range_km, where=np.isfinite(mode.field_db))
    if composite := workings.composite:
        far = np.s_[..., workings.first_composite :]
        terms.slant_range_km[far] = composite.slant_range_km
        terms.free_space_db[far] = composite.free_space_db
        terms.focusing_db[far] = composite.focusing_db
        terms.other_loss_db[far] = OTHER_LOSS_DB
        terms.upper_mhz[far] = composite.upper_mhz
        terms.lower_mhz[far] = composite.lower_mhz
    return terms
