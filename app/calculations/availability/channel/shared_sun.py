"""Sun outages in a redundant group, whose stations may have them at the same time."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import combinations, pairwise, product

from app.calculations.availability.channel.assessed import Assessed
from app.calculations.availability.channel.redundancy import Pair
from app.calculations.availability.channel.sun_outages import with_sun_time
from app.calculations.availability.channel.sun_reply import SunOutages
from app.domain.availability.channel import of_redundant_group


def with_shared_sun(
    parts: Sequence[Assessed],
    required: int,
    near: Collection[Pair],
    combine: Callable[[Sequence[Assessed]], Assessed],
) -> Assessed:
    """A redundant group, in which sun outages that overlap are taken to happen together.

    `combine` joins the members without those outages. Where a member has no dates, the pairs in `near` overlap.
    """
    sunlit = [index for index, part in enumerate(parts) if part.worst_case_sun_percent > 0]
    if required == len(parts):
        sunlit = []
    pairs = [(i, j) for i, j in combinations(sunlit, 2) if _coincide(parts[i], parts[j], (i, j) in near)]
    shared = set().union(*pairs)
    lost = [part.causes.get("sun_outages", 0) if index in shared else 0 for index, part in enumerate(parts)]
    worst = [part.worst_case_sun_percent if index in shared else 0 for index, part in enumerate(parts)]
    rest = [with_sun_time(part, -one, -other) for part, one, other in zip(parts, lost, worst, strict=True)]
    group = combine(rest)
    # A group that needs every member passes on their other sun outages, which an outer group may share.
    passed_on = sum(part.worst_case_sun_percent for part in rest) if required == len(parts) else 0
    return with_sun_time(
        replace(group, worst_case_sun_percent=min(passed_on, 100 - group.worst_case_percent)),
        _lost_together(lost, [part.percent for part in rest], required),
        _lost_together(worst, [part.worst_case_percent for part in rest], required),
    )


def _coincide(one: Assessed, other: Assessed, are_near: bool) -> bool:
    own, others = ([path.sun_outages for path in part.paths if path.sun_outages] for part in (one, other))
    return any(
        are_near
        if first.is_bound or second.is_bound or not (first.outages and second.outages)
        else _overlap(first, second)
        for first, second in product(own, others)
    )


def _overlap(first: SunOutages, second: SunOutages) -> bool:
    """Whether two stations are ever out at the same time of day, within two days of the same date in any year."""

    def days(found: SunOutages) -> list[tuple[float, float]]:
        start = datetime(found.year, 1, 1, tzinfo=UTC)
        # The time lost grows as the square of an outage's length, and an active Sun makes each longer.
        stretch = math.sqrt((found.active_sun or found).annual_s / max(found.annual_s, 1))
        return [
            ((one.peak_utc - start) / timedelta(days=1), stretch * one.duration_s / 86_400) for one in found.outages
        ]

    return any(
        abs(peak - other) < 2.5 and abs(math.remainder(peak - other, 1)) < (length + other_length) / 2
        for (peak, length), (other, other_length) in product(days(first), days(second))
    )


def _lost_together(sun_percents: Sequence[float], percents: Sequence[float], required: int) -> float:
    """The time that a group loses if each member's sun outages lie within those of the members that have more."""
    lost = 0.0
    for low, high in pairwise(sorted({0, *sun_percents})):
        left = [0 if own >= high else percent for own, percent in zip(sun_percents, percents, strict=True)]
        lost += (high - low) * (1 - of_redundant_group(left, required) / 100)
    return lost
