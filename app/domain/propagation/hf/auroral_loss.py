"""Auroral and other signal losses, Lh (P.533-14 Table 2)."""

import numpy as np

from app.domain.arrays import Array
from app.domain.propagation.hf.geometry import Points, single
from app.domain.propagation.hf.sky import Sky
from app.domain.propagation.hf.sun import local_time_h, zone_hour
from app.domain.propagation.hf.tables import AURORAL_LOSS_DB
from app.domain.reliability.signal_variability import geomagnetic_sine

LONG_HOP_KM = 2500.0
_BAND_EDGES = single(np.sin(np.radians(np.arange(42.5, 78, 5))))
# A band without loss, for latitudes below 42.5°, is put before those of the table. Each class of hop is then flattened.
_LOSS_DB = single(np.pad(AURORAL_LOSS_DB, ((0, 0), (1, 0), (0, 0), (0, 0)))).reshape(2, -1)
_NORTHERN_SEASON = (0, 0, 1, 1, 1, 2, 2, 2, 1, 1, 1, 0)
"""By month: 0 for winter, 1 for the equinoxes and 2 for summer."""


def auroral_loss_db(sky: Sky, points: Points, midpath_lon: Array) -> Array:
    """Lh at some points, for short hops and for long hops along a new first axis."""
    sine = np.abs(geomagnetic_sine(points.lat, points.lon))
    band = np.less_equal.outer(_BAND_EDGES, sine).sum(axis=0, dtype=np.int16)
    north = _NORTHERN_SEASON[sky.month - 1]
    season = np.where(points.lat < 0, 2 - north, north)
    if sky.conventions.whole_hour_zones:
        # West of Greenwich, early UTC hours give a negative hour. ITURHFProp takes it as 0, and not as the day before.
        hour = np.maximum(zone_hour(sky.sun_hours, midpath_lon), 0)
    else:
        hour = local_time_h(sky.sun_hours + sky.hour_part, midpath_lon).astype(np.intp)
    period = (hour - 1) % 24 // 3  # The table has a column for each three hours from 01 h.
    # Each band of latitude has 3 seasons of 8 periods.
    return np.asarray(_LOSS_DB.take((band * 3 + season) * 8 + period, axis=1))
