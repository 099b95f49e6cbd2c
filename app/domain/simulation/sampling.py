"""Draws the samples of a simulation in batches, each with random numbers of its own."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Literal, TypeAlias

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.decibels import to_linear
from app.domain.simulation.distribution import Distribution, Moments
from app.domain.simulation.exclusion import counts_above
from app.domain.simulation.sources import Excludable, Source

Fading: TypeAlias = Literal["independent", "together"]
_PATHS_IN_BATCH = 20_000_000
_LEVELS_IN_BATCH = 2_000_000
_SAMPLES_IN_BATCH = 100_000
_RAREST_PERCENT = 0.001
"""The least percentage of time that any of the propagation methods covers."""


@dataclass(frozen=True)
class Tally:
    """What is kept of some samples. Its size does not depend on their number."""

    distribution: Distribution
    groups: Sequence[Moments]
    totals: Array
    """Each source's sum of the linear I/N."""
    exceedances: Array
    """For each limit and source, the sum of that source's share of the power in the samples above the limit."""
    above_by_radius: Ints
    """For each limit and exclusion radius, the samples above the limit."""

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.distribution + other.distribution,
            [mine + theirs for mine, theirs in zip(self.groups, other.groups, strict=True)],
            self.totals + other.totals,
            self.exceedances + other.exceedances,
            self.above_by_radius + other.above_by_radius,
        )


Tallies: TypeAlias = dict[Fading, Tally]


@dataclass(frozen=True)
class Simulation:
    """Sources at a receiver, and what is to be counted."""

    sources: Sequence[Source]
    noise_dbw: float
    seed: int
    fadings: Sequence[Fading] = ("independent", "together")
    limits_db: Sequence[float] = ()
    groups: Sequence[Sequence[int]] = ()
    """Sets of sources, by index, whose sum has a mean of its own."""
    radii_km: Sequence[float] = ()
    """The exclusion zones that are tried against the limits."""

    def batch(self, index: int, count: int) -> Tallies:
        """One batch for each way of fading. If no source fades in time, there is only the first way."""
        return {way: self._tally(ratios, by_radius) for way, ratios, by_radius in self._samples(index, count)}

    def ratios(self, index: int, count: int) -> Iterator[tuple[Fading, Array]]:
        """A batch's linear I/N by source and sample. Each way of fading overwrites the array of the one before."""
        return ((way, ratios) for way, ratios, _ in self._samples(index, count))

    def _samples(self, index: int, count: int) -> Iterator[tuple[Fading, Array, Array]]:
        """The same, and the total by exclusion radius and sample."""
        fading = [place for place, source in enumerate(self.sources) if source.fades_in_time]
        ratios = np.empty((len(self.sources), count))
        steady = np.zeros((len(self.radii_km), count))
        for way in self.fadings if fading else self.fadings[:1]:
            common = 100 * (1 - self._rng(index, 0).random(count)) if way == "together" and fading else None
            varying = np.zeros(steady.shape)
            for place in range(len(self.sources)) if way == self.fadings[0] else fading:
                source, rng = self.sources[place], self._rng(index, place + 1)
                total = varying if source.fades_in_time else steady
                if isinstance(source, Excludable):
                    rows = source.draw_outside(rng, count, common, self.radii_km)
                    rows /= to_linear(self.noise_dbw)
                    ratios[place] = rows[0]
                    total += rows[1:]
                else:
                    ratios[place] = self._over_noise(source.draw(rng, count, common))
                    total += ratios[place]
            varying += steady
            yield way, ratios, varying

    def peaks(self, count: int, widened_deg: float) -> Array:
        """Each source's linear I/N in a rare event: the greatest of some samples at the rarest percentage of time.

        The victim's beam is also widened by an angle, unless the source stands still and so cannot stray into it.
        """
        rarest = np.full(count, _RAREST_PERCENT)
        peaks = []
        for place, source in enumerate(self.sources):
            watts = source.draw(self._rng(0, place + 1), count, rarest)
            if count == 1 or not 0 < watts.min() == watts.max():
                widened = source.with_wider_beam(widened_deg)
                watts = np.maximum(watts, widened.draw(self._rng(0, place + 1), count, rarest))
            peaks.append(float(watts.max()))
        return self._over_noise(np.array(peaks))

    def _over_noise(self, watts: Array) -> Array:
        ratios: Array = np.asarray(watts, dtype=float) / to_linear(self.noise_dbw)
        return ratios

    def _rng(self, index: int, stream: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(index, stream)))

    def _tally(self, ratios: Array, by_radius: Array) -> Tally:
        total = ratios.sum(axis=0)
        exceedances = np.zeros((len(self.limits_db), len(ratios)))
        for row, limit_db in zip(exceedances, self.limits_db, strict=True):
            above = total > to_linear(limit_db)
            row[:] = (ratios[:, above] / total[above]).sum(axis=1)
        groups = [Moments.of(ratios[list(group)].sum(axis=0)) for group in self.groups]
        return Tally(
            Distribution.of(total), groups, ratios.sum(axis=1), exceedances, counts_above(by_radius, self.limits_db)
        )


def batch_size(paths_per_sample: float, sources: int) -> int:
    """The samples of a full batch. It takes some seconds, and little memory."""
    return max(int(min(_PATHS_IN_BATCH / max(paths_per_sample, 1), _LEVELS_IN_BATCH / sources, _SAMPLES_IN_BATCH)), 1)


def batch_sizes(samples: int, paths_per_sample: float, sources: int) -> list[int]:
    """The samples of each batch."""
    size = batch_size(paths_per_sample, sources)
    return [min(size, samples - start) for start in range(0, samples, size)]


def merged(batches: Iterable[Tallies]) -> Tallies:
    """The sum of batches, taken in order."""
    return reduce(lambda whole, batch: {way: whole[way] + batch[way] for way in whole}, batches)
