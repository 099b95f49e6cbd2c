"""High/low clashes: a site should send in one half of a duplex band, and receive only in the other."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.interference.links import Links

BAND_SPAN = 0.2
"""Two frequencies of one duplex band differ by no more than this part of either."""
_SAME_HALF = 0.25
"""In duplex spacings. A one-way row this near to a two-way link's frequency is taken to be in the same half."""
_CELL_KM = 0.5
_GRID_SHIFTS = (0, 1 / 3, 2 / 3)
_ABOVE_ANY_MHZ = 1e6


@dataclass(frozen=True)
class BandHalves:
    """What is known of the half of its band in which each row of a table lies."""

    return_mhz: Array
    """The frequency of each row's return direction; NaN if it has none."""
    arranged_mhz: tuple[tuple[float, float], ...] = ()
    """The edges of the two halves, where a channel arrangement gives them."""

    def share_a_half(self, links: Links, one: Ints, other: Ints) -> Bools:
        """Whether the rows of each pair are known to be in the same half of one band."""
        own_mhz = links.frequency_mhz[np.stack([one, other])]  # (2, pairs)
        duplex_mhz = self.return_mhz[np.stack([one, other])] - own_mhz
        apart_mhz = np.abs(own_mhz[0] - own_mhz[1])
        # A half is narrower than the duplex spacing, so two links that are further apart are in different bands.
        as_two_way = (duplex_mhz[0] * duplex_mhz[1] > 0) & (apart_mhz < np.abs(duplex_mhz).min(axis=0))
        as_one_way = np.isnan(duplex_mhz).any(axis=0) & (apart_mhz < _SAME_HALF * np.fmax(*np.abs(duplex_mhz)))
        shares: Bools = as_two_way | as_one_way
        for low_mhz, high_mhz in self.arranged_mhz:
            shares |= ((low_mhz <= own_mhz) & (own_mhz <= high_mhz)).all(axis=0)
        return shares


def return_frequencies_mhz(links: Links, rows: Ints) -> Array:
    """For each of these rows, the nearest frequency on which one of them runs the other way along its path, or NaN.

    The rows must have both ends. Places are compared by the cells of a grid. A cell's edge can divide a site, so a row
    that finds no return direction is tried again on a shifted grid.
    """
    frequency_mhz = links.frequency_mhz[rows]
    found_mhz = np.full(len(rows), np.nan)
    for shift in _GRID_SHIFTS if len(rows) else ():
        tx, rx = (np.floor(ends.position_km[rows] / _CELL_KM + shift) for ends in (links.tx, links.rx))
        _, paths = np.unique(np.block([[tx, rx], [rx, tx]]), axis=0, return_inverse=True)
        # One number sorts the rows by their path, and on each path by their frequency.
        forward, backward = paths.reshape(2, -1) * _ABOVE_ANY_MHZ + frequency_mhz
        order = np.argsort(forward)
        above = np.searchsorted(forward[order], backward)
        below_row, above_row = order[np.clip([above - 1, above], 0, len(rows) - 1)]
        is_below_nearer = np.abs(forward[below_row] - backward) < np.abs(forward[above_row] - backward)
        nearest = np.where(is_below_nearer, below_row, above_row)
        duplex_mhz = np.abs(forward[nearest] - backward)
        is_duplex = (duplex_mhz >= links.bandwidth_hz[rows] / 1e6) & (duplex_mhz <= BAND_SPAN * frequency_mhz)
        found_mhz = np.where(np.isnan(found_mhz) & is_duplex, frequency_mhz[nearest], found_mhz)
    return found_mhz
