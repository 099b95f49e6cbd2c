"""Availability of components and of the channel that they form (M.828-2, recommends 2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Values
from app.domain.probability import all_of, at_least

SECONDS_PER_YEAR = 365.25 * 86_400


def from_interruption(scheduled_s: Values, interruption_s: Values) -> Array:
    """Percent of the scheduled time that is not interrupted."""
    percent: Array = 100 * (np.subtract(scheduled_s, interruption_s) / scheduled_s)
    return percent


def from_mean_times(mtbf_h: Values, mttr_h: Values) -> Array:
    """Percent availability of equipment (Annex 1, equation 1)."""
    percent: Array = 100 * (mtbf_h / np.add(mtbf_h, mttr_h))
    return percent


def of_redundant_group(members_percent: Sequence[float], required: int) -> float:
    """Percent availability of independent members, of which `required` must work (Note 1)."""
    return float(at_least(required, np.array(members_percent)))


def worst_case_of_redundant_group(members_percent: Sequence[float], required: int) -> float:
    """The worst-case availability of a group, whatever the correlation of its members' outages.

    The group is down only while at least m members are (`fatal_count`). Set the j worst members aside: at least m - j
    of the others are down at such a time. So the group loses no more than the sum of the others' outages, divided by
    m - j. That holds for every j below m, and the least of these bounds is taken.
    """
    outages_percent = sorted((100 - percent for percent in members_percent), reverse=True)
    fatal_count = len(members_percent) - required + 1
    lost_percent = min(sum(outages_percent[j:]) / (fatal_count - j) for j in range(fatal_count))
    return max(100 - lost_percent, 0.0)


def outage_intensity_per_year(interruption_count: int, scheduled_s: float) -> float:
    """The number of interruptions in a period, scaled to a year."""
    return interruption_count * SECONDS_PER_YEAR / scheduled_s


@dataclass(frozen=True)
class ChannelAvailability:
    """The availability of components that must all work."""

    summed_percent: float
    """100 minus the sum of the unavailabilities, as recommended, and at least 0."""
    independent_percent: float
    """The exact product for independent components."""

    @property
    def is_sum_coarse(self) -> bool:
        """Whether the recommended sum is more than one percentage point too low."""
        return self.independent_percent - self.summed_percent > 1


def of_channel(components_percent: Array) -> ChannelAvailability:
    """The availability of a channel, from that of each of its components."""
    unavailability_percent = float((100 - components_percent).sum())
    return ChannelAvailability(
        summed_percent=max(100 - unavailability_percent, 0.0), independent_percent=float(all_of(components_percent))
    )
