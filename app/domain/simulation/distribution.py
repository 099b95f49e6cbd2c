"""What is kept of the samples of I/N, and the confidence intervals that follow from it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from app.domain.arrays import Array, Ints

BINS_PER_DB = 100
CONFIDENCE_PERCENT = 95.0
_TAIL = (1 - CONFIDENCE_PERCENT / 100) / 2
"""The probability that the truth lies beyond one end of an interval."""
_FEWEST_ABOVE = 10
"""The samples to expect above a level. Four would bound it, but by the greatest sample, which few designs meet."""
_FACTORS = (1.5, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8)


class Interval(NamedTuple):
    """An estimate, and the ends of its confidence interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Moments:
    """Sums over the samples of a linear I/N."""

    samples: int
    total: float
    squares: float
    greatest: float

    @classmethod
    def of(cls, ratios: Array) -> Self:
        """The sums of some samples."""
        return cls(len(ratios), float(ratios.sum()), float(np.square(ratios).sum()), float(ratios.max()))

    def __add__(self, other: "Moments") -> "Moments":
        greatest = max(self.greatest, other.greatest)
        return Moments(self.samples + other.samples, self.total + other.total, self.squares + other.squares, greatest)

    @property
    def mean(self) -> float:
        """The mean over all samples."""
        return self.total / self.samples

    def times(self, factor: float) -> "Moments":
        """As if there were so many times the samples, with the same mean and spread."""
        return Moments(math.ceil(factor * self.samples), factor * self.total, factor * self.squares, self.greatest)

    def interval(self, peak: float = 0.0) -> Interval:
        """The mean. Its upper end allows for one more sample at `peak` or at the greatest that was drawn.

        The ends are those of gamma distributions with the mean's own moments, which keeps the skew of a heavy tail.
        """
        variance = max(self.squares / self.samples - self.mean**2, 0) / self.samples
        unseen = max(peak, self.greatest) / self.samples
        low = _gamma_quantile(self.mean, variance, _TAIL)
        return Interval(self.mean, low, _gamma_quantile(self.mean + unseen, variance + unseen**2, 1 - _TAIL))


def _gamma_quantile(mean: float, variance: float, probability: float) -> float:
    from scipy.special import gammaincinv

    if variance <= 1e-18 * mean**2:
        return mean
    return float(gammaincinv(mean**2 / variance, probability)) * variance / mean


@dataclass(frozen=True)
class Distribution:
    """A histogram of I/N in dB, with the exact linear mean. Samples without interference are in no bin."""

    bins: Ints
    """The upper edges of the bins that have samples, rising, in steps of 1 / `BINS_PER_DB` dB."""
    counts: Ints
    moments: Moments

    @classmethod
    def of(cls, ratios: Array) -> Self:
        """The distribution of some samples of the linear I/N."""
        edges = np.ceil(10 * BINS_PER_DB * np.log10(ratios[ratios > 0])).astype(np.int32)
        bins, counts = np.unique(edges, return_counts=True)
        return cls(bins, counts.astype(np.int32), Moments.of(ratios))

    def __add__(self, other: "Distribution") -> "Distribution":
        bins, places = np.unique(np.concatenate([self.bins, other.bins]), return_inverse=True)
        counts = np.bincount(places, np.concatenate([self.counts, other.counts])).astype(np.int32)
        return Distribution(bins, counts, self.moments + other.moments)

    @property
    def levels_db(self) -> Array:
        """The I/N of each bin, rounded up."""
        return self.bins / BINS_PER_DB

    def exceeded_db(self, time_percent: float) -> Interval:
        """The level that is exceeded for a percentage: -inf for no interference, and +inf for an unknown upper end.

        The ends are order statistics, so they hold for any distribution: the number of samples above the true level
        is binomial.
        """
        samples, share = self.moments.samples, time_percent / 100
        return Interval(
            self._with_above_db(math.floor(samples * share)),
            self._with_above_db(samples - 1 - _most_in_tail(samples, 1 - share)) - 1 / BINS_PER_DB,
            self._with_above_db(most_above(samples, time_percent))
            if samples >= samples_needed(time_percent)
            else math.inf,
        )

    def would_bound(self, level_db: float, time_percent: float, factor: float) -> bool:
        """Whether so many times the samples, with the same share above a level, would show that it is met."""
        above = int(self.counts[self.levels_db > level_db].sum())
        return factor * above <= most_above(math.ceil(factor * self.moments.samples), time_percent)

    def _with_above_db(self, above: int) -> float:
        """The level of the sample that has so many others above it."""
        index = int(np.searchsorted(np.cumsum(self.counts[::-1]), above, side="right"))
        return float(self.bins[-1 - index] / BINS_PER_DB) if index < len(self.bins) else -math.inf


def most_above(samples: int, time_percent: float) -> int:
    """How many samples may be above a level that bounds the one for a percentage; -1 with too few samples."""
    return _most_in_tail(samples, time_percent / 100)


def _most_in_tail(samples: int, share: float) -> int:
    """The greatest k for which a binomial count is k or less with a probability of at most `_TAIL`; -1 if none."""
    from scipy.special import betainc

    low, high = -1, samples
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if betainc(samples - middle, middle + 1, 1 - share) <= _TAIL else (low, middle)
    return low


def samples_needed(time_percent: float) -> int:
    """The samples with which the level for a percentage has an upper end."""
    return math.ceil(round(100 * _FEWEST_ABOVE / time_percent, 6))


def enough_samples(samples: int, is_enough: Callable[[float], bool]) -> int:
    """The least round multiple of some samples that is enough. `is_enough` is asked about each factor."""
    return math.ceil(samples * next(filter(is_enough, _FACTORS), _FACTORS[-1]))
