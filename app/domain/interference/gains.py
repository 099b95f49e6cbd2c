"""The gains of stations whose antennas have different patterns."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from app.domain.antennas.antenna import Antenna
from app.domain.antennas.directions import Offset
from app.domain.antennas.tabulated import Envelope, TwoCuts
from app.domain.arrays import Array, Ints
from app.domain.interference.links import Links, Stations, rows_of

AntennasOf: TypeAlias = Callable[[Array, Array, Array], Antenna]
"""Antennas of one pattern, from their greatest gains, frequencies and diameters."""


@dataclass(frozen=True)
class Patterns:
    """Each pattern by the name that stations give it. The empty name is that of stations which give none."""

    by_name: Mapping[str, AntennasOf]

    def gain_dbi(self, stations: Stations, frequency_mhz: Array, offset: Offset) -> Array:
        """Each antenna's gain in one direction."""
        gain = np.full(len(frequency_mhz), np.nan)
        for at, antennas in self.each(stations, frequency_mhz):
            gain[at] = antennas.gain_towards_dbi(Offset(offset.ahead[at], offset.right[at], offset.up[at]))
        return gain

    def greatest_gain_dbi(self, stations: Stations, frequency_mhz: Array, azimuth_deg: Array) -> Array:
        """A gain that is not exceeded at any elevation on an azimuth, and so wherever the horizon lies."""
        least_deg = least_off_axis_deg(stations, azimuth_deg)
        gain = np.full(len(frequency_mhz), np.nan)
        for at, antennas in self.each(stations, frequency_mhz):
            gain[at] = antennas.greatest_gain_beyond_dbi(least_deg[at])
        return gain

    def port_gains_dbi(self, links: Links, stations: Stations, towards: Offset | Array) -> Array:
        """The co-polar and cross-polar gains in each link's polarisation, as two rows; NaN without both envelopes.

        `towards` is a direction, or an angle from the beam beyond which the greatest gains are wanted.
        """
        gains = np.full((2, len(links)), np.nan)
        for rows, antennas in self.each(stations, links.frequency_mhz):
            if not isinstance(antennas, Envelope | TwoCuts):
                continue
            for name, port in antennas.ports.items():
                at = rows[(links.is_vertical if name == "vertical" else links.is_horizontal)[rows]]
                for gain, response in zip(gains, (port.co_polar, port.cross_polar), strict=True):
                    if isinstance(towards, Offset):
                        gain[at] = response.gain_towards_dbi(rows_of(towards, at))
                    else:
                        gain[at] = response.greatest_gain_beyond_dbi(towards[at])
        return np.asarray(gains + stations.gain_dbi)

    def each(self, stations: Stations, frequency_mhz: Array) -> Iterator[tuple[Ints, Antenna]]:
        """The stations that share a pattern, and their antennas."""
        for name, antennas_of in self.by_name.items():
            at = np.flatnonzero((stations.pattern == name) & stations.exists)
            if at.size:
                yield at, antennas_of(stations.gain_dbi[at], frequency_mhz[at], stations.diameter_m[at])


def least_off_axis_deg(stations: Stations, azimuth_deg: Array) -> Array:
    """The least angle from each beam to any elevation on an azimuth."""
    aside = np.radians(azimuth_deg - stations.azimuth_deg)
    # The sine of the angle from the beam to the vertical half-plane. Behind the antenna, its edge is nearest.
    sine = np.cos(np.radians(stations.elevation_deg)) * np.where(np.cos(aside) > 0, np.abs(np.sin(aside)), 1)
    least_deg: Array = np.degrees(np.arcsin(sine))
    return least_deg
