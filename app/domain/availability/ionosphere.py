"""Fading by ionospheric scintillation, from the time for which each index S4 holds (after ITU-R P.531)."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal, TypeAlias

import numpy as np

from app.domain.arrays import Array
from app.domain.decibels import to_linear
from app.domain.propagation.hf.geomagnetism import magnetic_maps
from app.domain.propagation.hf.grid import COLUMNS, ROWS

Exceedance: TypeAlias = Callable[[Array], Array]
"""The percentage of the time with a fade beyond each depth."""
STRONG_S4 = 0.6
Belt: TypeAlias = Literal["equatorial", "auroral"]
SEVERE_BELOW_MHZ = 3000
PESSIMISTIC_AT_MHZ = 1500
PESSIMISTIC_PERCENTS: dict[Belt, dict[float, float]] = {
    "equatorial": {0.3: 4, 0.6: 2, 1.0: 1},
    "auroral": {0.15: 5, 0.3: 0.5, 0.5: 0.05},
}
"""The time with each S4. These are our own values for an active Sun, from no Recommendation and no measurement."""
_EQUATORIAL_DEG = 25
"""The belt reaches a dip latitude of about 20°. The rest allows for the field's drift since the map's epoch, 1960."""
_AURORAL_DEG = 60
_STEP_DB = 0.05
_EDGES_DB = _STEP_DB * (np.arange(-300, 1400) + 0.5)
"""The edges of the classes of fades. What lies beyond the last is taken as lost."""


def belt_at(latitude_deg: float, longitude_deg: float | None) -> Belt | None:
    """The belt of scintillation that a place is in. Without a longitude, it is the worst along the parallel."""
    dip = magnetic_maps().dip[:, 0].reshape(ROWS, COLUMNS)[round((latitude_deg + 90) / 180 * (ROWS - 1))]
    if longitude_deg is not None:
        dip = dip[round((longitude_deg + 180) % 360 / 360 * (COLUMNS - 1))]
    dip_latitude_deg = np.degrees(np.arctan(np.abs(np.tan(dip)) / 2))
    if dip_latitude_deg.min() <= _EQUATORIAL_DEG:
        return "equatorial"
    return "auroral" if dip_latitude_deg.max() >= _AURORAL_DEG else None


def pessimistic_levels(belt: Belt, frequency_mhz: float) -> tuple[tuple[float, float], ...]:
    """Each S4 of a belt at a frequency, with its share of the time."""
    percents = PESSIMISTIC_PERCENTS[belt]
    return tuple((scaled_s4(s4, PESSIMISTIC_AT_MHZ, frequency_mhz), percents[s4] / 100) for s4 in percents)


def scaled_s4(s4: float, from_mhz: float, to_mhz: float) -> float:
    """S4 at another frequency. It goes as f^-1.5 until it saturates at 1.

    Strong scintillation falls more slowly with frequency, by no simple law, so it is not reduced.
    """
    scaled = min(s4 * float((from_mhz / to_mhz) ** 1.5), max(s4, 1.0))
    return max(scaled, s4) if s4 > STRONG_S4 else scaled


def with_scintillation(other: Exceedance, levels: Sequence[tuple[float, float]]) -> Exceedance:
    """The sum of another, independent fade and scintillation. `levels` has each S4 and its share of the time."""
    from scipy.special import gammainc

    s4, shares = np.transpose(levels)
    m = 1 / np.maximum(s4, 1e-3)[:, None] ** 2
    beyond = shares @ gammainc(m, m * to_linear(-_EDGES_DB))  # Nakagami's law, with a mean power of 1.
    classes = -np.diff(beyond)
    # From each edge to each class's middle there is a whole number of steps and a half.
    apart_db = _STEP_DB * (np.arange(-len(classes), len(classes)) + 0.5)
    disturbed = np.convolve(other(apart_db), classes, "valid") + 100 * beyond[-1]
    table = partial(np.interp, xp=_EDGES_DB, fp=disturbed)
    quiet_share = max(1 - float(shares.sum()), 0.0)
    return lambda depth_db: quiet_share * other(depth_db) + table(depth_db)
