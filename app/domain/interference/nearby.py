"""Finds the pairs that are near in both place and frequency, without looking at all pairs.

Places fall in cubes of space whose edge is the distance that matters, so poles and the date line need no care. Within
a cube the bands are sorted by their lower edges, and those that can overlap a given band stand side by side.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.interference.links import rows_of
from app.domain.sphere import EARTH_RADIUS_KM

PAIRS_AT_ONCE = 65_536
_RECEIVERS_AT_ONCE = 4096
_SMALLEST_CUBE_KM = 0.05
_CUBES_ACROSS = 2**19
"""This many of the smallest cubes span more than the Earth, so one integer can name any cube."""
_STRIDES = np.array([_CUBES_ACROSS**2, _CUBES_ACROSS, 1])
_NEIGHBOURS = np.array(list(product((-1, 0, 1), repeat=3))) @ _STRIDES
"""What to add to a cube's number to get itself and the 26 cubes around it."""


@dataclass(frozen=True)
class Endpoints:
    """Transmitters or receivers, each with its place and its band."""

    row: Ints
    position_km: Array
    """From the centre of the Earth, with the shape (endpoints, 3)."""
    low_hz: Array
    high_hz: Array


def chord_km(distance_km: float) -> float:
    """The straight line between two places that are this far apart over the ground."""
    return float(2 * EARTH_RADIUS_KM * np.sin(min(distance_km / (2 * EARTH_RADIUS_KM), np.pi / 2)))


def within_reach(places_km: Array, others_km: Array, distance_km: float) -> Ints:
    """The indices of the places in a box around the others, beyond which a `Neighbourhood` has no candidate."""
    reach_km = 2 * max(chord_km(distance_km), _SMALLEST_CUBE_KM)
    rows = np.arange(len(places_km))
    for own_km, other_km in zip(places_km.T, others_km.T, strict=True):
        low_km, high_km = other_km.min(initial=np.inf) - reach_km, other_km.max(initial=-np.inf) + reach_km
        rows = rows[(own_km[rows] >= low_km) & (own_km[rows] <= high_km)]
    return rows


def band_hz(frequency_mhz: Array, reach_mhz: Array) -> tuple[Array, Array]:
    """The lower and upper edges, to the millihertz, so that channels which only touch do not overlap by rounding."""
    reach_hz = np.maximum(1e6 * reach_mhz, 1e-3)
    return np.round(1e6 * frequency_mhz - reach_hz, 3), np.round(1e6 * frequency_mhz + reach_hz, 3)


def bands_overlap(one: Endpoints, one_at: Ints, other: Endpoints, other_at: Ints) -> Bools:
    """Whether each pair of bands has some width in common."""
    return (one.low_hz[one_at] < other.high_hz[other_at]) & (other.low_hz[other_at] < one.high_hz[one_at])


def overlap_counts(asking: Endpoints, others: Endpoints) -> Ints:
    """How many of the others overlap each in frequency, wherever they are."""
    starting_below = np.searchsorted(np.sort(others.low_hz), asking.high_hz, side="left")
    wholly_below = np.searchsorted(np.sort(others.high_hz), asking.low_hz, side="right")
    return starting_below - wholly_below


@dataclass(frozen=True)
class _Runs:
    """Stretches of the sorted transmitters that may be near a receiver, in the order of the receivers."""

    receiver: Ints
    start: Ints
    length: Ints


class Neighbourhood:
    """Transmitters and receivers, sorted so that the near pairs can be read off."""

    def __init__(self, transmitters: Endpoints, receivers: Endpoints, distance_km: float) -> None:
        self._chord_km = chord_km(distance_km)
        # A station whose band overlaps none on the other side is in no pair, wherever it is.
        self._receivers = rows_of(receivers, overlap_counts(receivers, transmitters) > 0)
        in_band = rows_of(transmitters, overlap_counts(transmitters, receivers) > 0)

        # A bucket holds the bands of one cube whose widths are within a factor of four, so that one very wide band
        # does not widen the search among all the narrow ones.
        width_hz = in_band.high_hz - in_band.low_hz
        sizes, size = np.unique(np.floor(np.log2(width_hz) / 2), return_inverse=True)
        self._cubes, cube = np.unique(self._cube_of(in_band), return_inverse=True)
        buckets, bucket = np.unique(cube * len(sizes) + size, return_inverse=True)
        self._first_bucket = np.searchsorted(buckets, np.arange(len(self._cubes) + 1) * len(sizes))
        self._widest_hz = np.zeros(len(buckets))
        np.maximum.at(self._widest_hz, bucket, width_hz)

        # One integer key sorts the transmitters by their bucket, and within a bucket by their lower edge.
        self._edges_hz, edge = np.unique(in_band.low_hz, return_inverse=True)
        keys = bucket * (len(self._edges_hz) + 1) + edge
        order = np.argsort(keys, kind="stable")
        self._keys = keys[order]
        self._transmitters = rows_of(in_band, order)

    def candidate_counts(self) -> tuple[Ints, Ints]:
        """Rows of receivers, and how many pairs `pairs` looks at for each. That is a few times what it finds."""
        counts = np.zeros(len(self._receivers.row), dtype=np.int64)
        for runs in self._all_runs():
            np.add.at(counts, runs.receiver, runs.length)
        return self._receivers.row, counts

    def pairs(self) -> Iterator[tuple[Ints, Ints]]:
        """The rows of the transmitter and the receiver of each near pair, in batches that split no receiver."""
        for runs in self._all_runs():
            # Each run goes into the batch in which the first run of its receiver starts.
            before = np.cumsum(runs.length) - runs.length
            batch = before[np.searchsorted(runs.receiver, runs.receiver)] // PAIRS_AT_ONCE
            for at in np.split(np.arange(len(batch)), np.flatnonzero(np.diff(batch)) + 1):
                yield self._near_among(rows_of(runs, at))

    def _near_among(self, runs: _Runs) -> tuple[Ints, Ints]:
        rx = np.repeat(runs.receiver, runs.length)
        tx = _counting_up(runs.start, runs.length)
        apart_km = np.linalg.norm(self._transmitters.position_km[tx] - self._receivers.position_km[rx], axis=1)
        is_near = (apart_km <= self._chord_km) & bands_overlap(self._transmitters, tx, self._receivers, rx)
        tx_row = self._transmitters.row[tx[is_near]]
        rx_row = self._receivers.row[rx[is_near]]
        is_other_link = tx_row != rx_row
        return tx_row[is_other_link], rx_row[is_other_link]

    def _all_runs(self) -> Iterator[_Runs]:
        """For some receivers at a time, a run in each bucket of each cube around each receiver."""
        own_cubes = self._cube_of(self._receivers)
        for first in range(0, len(own_cubes), _RECEIVERS_AT_ONCE):
            around = own_cubes[first : first + _RECEIVERS_AT_ONCE, None] + _NEIGHBOURS  # (receivers, 27)
            found = np.minimum(np.searchsorted(self._cubes, around), len(self._cubes) - 1)
            asking, neighbour = np.nonzero(self._cubes[found] == around)
            cube = found[asking, neighbour]
            bucket_count = self._first_bucket[cube + 1] - self._first_bucket[cube]
            bucket = _counting_up(self._first_bucket[cube], bucket_count)
            receiver = first + np.repeat(asking, bucket_count)

            # A band can overlap the receiver's only if it starts below that band's top, and no further below its bottom
            # than the widest band in the bucket is wide.
            base = bucket * (len(self._edges_hz) + 1)
            lowest = np.searchsorted(self._edges_hz, self._receivers.low_hz[receiver] - self._widest_hz[bucket])
            highest = np.searchsorted(self._edges_hz, self._receivers.high_hz[receiver])
            start = np.searchsorted(self._keys, base + lowest)
            length = np.searchsorted(self._keys, base + highest) - start
            yield rows_of(_Runs(receiver, start, length), length > 0)

    def _cube_of(self, some: Endpoints) -> Ints:
        steps = np.floor(some.position_km / max(self._chord_km, _SMALLEST_CUBE_KM)).astype(np.int64)
        cubes: Ints = (steps + _CUBES_ACROSS // 2) @ _STRIDES
        return cubes


def _counting_up(starts: Ints, lengths: Ints) -> Ints:
    """The ranges of these starts and lengths, one after another."""
    before = np.cumsum(lengths) - lengths
    counted: Ints = np.repeat(starts - before, lengths) + np.arange(lengths.sum())
    return counted
