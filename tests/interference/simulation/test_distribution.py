"""The statistics of a simulation, against distributions that are known."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from scipy.stats import binom, norm

from app.domain.simulation.distribution import Distribution, Moments, enough_samples, samples_needed
from app.domain.simulation.sampling import Simulation, batch_sizes


@pytest.mark.parametrize("percent", [50, 20, 1])
def test_a_levels_interval_covers_the_truth(percent):
    rng = np.random.default_rng(1)
    truth_db = 8 * norm.isf(percent / 100)
    levels = [Distribution.of(10 ** (0.8 * rng.standard_normal(1000))).exceeded_db(percent) for _ in range(600)]
    # Each end may miss 2.5 % of the time. A much wider interval would never miss.
    most = binom.ppf(0.999, 600, 0.025)
    assert 0 < sum(level.high < truth_db for level in levels) <= most
    assert 0 < sum(level.low > truth_db for level in levels) <= most


def test_the_ends_are_the_textbooks_order_statistics():
    # Of 100 samples, the 40th and the 61st bound the median at 95 %.
    level = Distribution.of(10 ** ((np.arange(1, 101) - 0.005) / 10)).exceeded_db(50)
    assert level == pytest.approx((50, 39.99, 61))


def test_the_means_interval_covers_a_skewed_truth():
    rng = np.random.default_rng(2)
    means = [Moments.of(np.exp(1.4 * rng.standard_normal(2000))).interval() for _ in range(600)]
    truth = math.exp(1.4**2 / 2)
    assert sum(not mean.low <= truth <= mean.high for mean in means) <= 0.05 * 600


@pytest.mark.parametrize("hits", [0.1, 1, 3, 10])
def test_the_means_upper_end_covers_a_peak_that_is_seldom_drawn(hits):
    rng = np.random.default_rng(3)
    means = [Moments.of(np.where(rng.random(1000) < hits / 1000, 1e5, 1.0)).interval(1e5) for _ in range(400)]
    assert sum(mean.high < 1 + 100 * hits for mean in means) <= binom.ppf(0.999, 400, 0.025)


@pytest.mark.parametrize("percent", [99.999, 20, 0.3, 0.0125])
def test_the_samples_that_are_needed_suffice(percent):
    needed = samples_needed(percent)
    assert Distribution.of(np.ones(needed)).exceeded_db(percent).high == 0
    assert Distribution.of(np.ones(needed - 1)).exceeded_db(percent).high == math.inf


def test_batches_merge_to_the_whole():
    ratios = np.random.default_rng(4).exponential(size=3000) * (np.arange(3000) % 3 == 0)
    whole, parts = Distribution.of(ratios), Distribution.of(ratios[:1]) + Distribution.of(ratios[1:])
    assert np.array_equal(parts.bins, whole.bins)
    assert np.array_equal(parts.counts, whole.counts)
    assert parts.moments.mean == pytest.approx(ratios.mean())
    assert parts.exceeded_db(50) == (-math.inf,) * 3
    assert sum(batch_sizes(1_000_001, 648, 1)) == 1_000_001


@dataclass(frozen=True)
class Ducting:
    """1 W for 10 % of the time."""

    fades_in_time = True

    def draw(self, rng, count, common_percent):
        return 1.0 * ((100 * rng.random(count) if common_percent is None else common_percent) < 10)


def test_each_way_of_fading_is_the_worse_somewhere():
    tallies = Simulation([Ducting(), Ducting()], 0, seed=1).batch(0, 20_000)
    ways = {way: tally.distribution for way, tally in tallies.items()}
    # Independently, one is up for 19 % of the time and both for 1 %. Together, both are up for 10 %.
    assert [ways["independent"].exceeded_db(percent).value for percent in (15, 5, 0.5)] == [0, 0, 3.02]
    assert [ways["together"].exceeded_db(percent).value for percent in (15, 5, 0.5)] == [-math.inf, 3.02, 3.02]


def test_the_samples_that_would_show_a_level():
    # With 0.9 % above the level, 1 % needs 1.96² × 0.01 × 0.99 / 0.001² = 38,000 samples. The next step is 50,000.
    distribution = Distribution.of(np.repeat([10.0, 0.1], [9, 991]))
    assert enough_samples(1000, lambda factor: distribution.would_bound(0, 1, factor)) == 50_000


class OneWatt:
    fades_in_time = False

    def draw(self, rng, count, common_percent):
        return np.ones(count)


class FourWattsInARing:
    """Of these, 2 W come from beyond the first exclusion radius and 0.5 W from beyond the second."""

    fades_in_time = False
    extent_km = (0, 30)

    def draw_outside(self, rng, count, common_percent, radii_km):
        return np.outer([4, 2, 0.5], np.ones(count))


def test_an_exclusion_zone_leaves_the_other_sources_and_shares_are_those_of_the_power():
    # The limit is 2.5 W. The totals are 5 W, and 3 W and 1.5 W with the zones.
    simulation = Simulation([OneWatt(), FourWattsInARing()], 0, seed=1, limits_db=[4], radii_km=[10, 20])
    tally = simulation.batch(0, 10)["independent"]
    assert tally.above_by_radius.tolist() == [[10, 0]]
    assert tally.exceedances == pytest.approx(np.array([[2, 8]]))
