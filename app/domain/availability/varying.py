"""The outage that interference adds when it varies: its expectation over the samples of a simulation.

Fading and interference are taken as independent. In each sample the interferers' powers add, and their joint effect is
divided in proportion to those powers, as that of steady interferers is.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from app.domain.arrays import Array
from app.domain.availability.hop import Fades, Outage, Performance, performance
from app.domain.decibels import to_db, to_linear
from app.domain.propagation import worst_month

_LONG_TERM = 0.2
"""The long-term level is exceeded for this part of the time."""
_DEVIATE = 1.96
_UNSEEN = -math.log(0.025)
"""The events that can be expected where none was drawn. Both give the upper end of a 95 % confidence interval."""
_MOST_OUTAGES_PER_YEAR = 365.25 * 86_400 / 10
"""Each lasts at least 10 s."""
_BINS_PER_DECADE = 50
_FAINT = 1e-3
"""Below this I/N the outage is linear in it, so the bins may be wider."""
_BINS = 13 * _BINS_PER_DECADE
_IS_MONTHLY = np.array(["worst_month" in field.name for field in fields(Outage)])


@dataclass(frozen=True)
class JointLevels:
    """The sources' linear I/N, gathered in bins of 0.2 dB of their total."""

    counts: Array
    sums: Array
    """With the shape (sources, bins)."""
    squares: Array

    @classmethod
    def of(cls, i_over_n: Array) -> Self:
        """From samples with the shape (sources, samples)."""
        at = np.minimum(_BINS_PER_DECADE * np.log10(1 + i_over_n.sum(axis=0) / _FAINT), _BINS - 1).astype(np.intp)
        return cls(
            counts=np.bincount(at, minlength=_BINS).astype(float),
            sums=np.array([np.bincount(at, row, _BINS) for row in i_over_n]),
            squares=np.array([np.bincount(at, row**2, _BINS) for row in i_over_n]),
        )

    def plus(self, other: "JointLevels") -> "JointLevels":
        """With more samples."""
        return JointLevels(self.counts + other.counts, self.sums + other.sums, self.squares + other.squares)

    def scaled(self, factors: Array) -> "JointLevels":
        """With each source so many times stronger. The samples stay in their bins."""
        return JointLevels(self.counts, self.sums * factors[:, None], self.squares * factors[:, None] ** 2)

    @property
    def means(self) -> Array:
        """Each source's mean."""
        return np.asarray(self.sums.sum(axis=1) / self.counts.sum())

    @property
    def long_term(self) -> float:
        """The total that is exceeded for 20 % of the time."""
        at = np.searchsorted(np.cumsum(self.counts), (1 - _LONG_TERM) * self.counts.sum())
        return float(self.sums[:, at].sum() / self.counts[at])


@dataclass(frozen=True)
class Varying:
    """Simulated sources at a hop's receiver."""

    runs: Sequence[JointLevels]
    """One for each way in which their paths may fade. The worst counts."""
    ceilings: Array
    """Each source's greatest possible linear I/N, which may be too rare to have been drawn."""
    is_seasonal: bool = False
    """Whether the weather changes the levels, so that the worst month has more of the high ones than the year."""
    has_shallow_diversity: bool = True
    """Whether diversity still gains where a peak leaves less margin than its model is valid for."""
    more_samples: float = 1.0
    """The confidence interval is that of so many times the samples. Infinity gives the estimate itself."""
    is_beyond_horizon: Sequence[bool] = ()
    """Whether each source has paths beyond the horizon, whose loss is the least certain."""

    def with_more_samples(self, factor: float) -> Self:
        """With the confidence interval of so many times the samples. Infinity gives the estimate itself."""
        return replace(self, more_samples=factor)

    def with_less_loss(self, error_db: float) -> Self:
        """With the sources beyond the horizon so much stronger."""
        factors = np.where(self.is_beyond_horizon, to_linear(error_db), 1.0)
        return replace(self, runs=[run.scaled(factors) for run in self.runs], ceilings=self.ceilings * factors)

    @property
    def means_db(self) -> list[float | None]:
        """Each source's mean I/N; None if nothing of it arrives."""
        means = np.max([run.means for run in self.runs], axis=0)
        return [float(to_db(mean)) if mean > 0 else None for mean in means]

    def performance(self, fades: Fades, margin_db: float, steady_db: Sequence[float | None]) -> Performance:
        """The outage at the pessimistic end of its confidence interval. The steady interferers' parts come first.

        The I/N and the degraded margin are the long-term ones.
        """
        long_term = max(run.long_term for run in self.runs)
        usual = performance(fades, margin_db, [*steady_db, float(to_db(long_term)) if long_term > 0 else None])
        steady = np.array([0.0 if level is None else float(to_linear(level)) for level in steady_db])
        effect = _Effect(fades, margin_db, usual.degraded_margin_db, self.has_shallow_diversity)
        parts = np.max([self._parts(run, steady, effect) for run in self.runs], axis=0)
        parts = np.minimum(parts, effect.added(0.0))
        total = usual.own.plus(Outage(*parts.sum(axis=0).tolist()))
        return replace(usual, parts=[Outage(*part) for part in parts.tolist()], total=total)

    def _parts(self, run: JointLevels, steady: Array, effect: "_Effect") -> Array:
        """What each interferer adds, with the shape (interferers, fields of an outage)."""
        is_drawn = run.counts > 0
        counts = run.counts[is_drawn]
        samples = counts.sum()
        sums = np.vstack([np.outer(steady, counts), run.sums[:, is_drawn]])
        squares = np.vstack([np.outer(steady**2, counts), run.squares[:, is_drawn]])
        totals = sums.sum(axis=0) / counts
        margins_db, at = np.unique(np.maximum(effect.margin_db - to_db(1 + totals), 0), return_inverse=True)
        added = np.array([effect.added(one) for one in margins_db.tolist()])[at]
        per_power = added / np.where(totals > 0, totals, np.inf)[:, None]
        judged = samples * self.more_samples
        unseen = np.full(len(_IS_MONTHLY), min(_UNSEEN / judged, 1))
        if self.is_seasonal:
            exceeded = np.append(np.cumsum(counts[::-1])[::-1], 0) / samples
            per_power[:, _IS_MONTHLY] *= (np.diff(_in_worst_month(exceeded)) / np.diff(exceeded))[:, None]
            unseen[_IS_MONTHLY] = _in_worst_month(unseen[_IS_MONTHLY])
        mean = sums @ per_power / samples
        variance = np.maximum(squares @ per_power**2 / samples - mean**2, 0)
        parts: Array = mean + _DEVIATE * np.sqrt(variance / judged)
        for part, ceiling in zip(parts[len(steady) :], self.ceilings, strict=True):
            if ceiling > 0:
                part += unseen * effect.added(max(effect.long_term_margin_db - float(to_db(1 + ceiling)), 0))
        return parts


def _in_worst_month(annual: Array) -> Array:
    """A part of the year as a part of the worst month (P.841)."""
    return np.asarray(worst_month.worst_month_percent(100 * annual)) / 100


@dataclass(frozen=True)
class _Effect:
    """What a lower margin does to a hop."""

    fades: Fades
    margin_db: float
    long_term_margin_db: float
    has_shallow_diversity: bool

    def added(self, degraded_db: float) -> Array:
        """The fields of the added outage, for a margin of 0 or more."""
        fading = self.fades.multipath
        keeps_gain = self.has_shallow_diversity or fading is None or degraded_db >= fading.transition_db
        degraded = self.fades if keeps_gain else replace(self.fades, diversity=None)
        added = self.fades.added(self.margin_db, min(degraded_db, self.margin_db), degraded)
        if degraded_db <= 0 < self.long_term_margin_db:  # Samples do not tell how long a peak lasts.
            added = replace(added, rain_outage_intensity_per_year=_MOST_OUTAGES_PER_YEAR)
        return np.array(list(vars(added).values()))
