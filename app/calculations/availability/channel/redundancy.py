"""The availability of a group of which k of n members must work, when their paths may share rain."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, product

import numpy as np

from app.calculations.availability.channel.assessed import Assessed, left_out_of
from app.calculations.availability.channel.causes import Cause, causes_of_group
from app.calculations.availability.channel.sites import ComponentPath, Site
from app.calculations.availability.worst_case import ASSUMED_RAIN_PROBABILITY, RARE_DIVERSITY, SHARED_RAIN, SharedRain
from app.calculations.core.models import Caveat, Method
from app.calculations.propagation.p618_diversity import METHOD
from app.domain.availability.channel import (
    both_members_down_percent,
    of_correlated_group,
    of_redundant_group,
    worst_case_of_redundant_group,
)
from app.domain.availability.site_diversity import PLAUSIBLE_RAIN_PERCENTS, TYPICAL_RAIN_PERCENT
from app.domain.errors import Location
from app.domain.probability import ROUNDING_PERCENT, all_of, any_of
from app.domain.propagation.p618.curve import RAREST_PERCENT

Pair = tuple[int, int]
_MAX_SITES = 24
"""Work grows with the square of the number of paths, so a larger group gets only the bound for any correlation."""
_INDEPENDENT_PATHS = Caveat(
    code=SHARED_RAIN,
    message="The paths of this redundant group are assumed to fade independently. Rain is correlated over hundreds "
    "of kilometres, so for nearby stations the availability is too high (P.618 § 2.2.4).",
)
_RARE = Caveat(
    code=RARE_DIVERSITY,
    message=f"Two sites are predicted to be down together for less than {RAREST_PERCENT:g} % of the year. P.618 says "
    "nothing of fades that rare, which need not be rain, so a verdict allows for that time.",
)


@dataclass(frozen=True)
class Joined:
    """A group's availability, and what the joining of its members adds to their own caveats."""

    percent: float
    worst_case_percent: float
    warnings: list[Caveat] = field(default_factory=list)
    left_out: list[SharedRain] = field(default_factory=list)
    methods: list[Method] = field(default_factory=list)
    causes: Mapping[Cause, float] | None = None
    """The group's time by cause, where that is not in proportion to its members' own."""


def near_pairs(paths: Sequence[Sequence[ComponentPath]]) -> list[Pair]:
    """The pairs of members in which a path of one may fade together with a path of the other."""
    return [
        (i, j)
        for i, j in combinations(range(len(paths)), 2)
        if any(path.may_share_rain_with(other) for path, other in product(paths[i], paths[j]))
    ]


def direction_caveats(paths: Sequence[Sequence[ComponentPath]]) -> Iterator[Caveat]:
    """The caveat on members that cannot replace each other, because a station sends in one and receives in the other.

    A transponder has both directions, so its mobile station decides.
    """
    all_stations = [{path.direction for path in own} for own in paths]
    mobile_stations = [{path.direction for path in own if path.terminal != "fixed"} for own in paths]
    for directions in (all_stations, mobile_stations):
        if {"uplink"} in directions and {"downlink"} in directions:
            message = (
                f"members[{directions.index({'uplink'})}] is an uplink and members[{directions.index({'downlink'})}] "
                "a downlink, but the group has a spare. If both must work, require all members."
            )
            yield Caveat(code="spare_in_other_direction", message=message, location="required_units")
            return


def join(parts: Sequence[Assessed], required: int, near: Sequence[Pair], accepted: Collection[str]) -> Joined:
    """Members that have no path in common. `near` has the pairs of them whose stations may share rain."""
    is_shared = required < len(parts) and bool(near) and SHARED_RAIN not in accepted
    if is_shared and has_only_sites([parts[index] for index in set().union(*near)]):
        return _with_diversity(parts, required, near, accepted)
    return _independent(parts, required, is_shared)


def of_members(parts: Sequence[Assessed], required: int, joined: Joined, place: Location) -> Assessed:
    """A group, from its assessed members and their join."""
    has_spare = required < len(parts)
    equipment_percents = [part.equipment_percent if part.paths else part.percent for part in parts]
    return Assessed(
        percent=joined.percent,
        worst_case_percent=joined.worst_case_percent,
        paths=[path for part in parts for path in part.paths],
        transponders=[one for part in parts for one in part.transponders],
        warnings=[*(one for part in parts for one in part.warnings), *(one.within(*place) for one in joined.warnings)],
        left_out=sorted({*left_out_of(parts), *joined.left_out}),
        causes=causes_of_group([part.causes for part in parts], joined.percent)
        if joined.causes is None
        else joined.causes,
        sites=[] if has_spare else [site for part in parts for site in part.sites],
        in_series=[] if has_spare else [one for part in parts for one in part.in_series],
        equipment_percent=100 if has_spare else float(all_of(np.array(equipment_percents))),
        methods=[*(method for part in parts for method in part.methods), *joined.methods],
    )


def has_only_sites(parts: Sequence[Assessed]) -> bool:
    """Whether every path of these members is in series, and none is a transponder's leg or has a spare of its own."""
    site_count = sum(len(part.sites) for part in parts)
    return site_count == sum(len(part.paths) for part in parts) and site_count <= _MAX_SITES


def _independent(parts: Sequence[Assessed], required: int, is_shared: bool) -> Joined:
    """Independent members. If they may share rain, the worst case holds for any correlation."""
    has_spare_path = required < len(parts) and len([part for part in parts if part.paths]) > 1
    worst_case = worst_case_of_redundant_group if is_shared else of_redundant_group
    return Joined(
        percent=of_redundant_group([part.percent for part in parts], required),
        worst_case_percent=worst_case([part.worst_case_percent for part in parts], required),
        warnings=[_INDEPENDENT_PATHS] if has_spare_path else [],
        left_out=[SHARED_RAIN] if is_shared else [],
    )


def _with_diversity(
    parts: Sequence[Assessed], required: int, near: Sequence[Pair], accepted: Collection[str]
) -> Joined:
    """Members whose paths are joined by P.618 § 2.2.4.1."""
    nominal = [[site for site, _ in part.sites] for part in parts]
    worst = [[site for _, site in part.sites] for part in parts]
    percents = [part.percent for part in parts]
    worst_percents = [part.worst_case_percent for part in parts]
    percent = _group_percent(percents, nominal, _paths_down(nominal, near), required)
    worst_down = _paths_down(worst, near)
    worst_percent = min(percent, _group_percent(worst_percents, worst, worst_down, required))

    sites = [site for index in sorted(set().union(*near)) for site in worst[index]]
    warnings = [_diversity_caveat(nominal, near)]
    left_out = []
    if unknown := [site for site in sites if site.path.rain_probability() is None]:
        is_bounded = any(site.assumed_rain_percents == PLAUSIBLE_RAIN_PERCENTS for site in unknown)
        warnings.append(_rain_probability_caveat(is_bounded))
        if is_bounded:
            left_out.append(ASSUMED_RAIN_PROBABILITY)
    floor_percent = sites[0].in_period(RAREST_PERCENT)
    floored_down = {pair: max(lost, floor_percent) for pair, lost in worst_down.items()}
    floored_percent = _group_percent(worst_percents, worst, floored_down, required)
    if floored_percent < worst_percent - ROUNDING_PERCENT:
        warnings.append(_RARE)
        if RARE_DIVERSITY not in accepted:
            worst_percent = floored_percent
            left_out.append(RARE_DIVERSITY)
    return Joined(percent, worst_percent, warnings, left_out, [METHOD])


def _paths_down(sites: Sequence[Sequence[Site]], near: Sequence[Pair]) -> dict[Pair, float]:
    """For each pair of members, the time for which each has a path down. With several paths it is an upper bound."""
    return {(i, j): sum(one.both_down_percent(other) for one, other in product(sites[i], sites[j])) for i, j in near}


def _group_percent(
    percents: Sequence[float], sites: Sequence[Sequence[Site]], paths_down: dict[Pair, float], required: int
) -> float:
    paths_lost = [float(any_of([site.lost_percent for site in own])) for own in sites]
    both_down = {
        (i, j): both_members_down_percent([100 - percents[i], 100 - percents[j]], [paths_lost[i], paths_lost[j]], lost)
        for (i, j), lost in paths_down.items()
    }
    return of_correlated_group(percents, both_down, required)


def _diversity_caveat(sites: Sequence[Sequence[Site]], near: Sequence[Pair]) -> Caveat:
    pairs = [pair for i, j in near for pair in product(sites[i], sites[j])]
    one, other = min(pairs, key=lambda pair: pair[0].path.distance_km(pair[1].path))
    is_placed = one.path.longitude_deg is not None and other.path.longitude_deg is not None
    distance = f"{one.path.distance_km(other.path):.1f} km apart"
    message = (
        "Site diversity is predicted by P.618 § 2.2.4.1, without the time to detect a fade and switch sites. The "
        f"nearest stations are {distance if is_placed else f'taken as {distance}, for want of a longitude_deg'}. "
        f"Their paths are taken to fail at {one.outage.threshold_db:.2f} and {other.outage.threshold_db:.2f} dB of "
        "rain."
    )
    if len(pairs) > 1:
        message += " With more than two paths, the availability is a lower bound from their pairs."
    return Caveat(code="switching_not_included", message=message)


def _rain_probability_caveat(is_bounded: bool) -> Caveat:
    message = (
        f"Site diversity depends on the probability of rain, which is assumed to be {TYPICAL_RAIN_PERCENT:g} %. Give "
        "each path's rain_probability_percent."
    )
    if is_bounded:
        lowest, *_, highest = PLAUSIBLE_RAIN_PERCENTS
        message += f" Until then, a verdict allows for {lowest:g} to {highest:g} %."
    return Caveat(code=ASSUMED_RAIN_PROBABILITY, message=message)
