"""An HF interferer as the terms of a link budget: its sky wave's loss and gains, and its ground wave's coupling."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import partial

import numpy as np

from app.domain.arrays import Array
from app.domain.propagation.hf.antennas.antenna import Antenna
from app.domain.propagation.hf.antennas.patterns import constant
from app.domain.propagation.hf.error_range import HIGH_DB, LOW_DB, offset_db
from app.domain.propagation.hf.geometry import Paths, single
from app.domain.propagation.hf.ground_wave.contradicted_ground import as_mapped
from app.domain.propagation.hf.ground_wave.levels import ground_levels
from app.domain.propagation.hf.ground_wave.path_grounds import PathGround
from app.domain.propagation.hf.signal import KILOWATT_DBW, Signal, predict, received_power_dbw
from app.domain.propagation.hf.sky import Sky
from app.domain.reliability.probability import margin_for

_ISOTROPIC = Antenna(constant(0.0))
_MAX_LOSS_DB = 1000.0
"""The loss of a path on which every mode is screened."""


@dataclass(frozen=True)
class SkyWave:
    """One path at one frequency. Each array runs over the times that were predicted."""

    loss_db: Array
    """The loss between isotropic antennas, with all modes together, that is not exceeded for the time percentage."""
    median_loss_db: Array
    tx_gain_dbi: Array
    """What the antenna adds to the sum of the modes, each of which has its own elevation."""
    rx_gain_dbi: Array
    basic_muf_mhz: Array
    error_low_db: Array
    """What to add to the level for the low end of the method's error range."""
    error_high_db: Array

    @classmethod
    def joined(cls, parts: Sequence["SkyWave"]) -> "SkyWave":
        """Some predictions, one after another."""
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    @property
    def coupling_db(self) -> Array:
        """The received power over the transmitted power."""
        return self.tx_gain_dbi + self.rx_gain_dbi - self.loss_db


def sky_wave(
    sky: Sky, path: Paths, frequency_mhz: Array, time_percent: float, tx: Antenna | None, rx: Antenna | None
) -> SkyWave:
    """The terms of one path at each of the sky's hours. An antenna that is not given is isotropic."""

    def signal(tx_antenna: Antenna, rx_antenna: Antenna) -> Signal:
        from_tx = tx_antenna.aimed(path.tx_bearing, path.tx_bearing)
        from_rx = rx_antenna.aimed(path.rx_bearing, path.rx_bearing)
        return predict(sky, path, frequency_mhz, KILOWATT_DBW, from_tx, from_rx)

    isotropic = signal(_ISOTROPIC, _ISOTROPIC)
    actual = isotropic
    if tx is not None or rx is not None:
        actual = signal(_ISOTROPIC if tx is None else tx, _ISOTROPIC if rx is None else rx)
    median_db = np.minimum(KILOWATT_DBW - isotropic.power_dbw, _MAX_LOSS_DB)  # equations 43 and 44
    # P.842-5 Table 2, through the law of Table 1 step 11: 10 % gives the upper decile, and 90 % the lower.
    below_median_db = margin_for(time_percent, isotropic.day_to_day.lower_db, isotropic.day_to_day.upper_db)
    # The field strength holds the transmitting antenna's gain, and the power holds both.
    tx_gain = actual.field_dbuv_m - isotropic.field_dbuv_m
    rx_gain = actual.power_dbw - received_power_dbw(actual.field_dbuv_m, single(0), frequency_mhz)
    muf_mhz = isotropic.basic_muf_mhz
    muf_ratio = frequency_mhz / muf_mhz
    return SkyWave(
        loss_db=_by_time(median_db + below_median_db),
        median_loss_db=_by_time(median_db),
        tx_gain_dbi=_by_time(tx_gain),
        rx_gain_dbi=_by_time(rx_gain),
        basic_muf_mhz=_by_time(muf_mhz),
        error_low_db=_by_time(offset_db(LOW_DB, path.distance_km, muf_ratio)),
        error_high_db=_by_time(offset_db(HIGH_DB, path.distance_km, muf_ratio)),
    )


@dataclass(frozen=True)
class GroundCoupling:
    """The received over the transmitted power by ground wave, with both antennas."""

    strongest_db: float
    """Over the best ground that the path could have."""
    weakest_db: float
    as_mapped_db: float
    """With the sea that the map has in place of stated land."""
    error_db: float
    """How far Millington's method may be off either way."""


def ground_coupling(
    short_path: Paths, frequency_mhz: Array, tx: Antenna, rx: Antenna, ground: PathGround
) -> GroundCoupling | None:
    """The ground wave of one interferer; None beyond its reach. A receiving beam without a bearing faces it."""
    over = partial(ground_levels, short_path, frequency_mhz, 0, tx, rx, wanted_bearing=short_path.rx_bearing)
    strongest, weakest = over(ground), over(ground, best_case=True)
    if strongest is None or weakest is None:
        return None
    mapped_ground = as_mapped(ground)
    mapped = None if mapped_ground is None else over(mapped_ground)
    # In the near field the far-field law would give more power than was sent.
    couplings_db = (min(one.power_dbw.item(), 0.0) for one in (strongest, weakest, mapped or strongest))
    strongest_db, weakest_db, as_mapped_db = couplings_db
    return GroundCoupling(strongest_db, weakest_db, as_mapped_db, strongest.error_db.item())


def _by_time(values: Array) -> Array:
    """The engine's values for one frequency and one path, in double precision and with the hours as their only axis."""
    return values.astype(float).ravel()
