"""Frequency-dependent rejection: how much of an emission a receiver takes in (ITU-R SM.337, Annex 1).

A spectrum is symmetrical about its centre, runs straight in decibels from corner to corner, and is nothing beyond its
last corner. The product of two such spectra is an exponential between corners, so the integral is exact.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from app.domain.arrays import Array, Bools, Ints, Values
from app.domain.decibels import NEPERS_PER_DB
from app.domain.interference.links import Links

PAIRS_AT_ONCE = 16_384
"""With this many pairs at a time, the arrays of the integral stay in the processor's cache."""

Corner: TypeAlias = tuple[Values, Values]
"""An offset from the centre in Hz, and the attenuation there in dB."""


@dataclass(frozen=True)
class Rectangular:
    """Flat over the bandwidth, and nothing outside it."""

    def reach_hz(self, bandwidth_hz: Values) -> Array:
        """How far from its centre it extends."""
        return np.asarray(bandwidth_hz / 2)

    def corners(self, frequency_mhz: Array, bandwidth_hz: Array) -> list[Corner]:
        """From the centre outwards."""
        return [(0.0, 0.0), (bandwidth_hz / 2, 0.0)]


@dataclass(frozen=True)
class UsDigital:
    """The mean power spread evenly over the bandwidth, and the limits of 47 CFR 101.111(a)(2)(i) and (ii) beside it.

    Spurious emissions beyond 250 % of the bandwidth are left out, and so is the rule's relief at -13 dBm/MHz.
    """

    def reach_hz(self, bandwidth_hz: Values) -> Array:
        """How far from its centre it extends."""
        return np.asarray(2.5 * bandwidth_hz)

    def corners(self, frequency_mhz: Array, bandwidth_hz: Array) -> list[Corner]:
        """From the centre outwards."""
        # The rule gives an attenuation A at an offset of P percent of the bandwidth, which is B MHz.
        is_low = frequency_mhz < 15_000  # (i) holds below 15 GHz, and (ii) from there on.
        # (i)  A = 35 + 0.8 (P - 50) + 10 log B in any 4 kHz, from 50 to 80 dB
        # (ii) A = 11 + 0.4 (P - 50) + 10 log B in any 1 MHz, from 11 to 56 dB
        at_edge_db = np.where(is_low, 35, 11) + 10 * np.log10(bandwidth_hz / 1e6)
        db_per_percent = np.where(is_low, 0.8, 0.4)
        least_db = np.where(is_low, 50, 11)
        most_db = np.where(is_low, 80, 56)
        # A is below the whole power. Inside the channel, the same 4 kHz or 1 MHz is already this far below it.
        in_channel_db = 10 * np.log10(bandwidth_hz / np.where(is_low, 4e3, 1e6))

        def corner(percent: Values) -> Corner:
            a_db = np.clip(at_edge_db + db_per_percent * (percent - 50), least_db, most_db)
            return bandwidth_hz * (percent / 100), np.maximum(a_db - in_channel_db, 0)

        # The offsets at which the slope leaves the least attenuation, and reaches the most.
        slope_start = np.clip(50 + (least_db - at_edge_db) / db_per_percent, 50, 250)
        slope_end = np.clip(50 + (most_db - at_edge_db) / db_per_percent, 50, 250)
        channel = Rectangular().corners(frequency_mhz, bandwidth_hz)
        return [*channel, corner(50.0), corner(slope_start), corner(slope_end), corner(250.0)]


@dataclass(frozen=True)
class Tabulated:
    """Attenuations at offsets that never decrease. The first attenuation holds from the centre to the first offset."""

    offsets: tuple[float, ...]
    attenuations_db: tuple[float, ...]
    in_bandwidths: bool = True
    """Whether the offsets are multiples of the bandwidth. Otherwise they are in Hz."""

    def reach_hz(self, bandwidth_hz: Values) -> Array:
        """How far from its centre it extends."""
        return self.offsets[-1] * self._unit_hz(bandwidth_hz)

    def width_hz(self, bandwidth_hz: Values, down_db: float) -> Array:
        """The width between the outermost offsets that are within `down_db` of the peak."""
        last = max(index for index, level_db in enumerate(self.attenuations_db) if level_db <= down_db)
        slope = slice(last, last + 2)
        offset = float(np.interp(down_db, self.attenuations_db[slope], self.offsets[slope]))
        return 2 * offset * self._unit_hz(bandwidth_hz)

    def corners(self, frequency_mhz: Array, bandwidth_hz: Array) -> list[Corner]:
        """From the centre outwards."""
        unit_hz = self._unit_hz(bandwidth_hz)
        points = zip(self.offsets, self.attenuations_db, strict=True)
        return [(0.0, self.attenuations_db[0]), *((offset * unit_hz, level_db) for offset, level_db in points)]

    def _unit_hz(self, bandwidth_hz: Values) -> Array:
        if self.in_bandwidths:
            return np.asarray(bandwidth_hz, dtype=float)
        return np.ones(np.shape(bandwidth_hz))


Shape: TypeAlias = Rectangular | UsDigital | Tabulated
Names: TypeAlias = NDArray[np.str_] | str
"""The mask that each radio names. The empty name is that of the default."""


@dataclass(frozen=True)
class Masks:
    """The default shapes of a study's emissions and receivers, and the shapes that its radios may name instead."""

    emission: Shape = Rectangular()
    receiver: Rectangular | Tabulated = Rectangular()
    named: Mapping[str, Shape] = field(default_factory=dict)

    def emission_reach_mhz(self, bandwidth_hz: Values, names: Names = "") -> Array:
        """How far from its centre an emission extends. A pair further apart than both reaches shares nothing."""
        return self._reach_mhz(self.emission, bandwidth_hz, names)

    def receiver_reach_mhz(self, bandwidth_hz: Values, names: Names = "") -> Array:
        """How far from its centre a receiver takes anything in."""
        return self._reach_mhz(self.receiver, bandwidth_hz, names)

    def widest_reach_mhz(self, bandwidth_hz: Values) -> Array:
        """How far a radio may send or receive, whichever mask it has."""
        shapes = (self.emission, self.receiver, *self.named.values())
        return np.asarray(np.max([shape.reach_hz(bandwidth_hz) for shape in shapes], axis=0) / 1e6)

    def rejection_between_db(self, links: Links, interferer: Ints, victim: Ints) -> Array:
        """The FDR between rows of a table of links, each with its own mask."""
        return self.rejection_db(
            links.frequency_mhz[interferer],
            links.bandwidth_hz[interferer],
            links.frequency_mhz[victim],
            links.bandwidth_hz[victim],
            names=(links.transmitter_mask[interferer], links.receiver_mask[victim]),
        )

    def rejection_db(
        self,
        tx_frequency_mhz: Values,
        tx_bandwidth_hz: Values,
        rx_frequency_mhz: Values,
        rx_bandwidth_hz: Values,
        names: tuple[Names, Names] = ("", ""),
    ) -> Array:
        """FDR, which is never negative, and is infinite where the receiver takes in nothing."""
        share = self.share(tx_frequency_mhz, tx_bandwidth_hz, rx_frequency_mhz, rx_bandwidth_hz, names)
        with np.errstate(divide="ignore"):
            return 10 * np.log10(1 / share)

    def share(
        self,
        tx_frequency_mhz: Values,
        tx_bandwidth_hz: Values,
        rx_frequency_mhz: Values,
        rx_bandwidth_hz: Values,
        names: tuple[Names, Names] = ("", ""),
    ) -> Array:
        """The part of the emission's power that the receiver takes in, from 0 to 1.

        `names` are the masks of the transmitters and of the receivers.
        """
        given = np.broadcast_arrays(tx_frequency_mhz, tx_bandwidth_hz, rx_frequency_mhz, rx_bandwidth_hz, *names)
        tx_mhz, tx_hz, rx_mhz, rx_hz = (np.ravel(column).astype(float, copy=False) for column in given[:4])
        tx_names, rx_names = map(np.ravel, given[4:])
        shares = np.empty(given[0].size)
        for start in range(0, shares.size, PAIRS_AT_ONCE):
            part = slice(start, start + PAIRS_AT_ONCE)
            emissions = self._shapes(self.emission, tx_names[part])
            receivers = self._shapes(self.receiver, rx_names[part])
            # To the millihertz, so that channels which only touch do not overlap by a rounding error.
            offset_hz = np.round(np.abs(rx_mhz[part] - tx_mhz[part]) * 1e6, 3)
            emitted = list(_segments(_corners(emissions, tx_mhz[part], tx_hz[part]), np.zeros_like(offset_hz)))
            passed = list(_segments(_corners(receivers, rx_mhz[part], rx_hz[part]), offset_hz))
            taken_hz = np.zeros_like(offset_hz)
            for emission, response in product(emitted, passed):
                _add_product(taken_hz, emission, response)
            shares[part] = np.minimum(taken_hz / _whole_hz(emissions, emitted, tx_hz[part]), 1)
        return shares.reshape(given[0].shape)

    def _shapes(self, default: Shape, names: NDArray[np.str_]) -> list[tuple[Shape, Bools]]:
        """Each shape that some of the radios have, and which radios those are."""
        own = np.unique(names[names != ""]).tolist()
        return [(default, names == ""), *((self.named[name], names == name) for name in own)]

    def _reach_mhz(self, default: Shape, bandwidth_hz: Values, names: Names) -> Array:
        reach_hz = default.reach_hz(bandwidth_hz)
        for shape, has_it in self._shapes(default, np.asarray(names))[1:]:
            reach_hz = np.where(has_it, shape.reach_hz(bandwidth_hz), reach_hz)
        return reach_hz / 1e6


def _corners(shapes: list[tuple[Shape, Bools]], frequency_mhz: Array, bandwidth_hz: Array) -> list[Corner]:
    """The corners of each radio's own shape. A shape with fewer corners than another repeats its last."""
    if len(shapes) == 1:
        return shapes[0][0].corners(frequency_mhz, bandwidth_hz)
    each = [(at, shape.corners(frequency_mhz[at], bandwidth_hz[at])) for shape, at in shapes]
    table = np.empty((max(len(corners) for _, corners in each), 2, len(frequency_mhz)))
    for at, corners in each:
        for index, (offsets_hz, levels_db) in enumerate(table):
            offsets_hz[at], levels_db[at] = corners[min(index, len(corners) - 1)]
    return [(offsets_hz, levels_db) for offsets_hz, levels_db in table]


def _whole_hz(shapes: list[tuple[Shape, Bools]], emitted: list["_Segment"], bandwidth_hz: Array) -> Array:
    """A table is scaled to hold the transmitter's power. The other masks hold that power within their bandwidth."""
    tables = [at for shape, at in shapes if isinstance(shape, Tabulated)]
    if not tables:
        return bandwidth_hz
    return np.where(np.any(tables, axis=0), sum(segment.integral_hz() for segment in emitted), bandwidth_hz)


@dataclass(frozen=True)
class _Segment:
    """A spectrum from one corner to the next. Each array has a value for each pair."""

    low_hz: Array
    high_hz: Array
    low_db: Array
    db_per_hz: Array

    def integral_hz(self) -> Array:
        return _integral_hz(self.high_hz - self.low_hz, self.low_db, self.db_per_hz)


def _segments(corners: list[Corner], centre_hz: Array) -> Iterator[_Segment]:
    """The segments between the corners above the centre, each followed by its mirror image below it."""
    for inner, outer in pairwise(corners):
        inner_hz, inner_db, outer_hz, outer_db, _ = np.broadcast_arrays(*inner, *outer, centre_hz)
        width_hz = outer_hz - inner_hz
        if width_hz.any():
            slope = np.divide(outer_db - inner_db, width_hz, out=np.zeros_like(centre_hz), where=width_hz > 0)
            yield _Segment(centre_hz + inner_hz, centre_hz + outer_hz, inner_db, slope)
            yield _Segment(centre_hz - outer_hz, centre_hz - inner_hz, outer_db, -slope)


def _add_product(total_hz: Array, first: _Segment, second: _Segment) -> None:
    """Add the integral of two segments' product, for the pairs in which they overlap."""
    low_hz = np.maximum(first.low_hz, second.low_hz)
    width_hz = np.minimum(first.high_hz, second.high_hz) - low_hz
    at = np.flatnonzero(width_hz > 0)
    if at.size:
        first_db = first.low_db[at] + first.db_per_hz[at] * (low_hz[at] - first.low_hz[at])
        second_db = second.low_db[at] + second.db_per_hz[at] * (low_hz[at] - second.low_hz[at])
        total_hz[at] += _integral_hz(width_hz[at], first_db + second_db, first.db_per_hz[at] + second.db_per_hz[at])


def _integral_hz(width_hz: Array, low_db: Array, db_per_hz: Array) -> Array:
    """The integral of 10^(-A/10) over a width in which the attenuation A is a straight line."""
    change_db = db_per_hz * width_hz
    # Taken from the stronger end, the exponential only falls, and its mean is (1 - e^-x) / x.
    strongest_db = low_db + np.minimum(change_db, 0)
    fall = np.abs(change_db) * NEPERS_PER_DB
    mean = np.divide(-np.expm1(-fall), fall, out=np.ones_like(fall), where=fall > 0)
    return np.asarray(width_hz * np.exp(-NEPERS_PER_DB * strongest_db) * mean)
