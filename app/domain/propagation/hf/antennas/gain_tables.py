"""Patterns that are given as tables of gain, and the signs of a faulty table."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.propagation.hf.antennas.patterns import Pattern
from app.domain.propagation.hf.geometry import single


def tabulated(gains_dbi: Array, frequencies_mhz: Array, nearest_frequency: bool = False) -> Pattern:
    """A table by frequency, azimuth (360 or 1) and elevation (91), interpolated linearly in dB along each.

    With `nearest_frequency` the table of the nearest frequency is used as it is, as in ITURHFProp.
    """
    gains = single(gains_dbi)
    azimuths = gains_dbi.shape[1]

    def on_sheet(sheet: Ints, azimuth: Array, elevation: Array) -> Array:
        """The gain in the tables of some frequencies, between the four whole degrees around each direction."""
        turn = single(np.degrees(azimuth) % 360)
        rise = np.clip(np.degrees(elevation), 0, 90)
        left = turn.astype(np.intp)
        low = np.minimum(rise.astype(np.intp), 89)
        sideways = turn - single(left)
        upwards = rise - single(low)
        near, far = (
            (1 - upwards) * gains[sheet, side % azimuths, low] + upwards * gains[sheet, side % azimuths, low + 1]
            for side in (left, left + 1)
        )
        blended: Array = near + sideways * (far - near)
        return blended

    def gain(azimuth: Array, elevation: Array, frequency_mhz: Array) -> Array:
        below, above = sheets_around(frequency_mhz, frequencies_mhz, nearest_frequency)
        lower = on_sheet(below, azimuth, elevation)
        if (below == above).all():
            return lower
        span = np.where(below == above, np.inf, frequencies_mhz[above] - frequencies_mhz[below])
        part = single((frequency_mhz - frequencies_mhz[below]) / span)
        return lower + part * (on_sheet(above, azimuth, elevation) - lower)

    return gain


def filler_frequencies_mhz(table_db: Array, tabulated_mhz: Array, used_mhz: Array, nearest: bool) -> Array:
    """The tabulated frequencies in use that have one gain in every direction, in a table whose others have a pattern.

    Writers of such tables fill the frequencies that they did not model with one value, often 0.
    """
    is_filler = np.ptp(table_db, axis=(1, 2)) == 0
    if is_filler.all():
        return np.zeros(0)
    used = np.unique(sheets_around(used_mhz, tabulated_mhz, nearest))
    return np.asarray(tabulated_mhz[used[is_filler[used]]])


def is_off_design(design_mhz: float, used_mhz: Array) -> bool:
    """Whether a pattern for one frequency is used more than 10 % from it. A design frequency of 0 is not stated."""
    return design_mhz > 0 and bool(np.abs(used_mhz / design_mhz - 1).max() > 0.1)


@dataclass(frozen=True)
class OffAxisBeam:
    """A main beam that is not at azimuth 0 of its table."""

    azimuth_deg: int
    advantage_db: float
    """How much more gain it has than azimuth 0."""


def off_axis_beam(table_db: Array) -> OffAxisBeam | None:
    """The main beam of a table, if it has over 3 dB more than azimuth 0."""
    best_by_azimuth_db = table_db.max(axis=(0, 2))
    advantage_db = float(best_by_azimuth_db.max() - best_by_azimuth_db[0])
    if advantage_db <= 3:
        return None
    return OffAxisBeam(azimuth_deg=int(best_by_azimuth_db.argmax()), advantage_db=advantage_db)


def sheets_around(frequency_mhz: Array, tabulated_mhz: Array, nearest: bool) -> tuple[Ints, Ints]:
    """The two tabulated frequencies, by index, that a gain is taken from. They are the same where one is enough."""
    if nearest:
        sheet = np.abs(frequency_mhz[..., None] - tabulated_mhz).argmin(axis=-1)
        return sheet, sheet
    place = np.interp(frequency_mhz, tabulated_mhz, np.arange(len(tabulated_mhz)))
    return np.floor(place).astype(np.intp), np.ceil(place).astype(np.intp)
