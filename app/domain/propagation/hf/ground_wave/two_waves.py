"""The wanted sky wave and ground wave together: what they do to each other, and which serves.

P.842 judges one wave. These rules for two are radiorel's own.
"""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Bools, zero_unless
from app.domain.decibels import to_db, to_linear
from app.domain.propagation import rice
from app.domain.propagation.free_space import LIGHT_M_PER_US
from app.domain.propagation.hf.digital import Modem, Multipath, delay_ms
from app.domain.propagation.hf.geometry import Paths
from app.domain.propagation.hf.ground_wave.levels import NO_WAVE_DB, GroundLevels
from app.domain.propagation.hf.signal import Signal
from app.domain.propagation.hf.wave_reliability import Reliabilities, Requirement
from app.domain.reliability.circuit import Level
from app.domain.reliability.signal_variability import Deciles, signal_deciles

_USELESS_DB = 30.0
"""A ground wave this far below the required S/N never counts as serving, even where nothing else does."""


@dataclass(frozen=True)
class GroundWave(Reliabilities, GroundLevels):
    """The wanted ground wave and its own reliabilities. Its levels have one hour, since they do not change."""

    paths: Paths
    """The short way to the receivers."""
    deciles: Deciles
    """Its variation, which is only its fading against the sky wave."""
    snr: Level
    sir: Level | None
    survival: Array | None
    """For a digital system, the share of its basic reliability that the sky wave's echoes leave."""
    sky_survival: Array | None
    """For a digital system, the share of the sky wave's that multipath and this wave leave."""
    sky_above_muf: Bools
    """Where no mode supports the sky wave."""

    @property
    def in_reach(self) -> Bools:
        """Where there is a ground wave, by frequency, one hour and receiver."""
        return self.power_dbw > NO_WAVE_DB / 2


def serving(
    needs: Requirement,
    sky: Reliabilities,
    sky_snr: Level,
    ground: GroundWave,
    allow_above_muf: bool,
    ground_only: Bools | bool,
) -> tuple[Bools, Reliabilities]:
    """Where the ground wave serves, and the reliabilities of the wave that does.

    The more reliable wave serves. Of equals it is the ground wave, or the stronger if neither is ever usable. An
    unsupported sky wave gives way to any usable ground wave, unless it is allowed.
    """
    is_stronger = ground.snr.median_db >= np.maximum(sky_snr.median_db, needs.snr_db - _USELESS_DB)
    wins_a_tie = (ground.overall_percent > 0) | is_stronger
    lead = ground.overall_percent - sky.overall_percent
    by_ground = (lead > 0) | ((lead == 0) & wins_a_tie) | ground_only
    if not allow_above_muf:
        by_ground |= ground.sky_above_muf & ((ground.basic_percent > 0) | is_stronger)

    def chosen(of_ground: Array, of_sky: Array) -> Array:
        return np.where(by_ground, of_ground, of_sky)

    def without_interference(of_ground: Array, of_sky: Array) -> Array:
        """These figures are the same with interferers as without, even if those make the other wave serve."""
        return np.where(ground.sky_above_muf, chosen(of_ground, of_sky), np.maximum(of_ground, of_sky))

    against_interference = sky.against_interference_percent
    if against_interference is not None and ground.against_interference_percent is not None:
        against_interference = chosen(ground.against_interference_percent, against_interference)
    return by_ground, Reliabilities(
        basic_percent=without_interference(ground.basic_percent, sky.basic_percent),
        against_noise_percent=without_interference(ground.against_noise_percent, sky.against_noise_percent),
        against_interference_percent=against_interference,
        overall_percent=chosen(ground.overall_percent, sky.overall_percent),
    )


def fading_db(ground_dbw: Array, sky_dbw: Array, day_to_day: Deciles) -> Array:
    """The lower decile deviation of a ground wave with a Rayleigh-fading sky wave beside it.

    It errs low twice: the sky wave is that of a strong day, and its power is not added to the median.
    """
    ratio_db = ground_dbw - (sky_dbw + day_to_day.upper_db)
    return np.interp(ratio_db, rice.RATIOS_DB, rice.DECILES_DB).astype(np.float32)


def modem_shares(
    modem: Modem, ground_dbw: Array, echo_dbw: Array, distance_km: Array, signal: Signal, spread: Multipath
) -> tuple[Array, Array]:
    """The shares of the time for which the other wave lets a modem use the ground wave, and use the sky wave.

    The ground wave arrives first and opens the time window (P.533 § 10.2.3). A wave is usable while the other is the
    amplitude ratio below it, or else while the modes that miss the window are. `echo_dbw` is the ground wave as
    it counts against the sky wave.
    """
    window_ms = modem.time_window_ms
    if modem.spread_limits is not None:
        window_ms = min(window_ms, modem.spread_limits.time_ms)
    late = _late_share(signal, distance_km, window_ms)
    sky_dbw = signal.power_dbw.astype(float)
    late_dbw = sky_dbw + to_db(np.maximum(late, 1e-100))
    early_dbw = sky_dbw + to_db(np.maximum(1 - late, 1e-100))
    sky = signal_deciles(signal.day_to_day)

    def share(ratio_db: Array, lower_db: Array, upper_db: Array) -> Array:
        return Level(ratio_db, lower_db, upper_db).reliability_percent(modem.amplitude_ratio_db) / 100

    of_ground = np.maximum(
        share(ground_dbw - sky_dbw, sky.upper_db, sky.lower_db),
        share(ground_dbw - late_dbw, sky.upper_db, sky.lower_db) * spread.survival,
    )
    of_sky = share(np.maximum(sky_dbw - echo_dbw, early_dbw - late_dbw), sky.lower_db, sky.upper_db)
    return of_ground, of_sky


def _late_share(signal: Signal, distance_km: Array, window_ms: float) -> Array:
    """The share of the sky wave's power that arrives more than a time after the ground wave; all, without modes."""
    share = np.ones(signal.power_dbw.shape)
    structure = signal.workings.structure
    if structure is None:
        return share
    count = len(structure.distance_km)
    closes_ms = np.sort(distance_km)[:count] / LIGHT_M_PER_US + window_ms
    late, total = np.zeros((2, *share.shape[:-1], count))
    for mode in signal.workings.modes:
        power = to_linear((mode.field_db + mode.rx_gain_dbi).astype(float))
        total[..., : mode.count] += power
        late[..., : mode.count] += zero_unless(delay_ms(mode, structure.distance_km) > closes_ms[: mode.count], power)
    share[..., :count] = late / np.maximum(total, 1e-300)
    return share.take(signal.rank, axis=-1)
