"""Reception on frequencies that are too close together to fail independently.

The MUF varies by about 15 % from day to day, and absorption and noise change little over 10 % of frequency. That is
also about the width of an HF band. The rule is radiorel's own: P.842 § 4 takes all frequencies as independent.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from app.domain.arrays import Array

NEAR_RATIO = 1.1 - 1e-9
"""Two frequencies are near if the higher over the lower is less than this. Exactly 10 % apart is not near."""


def first_near_pair(frequencies_mhz: Sequence[float]) -> tuple[float, float] | None:
    """The lowest two frequencies that are near each other, if any are."""
    return next(
        ((lower, upper) for lower, upper in pairwise(sorted(frequencies_mhz)) if upper < NEAR_RATIO * lower), None
    )


def any_near(some_mhz: Sequence[float], others_mhz: Sequence[float]) -> bool:
    """Whether a frequency of one list is near one of another."""
    ratios = np.divide.outer(some_mhz, others_mhz)
    return bool((np.maximum(ratios, 1 / ratios) < NEAR_RATIO).any())


def spaced_reception_percent(circuit_percent: Array, frequencies_mhz: Sequence[float]) -> Array:
    """The reception on the best choice of frequencies of which no two are near. The first axis is the frequency."""
    order = np.argsort(frequencies_mhz)
    rising = np.take(frequencies_mhz, order)
    clear_counts = np.searchsorted(rising, rising / NEAR_RATIO, side="right")
    # Entry n is the least probability of failure with a choice among the n lowest frequencies. The next frequency is
    # either left out, or joins the best choice among those that are clear of it.
    failure = [np.ones_like(circuit_percent[0])]
    for index, clear_count in zip(order, clear_counts, strict=True):
        failure.append(np.minimum(failure[-1], failure[clear_count] * (1 - circuit_percent[index] / 100)))
    return np.asarray(100 - 100 * failure[-1])
