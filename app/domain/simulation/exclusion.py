"""The exclusion distance, from a series of radii that one run tries on the same samples."""

import math
from collections.abc import Sequence

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.decibels import to_linear
from app.domain.simulation.distribution import BINS_PER_DB, most_above
from app.domain.simulation.sources import Excludable, Source

_RADII = 32
_WIDEST_RATIO = 300


def trial_radii_km(sources: Sequence[Source]) -> list[float]:
    """Rising radii of three digits, at equal ratios, that leave a part of every source to which a zone applies."""
    extents_km = [source.extent_km for source in sources if isinstance(source, Excludable)]
    if not extents_km:
        return []
    nearest_km, farthest_km = (float(km) for km in np.min(extents_km, axis=0))
    steps_km = np.geomspace(max(nearest_km, farthest_km / _WIDEST_RATIO), farthest_km, _RADII + 2)
    return sorted({rounded for km in steps_km[:-1] if nearest_km < (rounded := float(f"{km:.3g}")) < farthest_km})


def counts_above(totals: Array, limits_db: Sequence[float]) -> Ints:
    """By limit and radius, the samples of the linear I/N that a `Distribution` would round up to above the limit."""
    edges_db = [math.floor(limit_db * BINS_PER_DB) / BINS_PER_DB for limit_db in limits_db]
    counts = [np.count_nonzero(totals > to_linear(edge_db), axis=1) for edge_db in edges_db]
    return np.array(counts, dtype=np.int64).reshape(len(limits_db), len(totals))


def least_radius_km(
    radii_km: Sequence[float], counts: Sequence[Ints], samples: int, percents: Sequence[float]
) -> float | None:
    """The least radius that meets each limit for its percentage of time, in every one of some `counts_above`."""
    allowed = np.array([most_above(samples, percent) for percent in percents])
    is_met = (allowed >= np.max(counts, axis=0).T).all(axis=1)
    return radii_km[is_met.argmax()] if is_met.any() else None
