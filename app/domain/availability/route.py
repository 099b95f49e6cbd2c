"""Hops in tandem (P.530-19 §§ 2.3.7 and 2.4.6.2), and the capacity of adaptive modulation."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from app.domain.availability.hop import Outage


def in_tandem(outages: Sequence[Outage]) -> Outage:
    """The sum of the hops' outages. It is an upper bound, since hops that fade together lose that time only once."""
    return reduce(Outage.plus, outages)  # (29) with C = 1, and (80)


def mean_capacity_mbps(capacities_mbps: Sequence[float], below_percent: Sequence[float]) -> float:
    """The mean of a capacity that steps through rising values, from the time for which each one is not reached.

    A radio is taken to reach a step only while it could also hold all the lower ones.
    """
    lost = np.minimum(np.maximum.accumulate(below_percent), 100) / 100
    return float(np.diff(capacities_mbps, prepend=0) @ (1 - lost))
