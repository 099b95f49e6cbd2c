"""Hops in tandem (P.530-19 §§ 2.3.7 and 2.4.6.2), and the capacity of adaptive modulation."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from app.domain.availability.hop import Outage
from app.domain.decibels import to_linear


def in_tandem(outages: Sequence[Outage]) -> Outage:
    """The sum of the hops' outages. It is an upper bound, since hops that fade together lose that time only once."""
    return reduce(Outage.plus, outages)  # (29) with C = 1, and (80)


def shannon_capacity_mbps(bandwidth_mhz: float, c_over_n_db: float) -> float:
    """The most that any radio can carry on one signal."""
    return bandwidth_mhz * float(np.log2(1 + to_linear(c_over_n_db)))


def mean_capacity_mbps(capacities_mbps: Sequence[float], below_percent: Sequence[float]) -> float:
    """The mean of a capacity that steps through rising values, from the time for which each one is not reached.

    A radio is taken to reach a step only while it could also hold all the lower ones.
    """
    lost = np.minimum(np.maximum.accumulate(below_percent), 100) / 100
    return float(np.diff(capacities_mbps, prepend=0) @ (1 - lost))
