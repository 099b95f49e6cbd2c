"""The wave that serves each test point, and its reliability against noise and interference (P.842-5 Tables 1 and 3)."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.broadcasting.fields import Fields
from app.domain.propagation.hf.ground_wave.two_waves import fading_db
from app.domain.reliability.circuit import Level, combined, noise_power_dbw, ratio
from app.domain.reliability.signal_variability import Deciles, signal_deciles


@dataclass(frozen=True)
class WantedWave:
    """The serving wave of each wanted row."""

    power_dbw: Array
    deciles: Deciles
    """All of its variation: from day to day, and within the hour."""
    basic_percent: Array
    by_ground_wave: Bools
    is_excluded: Bools
    """Whether the verdict counts it as 0 %, since no mode supports it."""

    def against_percent(self, rows: Ints, sky: Level, ground_dbw: Array) -> Array:
        """The reliability of some rows against interference alone (Table 3, steps 4 to 12).

        The interfering sky waves come with their deciles from day to day. The ground waves are steady.
        """
        fading = signal_deciles(Deciles(sky.lower_db, sky.upper_db))
        total = Level(sky.median_db.copy(), fading.lower_db, fading.upper_db)
        near = np.flatnonzero(np.isfinite(ground_dbw))
        steady = Level(ground_dbw[near], np.zeros(()), np.zeros(()))
        both = combined([Level(total.median_db[near], total.lower_db[near], total.upper_db[near]), steady])
        total.median_db[near], total.lower_db[near], total.upper_db[near] = both.median_db, both.lower_db, both.upper_db
        own = Deciles(self.deciles.lower_db[rows], self.deciles.upper_db[rows])
        return ratio(self.power_dbw[rows] - total.median_db, own, total).reliability_percent(0)


def wanted_wave(
    fields: Fields, ground_dbw: Array, sky_snr: Level, required_db: Array, bandwidth_hz: float, allow_above_muf: bool
) -> WantedWave:
    """The wave that is more reliable against noise; of equals, that with the higher lower decile."""
    sky_dbw = fields.signals.power_dbw[fields.own]
    day_to_day = fields.day_to_day(fields.own)
    sky = signal_deciles(day_to_day)
    sky_percent = sky_snr.reliability_percent(required_db)
    above_muf = fields.signals.above_muf[fields.own]
    sky_is_excluded = above_muf & (not allow_above_muf)
    if np.isinf(ground_dbw).all():
        return WantedWave(sky_dbw, sky, sky_percent, np.zeros(len(sky_dbw), bool), sky_is_excluded)

    fading = np.where(above_muf, 0, fading_db(ground_dbw, sky_dbw, day_to_day))
    noise_dbw = noise_power_dbw(fields.noise.median_db, bandwidth_hz)
    snr = ratio(ground_dbw - noise_dbw, Deciles(fading, np.zeros_like(fading)), fields.noise)
    percent = snr.reliability_percent(required_db)
    lead = percent - np.where(sky_is_excluded, 0, sky_percent)
    by_ground = (lead > 0) | ((lead == 0) & (percent > 0) & (ground_dbw - fading > sky_dbw - sky.lower_db))
    return WantedWave(
        power_dbw=np.where(by_ground, ground_dbw, sky_dbw),
        deciles=Deciles(np.where(by_ground, fading, sky.lower_db), np.where(by_ground, 0, sky.upper_db)),
        basic_percent=np.where(by_ground, percent, sky_percent),
        by_ground_wave=by_ground,
        is_excluded=sky_is_excluded & ~by_ground,
    )
