"""A redundant group whose members share a path, as when one ship works through either of two gateways."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import combinations, product

from app.calculations.availability.channel.assessed import Assessed
from app.calculations.availability.channel.causes import Cause, causes_of_group
from app.calculations.availability.channel.legs import Leg
from app.calculations.availability.channel.redundancy import Joined, Pair, has_only_sites, join, near_pairs
from app.calculations.availability.channel.series_path import SeriesPath
from app.calculations.availability.channel.sites import ComponentPath
from app.calculations.availability.worst_case import SHARED_RAIN
from app.calculations.core.models import Caveat
from app.domain.availability.channel import both_members_down_percent, of_correlated_group, of_redundant_group
from app.domain.availability.shared_path import mean_over_states

Paths = Sequence[Sequence[ComponentPath]]
"""The paths of each member, at any depth."""
_MAX_MEMBERS = 4
"""The states and the pairs in each both grow with the members that have paths, so more get only a bound."""
_PATHS_PER_PAIR = 32
_JOINED = Caveat(
    code="shared_path",
    message="Members of this group have a path with the same station, direction and satellite. It fades for all of "
    "them at once, so only the rest of each member is redundant.",
)
_BOUNDED = Caveat(
    code="shared_path",
    message="Members of this group have a path with the same station, direction and satellite, and cannot be joined "
    "exactly. None of their paths gets credit as a spare, so the availability is a lower bound. A group of up to "
    f"{_MAX_MEMBERS} members is joined exactly if they share one path and have no spare for it.",
)


def join_members(parts: Sequence[Assessed], paths: Paths, required: int, accepted: Collection[str]) -> Joined:
    """The members joined, with a path that several of them have as one path, whatever is accepted."""
    near = near_pairs(paths)
    sharing = [pair for pair in near if any(a.is_same_path(b) for a, b in product(*(paths[i] for i in pair)))]
    if required == len(parts) or not sharing:
        return join(parts, required, near, accepted)
    is_waived = SHARED_RAIN in accepted
    linked = sharing if is_waived else near
    shared = _one_shared_path(parts, paths, is_waived)
    if shared is None:
        if not is_waived and has_only_sites([parts[index] for index in set().union(*near)]):
            return join(parts, required, near, accepted)  # Site diversity gives no credit at no distance.
        return _bounded(parts, required, linked)
    joined = _over_states(parts, paths, shared, required, accepted)
    if sum(one.may_fade_with_other_leg for one in shared.values()) > 1:
        # Gateways that may each fade with the shared leg may then fade with each other.
        worst_percent = _bounded(parts, required, linked).worst_case_percent
        joined = replace(joined, worst_case_percent=min(joined.worst_case_percent, worst_percent))
    return joined


def work_of_states(paths: Paths) -> int:
    """The work of joining members over the states of a shared leg, in points of a path's prediction."""
    with_paths = [own for own in paths if own]
    if len(with_paths) > _MAX_MEMBERS:
        return 0
    pairs = [pair for both in combinations(with_paths, 2) for pair in product(*both)]
    is_graded = any((isinstance(a, Leg) or isinstance(b, Leg)) and a.may_share_rain_with(b) for a, b in pairs)
    return _PATHS_PER_PAIR * len(pairs) * with_paths[0][0].work()["path_points"] if is_graded else 0


def _one_shared_path(parts: Sequence[Assessed], paths: Paths, is_waived: bool) -> dict[int, SeriesPath] | None:
    """The shared path by the index of each member that has it; None unless there is just one, which they all need."""
    if sum(map(bool, paths)) > _MAX_MEMBERS:
        return None
    shared: dict[int, SeriesPath] = {}
    for index, own in enumerate(paths):
        others = [path for other, some in enumerate(paths) if other != index for path in some]
        for path in own:
            if any(map(path.is_same_path, others)):
                needed = [one for one in parts[index].in_series if one.path is path]
                if index in shared or not needed:
                    return None
                shared[index] = needed[0]
    if not all(one.path.is_same_path(other.path) for one, other in combinations(shared.values(), 2)):
        return None
    station = next(iter(shared.values())).path
    outside = [path for index, own in enumerate(paths) if index not in shared for path in own]
    return shared if is_waived or not any(map(station.may_share_rain_with, outside)) else None


def _bounded(parts: Sequence[Assessed], required: int, linked: Sequence[Pair]) -> Joined:
    """The paths of each linked pair of members are down together as far as they can be. Equipment is independent."""

    def group_percent(percents: list[float]) -> float:
        on_paths = [
            100 - _availability_without(own, 100 - part.equipment_percent)
            for own, part in zip(percents, parts, strict=True)
        ]
        both_down = {
            (i, j): both_members_down_percent([100 - percents[i], 100 - percents[j]], [on_paths[i], on_paths[j]], 100)
            for i, j in linked
        }
        return of_correlated_group(percents, both_down, required)

    percent = group_percent([part.percent for part in parts])
    return Joined(percent, min(percent, group_percent([part.worst_case_percent for part in parts])), [_BOUNDED])


def _availability_without(percent: float, lost_percent: float) -> float:
    """The availability of what is in series with a part that loses some time."""
    return min(100 * percent / (100 - lost_percent), 100.0) if lost_percent < 100 else 0.0


def _over_states(
    parts: Sequence[Assessed], paths: Paths, shared: dict[int, SeriesPath], required: int, accepted: Collection[str]
) -> Joined:
    """In each state of the shared path, what is left of the members is joined as any other group is."""
    near = near_pairs(
        [[path for path in own if i not in shared or path is not shared[i].path] for i, own in enumerate(paths)]
    )
    fatal = {index: one.fatal_percents() for index, one in shared.items()}

    def remainders_in(state: float) -> list[Assessed]:
        return [
            _without_shared_path(part, shared[i], fatal[i], state) if i in shared else part
            for i, part in enumerate(parts)
        ]

    def lost_in(state: float) -> list[float]:
        joined = join(remainders_in(state), required, near, accepted)
        return [100 - joined.percent, 100 - joined.worst_case_percent]

    def lost_alone_in(state: float) -> list[float]:
        percents = [100.0 * (state > fatal[i][0]) if i in shared else part.percent for i, part in enumerate(parts)]
        return [100 - of_redundant_group(percents, required)]

    fatal_percents = [one for both in fatal.values() for one in both]
    percent, worst_percent = (100 - lost for lost in mean_over_states(lost_in, fatal_percents))

    # As in a transponder, the time is divided by what the shared path and the rest each lose while the other is clear.
    rest = remainders_in(100)
    clear = join(rest, required, near, accepted)
    alone_percent = 100 - mean_over_states(lost_alone_in, fatal_percents)[0]
    sides = (
        causes_of_group([one.causes for one in shared.values()], alone_percent),
        causes_of_group([part.causes for part in rest], clear.percent),
    )
    return replace(
        clear,
        percent=percent,
        worst_case_percent=min(worst_percent, percent),
        warnings=[_JOINED, *clear.warnings],
        causes=causes_of_group(sides, percent),
    )


def _without_shared_path(part: Assessed, shared: SeriesPath, fatal_percents: Sequence[float], state: float) -> Assessed:
    """A member without its shared path, in one state of that path."""
    percents, legs = [], []
    for case, percent in enumerate((part.percent, part.worst_case_percent)):
        percent = _availability_without(percent, shared.lost_percents[case]) if state > fatal_percents[case] else 0.0
        if shared.other_leg is not None:
            legs.append(shared.other_leg(shared.fade_db(state, case), case))
            percent *= 1 - legs[-1].lost_percent / 100
        percents.append(percent)
    sites = [pair for pair in part.sites if pair[0].path is not shared.path]
    causes: dict[Cause, float] = {
        cause: max(lost - shared.causes.get(cause, 0), 0.0) for cause, lost in part.causes.items()
    }
    return Assessed(
        percent=percents[0],
        worst_case_percent=min(percents),
        paths=part.paths[1:],  # Only their number matters to a join.
        sites=[*sites, (legs[0], legs[1])] if legs else sites,
        causes=causes,
    )
